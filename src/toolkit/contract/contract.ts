// The example files of a walk, as one set of rules.
import path from "node:path";
import { commentText, inlineComment } from "../../core/edit/comments";
import { EnvText } from "../../core/edit/env-text";
import type { EnvFile } from "../../core/resolve/env-file";
import type { Settings } from "../../core/resolve/options/settings";
import { scopeOf } from "../../core/resolve/scope/scope";
import { memoized, remember } from "../../core/support/memo";
import { commentedKey } from "../../core/syntax/commented-keys";
import type { Entry } from "../../core/syntax/tokenizer";
import { valueIn } from "../../core/syntax/value";
import {
  choicesOnWalk,
  chooseByName,
  type Example,
  type ExampleChoice,
} from "../../integrations/workspace/examples/examples";
import { isStandardName } from "../../integrations/workspace/examples/names";
import { type Constraints, type ParsedComment, parseComment } from "./annotations";
import { commentedKeys, ownComments, strayAnnotations } from "./key-comments";
import { type BaseProblem, failure, problem } from "./problem";
import { brokenRules } from "./value-rules";

export interface Field extends Constraints {
  key: string;
  file: string;
  line: number;
  description: string;
  /** The example gives it no value, as in `KEY=`. */
  isBlank?: boolean;
  /** It has at least one annotation. */
  annotated?: true;
  /** It is declared by `# KEY=value`, and so is optional. */
  commented?: true;
  /** `typedEnv` gives it if it is set and valid, and never throws for it. See `enforcedContractOf`. */
  lenient?: true;
}

export interface Contract {
  /** Strongest first. */
  files: EnvFile[];
  fields: Map<string, Field>;
  /** The keys that any of the files calls `@secret`. A nearer line must not switch that guard off. */
  secrets: Set<string>;
  /** What is wrong with the annotations. */
  problems: BaseProblem[];
}

/** A file or a comment that many packages share is parsed once. */
export class ContractCache {
  readonly files = new Map<EnvFile, Contract>();
  readonly comments = new Map<string, ParsedComment>();
}

export function contractOf(settings: Settings, cache = new ContractCache()): Contract {
  const examples = strongestFirst(choicesOnWalk(settings));
  const named = examples.filter(({ role }) => !role);
  const parts = [...named, ...examples.filter(({ role }) => role)].map(({ file, role }) => {
    const part = contractIn(settings.disk.envFile(file, settings.encoding), cache);
    return role === "committed" || (role && named.length) ? withOptionalKeys(part) : part;
  });
  return withinScope(merged(parts), settings);
}

/** Under the option `scoped` a package does not get the other keys of the examples above it, so they do not apply. */
function withinScope(contract: Contract, settings: Settings): Contract {
  const declared = scopeOf(settings)?.declared;
  return declared
    ? { ...contract, fields: new Map([...contract.fields].filter(([key]) => declared.has(key))) }
    : contract;
}

/** A directory's examples rank as their real files do. */
function strongestFirst(choices: ExampleChoice[]): Example[] {
  return choices.flatMap(({ taken }) => taken.toSorted((one, other) => strengthOf(other) - strengthOf(one)));
}

/**
 * A committed .env, or a template beside an example, was not written as a list of required keys. Its keys are optional unless
 * they say `@required`, and a comment that only looks like an annotation fails no check.
 */
const withOptionalKeys = memoized((part: Contract): Contract => {
  const optional = (field: Field): Field => (field.required ? field : { ...field, optional: true });
  return {
    ...part,
    fields: new Map([...part.fields].map(([key, field]) => [key, optional(field)])),
    problems: part.problems.map((found) => ({ ...found, severity: "warning" })),
  };
});

/** What one example declares. */
export function contractIn(file: EnvFile, cache: ContractCache): Contract {
  return remember(cache.files, file, () => parseContract(file, cache));
}

const strengthOf = ({ mode, isLocal }: Example): number => (isLocal ? 2 : 0) + (mode ? 1 : 0);

function merged(parts: Contract[]): Contract {
  if (parts[0] && parts.length === 1) return parts[0];
  const fields = new Map<string, Field>();
  for (const part of parts) {
    for (const field of part.fields.values()) {
      const stronger = fields.get(field.key);
      const isBeside = stronger && path.dirname(stronger.file) === path.dirname(field.file);
      if (!stronger || (stronger.commented && !field.commented)) fields.set(field.key, field);
      // A mode's example often repeats a key only to give it another value.
      else if (isBeside && !stronger.annotated && field.annotated && !field.commented) fields.set(field.key, field);
    }
  }
  return {
    files: parts.flatMap((part) => part.files),
    fields,
    secrets: new Set(parts.flatMap((part) => [...part.secrets])),
    problems: parts.flatMap((part) => part.problems),
  };
}

