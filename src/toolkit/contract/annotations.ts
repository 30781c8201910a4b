// Reads the `@name=value` annotations out of a comment.
import { didYouMean } from "../../core/support/suggest";
import type { Condition, ValueRules } from "./value-rules";
import { TYPE_NAMES, typeNamed, unquote } from "./value-types";

/** How `sync` makes a value for a new key. */
export interface Generator {
  encoding: "hex" | "base64";
  /** How many random bytes. */
  bytes: number;
}

export interface Constraints extends ValueRules {
  secret?: true;
  generate?: Generator;
}

interface AnnotationSyntax<Value> {
  /** How it is written, for the error. */
  form: string;
  /** Matches what follows the name. */
  argument: RegExp;
  read(argument: string): Value | undefined;
}

const WORD = /(?:[=(](?:\([^)]*\)|\S)*)?/y;
/** Quoted, or all up to the next annotation. */
const TEXT = /(?:=(?:(["']).*?\1(?=\s|$)|.*?(?=\s@\w|$)))?/y;

const flag = (name: string): AnnotationSyntax<true> => ({
  form: `@${name}`,
  argument: WORD,
  read: (text) => !text || undefined,
});

const limit = (name: string): AnnotationSyntax<number> => ({
  form: `@${name}=NUMBER`,
  argument: WORD,
  read: (text) => (/^=-?\d+(?:\.\d+)?$/.test(text) ? Number(text.slice(1)) : undefined),
});

function toCondition(text: string): Condition | undefined {
  const [, key, value] = /^\(if\s+([\w.-]+)\s*(?:=(?!=)(.*))?\)$/.exec(text) ?? [];
  return key === undefined ? undefined : { key, value: value && unquote(value.trim()) };
}

function toPattern(text: string): RegExp | undefined {
  const [, source = text, flags] = /^\/(.+)\/([imsu]*)$/.exec(text) ?? [];
  try {
    return source ? new RegExp(source, flags) : undefined;
  } catch {
    return undefined;
  }
}

const MOST_BYTES = 1024;

function toGenerator(text: string): Generator | undefined {
  const [, encoding, count] = /^=(hex|base64)\(\s*(\d+)\s*\)$/.exec(text) ?? [];
  const bytes = Number(count);
  return bytes >= 1 && bytes <= MOST_BYTES ? { encoding: encoding as Generator["encoding"], bytes } : undefined;
}

/** Other tools' tags that are spelled much like ours. */
const FOREIGN_TAGS = new Set(["generated", "generator", "main", "mixin", "option", "options", "requires"]);

const ANNOTATIONS: { [Name in keyof Constraints]-?: AnnotationSyntax<NonNullable<Constraints[Name]>> } = {
  required: {
    form: "@required or @required(if KEY=value)",
    argument: /(?:\s*\(if\s[^)]*\)|[=(]\S*)?/y,
    read: (text) => !text || toCondition(text.trim()),
  },
  optional: flag("optional"),
  default: {
    form: "@default=VALUE",
    argument: TEXT,
    read: (text) => (text ? unquote(text.slice(1).trim()) : undefined),
  },
  secret: flag("secret"),
  type: {
    form: `@type= and one of ${TYPE_NAMES.join(", ")}`,
    argument: WORD,
    read: (text) => typeNamed(text.slice(1)),
  },
  min: limit("min"),
  max: limit("max"),
  length: limit("length"),
  pattern: {
    form: "@pattern=REGULAR_EXPRESSION",
    argument: TEXT,
    read: (text) => toPattern(unquote(text.slice(1).trim())),
  },
  generate: {
    form: `@generate=hex(BYTES) or @generate=base64(BYTES), with 1 to ${MOST_BYTES} bytes`,
    argument: WORD,
    read: toGenerator,
  },
};

export interface ParsedComment {
  /** The words that are no annotation. */
  prose: string;
  /** The annotations as written, faulty ones too. */
  written: string[];
  constraints: Constraints;
  faults: string[];
}

export function parseComment(text: string): ParsedComment {
  const parsed: ParsedComment = { prose: "", written: [], constraints: {}, faults: [] };
  // A package name such as @acme/db is prose.
  const names = /(?<=^|\s)@([A-Za-z]+)(?![\w/-])/g;
  let position = 0;
  for (let match = names.exec(text); match; match = names.exec(text)) {
    const name = match[1] as string;
    const annotation = Object.hasOwn(ANNOTATIONS, name) ? ANNOTATIONS[name as keyof Constraints] : undefined;
    const pattern = annotation?.argument ?? WORD;
    pattern.lastIndex = names.lastIndex;
    const argument = pattern.exec(text)?.[0] ?? "";
    const prose = parsed.prose + text.slice(position, match.index);
    const suggestion = annotation ? "" : didYouMean(name, Object.keys(ANNOTATIONS), "@");
    // So are "ask @alice" and other tools' tags, such as @see. Only a near miss of ours is a fault.
    if (!annotation && (!suggestion || (FOREIGN_TAGS.has(name) && !argument))) continue;
    // Without its argument, "generate" is a common word in a sentence.
    if (!argument && prose.trim() && (name === "generate" || suggestion.includes("@generate"))) continue;

    const value = annotation?.read(argument);
    if (value !== undefined) Object.assign(parsed.constraints, { [name]: value });
    else if (annotation) parsed.faults.push(`write ${annotation.form}.${typeHint(name, argument)}`);
    else parsed.faults.push(`there is no annotation @${name}.${suggestion} In prose, write \\@.`);
    parsed.written.push(match[0] + argument);
    parsed.prose = prose.trimEnd();
    position = names.lastIndex + argument.length;
    names.lastIndex = position;
  }
  parsed.prose = (parsed.prose + text.slice(position)).trim().replaceAll("\\@", "@");
  return parsed;
}

function typeHint(name: string, argument: string): string {
  return name === "type" ? didYouMean(argument.slice(1), TYPE_NAMES) : "";
}

/** Any text as prose that holds no annotation. */
export function escapeProse(text: string): string {
  return text.replace(/(?<=^|\s)@(?=[A-Za-z])/g, "\\@");
}
