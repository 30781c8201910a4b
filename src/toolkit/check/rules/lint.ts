// Faults of style and of arrangement.
import path from "node:path";
import type { EnvFile } from "../../../core/resolve/env-file";
import { isPublicKeyName } from "../../../core/secrets/encryption/format";
import { memoized, remember } from "../../../core/support/memo";
import { didYouMean } from "../../../core/support/suggest";
import type { Variable } from "../../../core/syntax/tokenizer";
import { writtenValue } from "../../../core/syntax/value";
import { contractIn } from "../../contract/contract";
import type { CheckRun } from "../checked-package";
import { type Finding, rule } from "../rule";

/** Leaves out a key that is a pasted secret, whose name may not be shown. The load has warned of it. */
export function namedVariables({ variables }: EnvFile): Variable[] {
  return variables.filter((variable) => !variable.isPasted);
}

export const duplicateKey = rule({
  code: "DUPLICATE_KEY",
  severity: "warning",
  concerns: "tidiness",
  find({ evaluation, contract }) {
    const inExamples = contract.files.flatMap(duplicatesIn);
    // Where a real file only mirrors the example's repeated key, the fix is in the example.
    const isMirrored = (file: EnvFile, { key }: Finding): boolean =>
      inExamples.some((other) => other.key === key) && hasOneValue(file, key);
    const inLoaded = evaluation.loaded.flatMap((file) => duplicatesIn(file).filter((one) => !isMirrored(file, one)));
    return [...inLoaded, ...inExamples];
  },
});

const duplicatesIn = memoized((file: EnvFile): Finding[] => {
  const lines = new Map<string, number>();
  return namedVariables(file).flatMap(({ key, line }) => {
    const earlier = lines.get(key);
    lines.set(key, line);
    return earlier
      ? { message: `${key} is also set on line ${earlier}. This one wins.`, file: file.path, line, key }
      : [];
  });
});

function hasOneValue({ text, variables }: EnvFile, key: string | undefined): boolean {
  const definitions = variables.filter((variable) => variable.key === key);
  return new Set(definitions.map((variable) => writtenValue(text, variable))).size === 1;
}

export const notPortable = rule({
  code: "NOT_PORTABLE",
  severity: "warning",
  concerns: "tidiness",
  find: ({ evaluation, contract }) => [...evaluation.loaded, ...contract.files].flatMap(unportableIn),
});

const unportableIn = memoized((file: EnvFile): Finding[] =>
  namedVariables(file).flatMap((variable) => {
    const { key, line } = variable;
    const difference = portabilityProblem(file.text, variable);
    return difference ? { message: `${key} ${difference}`, file: file.path, line, key } : [];
  }),
);

function portabilityProblem(text: string, variable: Variable): string | undefined {
  const written = writtenValue(text, variable);
  if (variable.quote === "'" && /(?<!\\)\$\{/.test(written)) {
    return "has ${ in single quotes: text here, but a reference to dotenv-expand and Next.js. Write \\${.";
  }
  if (variable.quote === '"' && written.slice(1, -1).includes('\\"')) {
    return 'has \\" in double quotes: the backslash stays here, but a shell drops it. Use single quotes.';
  }
  if (/^~(?:\/|$)/.test(written)) {
    return "starts with ~: text here, but the home directory to a shell. Write ${HOME}, or quote the value to keep the ~.";
  }
  return text[variable.operatorEnd - 1] === ":"
    ? "is set with a colon, which a shell does not read. Use =."
    : undefined;
}

export const unknownKey = rule({
  code: "UNKNOWN_KEY",
  severity: "warning",
  concerns: "tidiness",
  find({ evaluation, contract: { fields, files: examples }, run }) {
    return evaluation.loaded.flatMap((file) => {
      const example = examples.find((one) => path.dirname(one.path) === path.dirname(file.path)) ?? examples[0];
      if (!example) return [];
      const declared = declaredKeys(run).get(run.links.resolve(file.path));
      const undeclared = namedVariables(file).filter(
        ({ key }) => !declared?.has(key) && !isPublicKeyName(key) && !evaluation.withheld.has(key),
      );
      return undeclared.map(({ key, line }) => {
        const advice = didYouMean(key, fields.keys()) || ` Add it to ${path.basename(example.path)}, or remove it.`;
        return { message: `${key} is in no example file.${advice}`, file: file.path, line, key };
      });
    });
  },
});

/** By file, its keys that an example declares. A key of a shared file counts if any package that loads it declares it. */
const declaredKeys = memoized(({ packages, links, contracts }: CheckRun) => {
  const byFile = new Map<string, Set<string>>();
  for (const { evaluation, contract, otherExamples } of packages) {
    const all = [contract, ...otherExamples.map((example) => contractIn(example, contracts))];
    for (const file of evaluation.loaded) {
      const declared = remember(byFile, links.resolve(file.path), () => new Set<string>());
      for (const { key } of file.variables) if (all.some(({ fields }) => fields.has(key))) declared.add(key);
    }
  }
  return byFile;
});
