// What another loader can make of a line. Loaders and their versions differ in whether they expand a referenced value
// again, and in which operators they know, so this accepts each of those results and no other.
import type { EnvFile } from "../resolve/env-file";
import type { Settings } from "../resolve/options/settings";
import type { Variable } from "../syntax/tokenizer";
import { valueIn, writtenValue } from "../syntax/value";
import type { Dialect } from "./known-loaders";
import { type LookUp, shellOf } from "./shell";

export interface FileLine {
  file: EnvFile;
  variable: Variable;
}

export type LinesByKey = Map<string, FileLine>;

/** How often a referenced value is searched for further references. It also ends a cycle. */
const MAX_DEPTH = 3;

/** The line that counts for each key. `files` come strongest first. */
export function linesByKey(files: EnvFile[]): LinesByKey {
  const lines: LinesByKey = new Map();
  for (const file of files.toReversed())
    for (const variable of file.variables) lines.set(variable.key, { file, variable });
  return lines;
}

/** The value before expansion. */
export const textOf = ({ file, variable }: FileLine): string => valueIn(file.text, variable);

/** Whether the key's value in the shell is what a loader makes of this line, having read `lines`. */
export function isReadingOf(
  line: FileLine,
  dialect: Dialect,
  lines: LinesByKey,
  { shell, processEnv }: Settings,
): boolean {
  const { file, variable } = line;
  const valuesIn =
    (variables: LookUp) =>
    (name: string): string[] => {
      const other = lines.get(name);
      return name === variable.key ? [] : [variables(name), other && textOf(other)].filter((one) => one !== undefined);
    };
  const value = shell(variable.key) ?? "";
  // A tool that ran between two of envtree's loads has seen the values of the first.
  const gives = (text?: string): boolean =>
    text !== undefined &&
    [shell, shellOf(processEnv)].some((variables) => canExpandTo(value, text, dialect, valuesIn(variables)));
  // Node's own parser, which several tools use, differs from dotenv's on a quote inside quotes.
  const inNode = (): string | undefined =>
    process.getBuiltinModule("node:util").parseEnv?.(`V=${writtenValue(file.text, variable)}`).V;
  return gives(textOf(line)) || (variable.quote !== "" && gives(inNode()));
}

/** The lines whose keys a loader that read this file must have left. Shells drop other names, and Windows empty values. */
export function lastingLines(file: EnvFile): Variable[] {
  return file.variables.filter((line) => /^[A-Za-z_]\w*$/.test(line.key) && valueIn(file.text, line));
}

/** `valuesOf` gives each value that the tool may have seen for a name, and none if the name was unset. */
function canExpandTo(
  result: string,
  text: string,
  { references, keepsUnsetReferences }: Dialect,
  valuesOf: (name: string) => string[],
): boolean {
  if (!references) return result === text;

  // Each of these takes the offsets in `result` at which a piece may start, and gives those at which it may end.
  const literal = (piece: string, starts: number[]): number[] =>
    starts.filter((at) => result.startsWith(piece, at)).map((at) => at + piece.length);

  const expanded = (piece: string, starts: number[], depth: number): number[] => {
    let ends = starts;
    let done = 0;
    const plainUpTo = (end?: number): number[] => literal(piece.slice(done, end).replaceAll("\\$", "$"), ends);
    for (const match of depth < MAX_DEPTH ? piece.matchAll(references) : []) {
      if (piece[match.index - 1] === "\\") continue;
      const before = plainUpTo(match.index);
      if (!before.length) return [];
      const after = choicesFor(match).flatMap((one) => [...literal(one, before), ...expanded(one, before, depth + 1)]);
      const isKept = match.groups?.operator || !match.groups?.name;
      ends = [...new Set(isKept ? [...after, ...literal(match[0], before)] : after)];
      done = match.index + match[0].length;
    }
    return plainUpTo();
  };

  const choicesFor = (match: RegExpMatchArray): string[] => {
    const { name = "", operator = "", word = "" } = match.groups ?? {};
    const values = valuesOf(name);
    const isFilled = values.some(Boolean);
    if (operator.endsWith("+")) return [isFilled ? word : ""];
    if (operator.endsWith("-")) return values.length && !values.includes("") ? values : [word, ...values];
    if (operator) return ["", ...values];
    return values.length ? values : [keepsUnsetReferences ? match[0] : ""];
  };

  return expanded(text, [0], 0).includes(result.length);
}