/**
 * The contract that a program runs under, for `typedEnv` and generated types. It throws if there is none, or a faulty one.
 * Where the walk has a `.env.example` or `env.example`, only those can stop a program: the keys of other examples are
 * `lenient`, as commented-out keys always are.
 */
export function enforcedContractOf(settings: Settings, choices = choicesOnWalk(settings, chooseByName)): Contract {
  const cache = new ContractCache();
  const parts = strongestFirst(choices).map(({ file }) =>
    contractIn(settings.disk.envFile(file, settings.encoding), cache),
  );
  if (!parts.length) {
    const message = `there is no .env.example in ${settings.cwd} or above. Write one, as envtree scan --write does, or name another file with the option "example".`;
    throw failure("INVALID_CONTRACT", [problem("INVALID_CONTRACT", message, {})], message);
  }
  const standard = parts.filter(({ files }) => files.some((file) => isStandardName(path.basename(file.path))));
  const enforced = merged(standard.length ? standard : parts);
  const errors = enforced.problems.filter(({ severity }) => severity === "error");
  if (errors.length) throw failure("INVALID_CONTRACT", errors);
  const whole = merged(parts);
  const fields = new Map([...enforced.fields].filter(([, field]) => !field.commented));
  for (const [key, field] of whole.fields)
    if (!fields.has(key)) fields.set(key, { ...field, required: undefined, optional: true, lenient: true });
  return withinScope({ ...whole, fields, problems: enforced.problems }, settings);
}

interface Comment {
  text: string;
  line: number;
}

function parseContract(file: EnvFile, cache: ContractCache): Contract {
  const envText = new EnvText(file.text);
  const contract: Contract = { files: [file], fields: new Map(), secrets: new Set(), problems: [] };
  const declare = (field: Field, above: Entry[], inline: string | undefined | false): void => {
    const comments = above.map((entry) => ({ text: commentText(envText.content(entry)), line: entry.line }));
    if (inline) comments.push({ text: inline, line: field.line });
    contract.problems.push(...annotate(field, comments, cache));
    contract.fields.set(field.key, field);
    if (field.secret) contract.secrets.add(field.key);
  };
  for (const variable of envText.definitions.values()) {
    if (variable.isPasted) continue;
    const field = {
      key: variable.key,
      file: file.path,
      line: variable.line,
      description: "",
      isBlank: !valueIn(file.text, variable),
    };
    const inline = envText.text[variable.valueEnd] !== "#" && inlineComment(envText, variable);
    declare(field, ownComments(envText, variable), inline);
  }
  for (const { key, entry, comments, inline } of commentedKeys(envText)) {
    if (contract.fields.has(key)) continue;
    declare({ key, file: file.path, line: entry.line, description: "", commented: true }, comments, inline);
  }
  for (const { line } of strayAnnotations(envText)) {
    const message = "these annotations belong to no key. Put them directly above one.";
    contract.problems.push(problem("INVALID_CONTRACT", message, { file: file.path, line, severity: "warning" }));
  }
  return contract;
}

/** Gives a field its constraints and its description, and returns what is wrong with them. */
function annotate(field: Field, comments: Comment[], cache: ContractCache): BaseProblem[] {
  const { key, file, commented } = field;
  const faults: Comment[] = [];
  const prose: string[] = [];
  for (const { text, line } of comments) {
    const parsed = remember(cache.comments, text, parseComment);
    Object.assign(field, parsed.constraints);
    if (parsed.written.length) field.annotated = true;
    // A line that is switched off is no description, and may hold a value.
    if (parsed.prose && !commentedKey(`#${text}`)) prose.push(parsed.prose);
    for (const fault of parsed.faults) faults.push({ text: fault, line });
  }
  field.description = prose.join(" ");
  // Commenting a key out switches its plain @required off. A condition still holds.
  if (commented && typeof field.required !== "object") Object.assign(field, { required: undefined, optional: true });
  for (const fault of contradictions(field)) faults.push({ text: fault, line: field.line });
  const severity = commented ? "warning" : "error";
  return faults.map(({ text, line }) => problem("INVALID_CONTRACT", `${key}: ${text}`, { file, line, key, severity }));
}

function contradictions(field: Field): string[] {
  const { required, optional, min, max } = field;
  const faults = field.default ? brokenRules(field, field.default).map(({ words }) => `its @default ${words}.`) : [];
  if (required === true && optional) faults.push("it cannot be both @required and @optional.");
  if (min !== undefined && max !== undefined && min > max) faults.push("its @min is above its @max.");
  return faults;
}
