// Reads a script as a list of commands, each with the directory and the variables that the shell gives it.
import path from "node:path";
import { afterEquals, isRedirection, splitScript, type Word, withoutRedirections } from "./words";

export interface ScriptCommand {
  /** The program and its arguments. Empty where the command only assigns. */
  words: Word[];
  /** Every word, with the assignments and keywords before the program. */
  allWords: Word[];
  /** The words follow a `<` or `>`, so they name a file and no program. */
  isRedirection: boolean;
  /** The `NAME=value` words before the program, also those behind `env` or `cross-env`. */
  assignments: Record<string, Word>;
  /** The words of the `export` and `set` commands up to here. A condition may skip them. */
  exports: Word[];
  /** Where it runs if each `cd` before it has happened. Undefined if only the shell can tell. */
  directory: string | undefined;
  /** Whether there is no `cd` before it, or only in a plain `cd a && b`. */
  isDirectorySure: boolean;
}

/** Words after which a command begins. */
const COMMAND_PREFIXES = [
  "if",
  "then",
  "else",
  "elif",
  "do",
  "while",
  "until",
  "!",
  "{",
  "exec",
  "time",
  "env",
  "cross-env",
];

/**
 * Undefined for a script that is not understood: it has an unclosed quote or a here-document. `dropsRedirections` gives each
 * program all of its arguments. Code that edits the script leaves it off, so that a command's words are adjacent.
 */
export function readScript(
  script: string,
  start: string | undefined,
  { dropsRedirections = false } = {},
): ScriptCommand[] | undefined {
  let directory = start;
  /** The directories to which each open `(` returns. */
  const outerDirectories: (string | undefined)[] = [];
  let exports: Word[] = [];
  let isPlainChain = true;
  let hasMoved = false;
  const parts = splitScript(script);
  return (parts && dropsRedirections ? withoutRedirections(parts) : parts)?.map((part) => {
    const { operator, words: allWords } = part;
    if (operator === "(") outerDirectories.push(directory);
    if (operator === ")") directory = outerDirectories.pop();
    isPlainChain &&= operator === "" || operator === "&&";
    const programAt = allWords.findIndex((word, at) => isProgram(word, allWords[at + 1]));
    const words = programAt === -1 ? [] : allWords.slice(programAt);
    const program = words[0]?.raw ?? "";
    if (program === "export" || program === "set") exports = [...exports, ...words.slice(1)];
    const command: ScriptCommand = {
      words,
      allWords,
      isRedirection: isRedirection(part),
      assignments: assignmentsAmong(allWords.slice(0, allWords.length - words.length)),
      exports,
      directory,
      isDirectorySure: directory !== undefined && (isPlainChain || !hasMoved),
    };
    if (["cd", "pushd", "popd"].includes(program)) {
      directory = directoryAfter(words, directory);
      hasMoved = true;
      isPlainChain &&= programAt === 0;
    }
    return command;
  });
}

/** With a flag of its own, as in `env -u A`, a prefix counts as the program. */
function isProgram({ raw }: Word, next: Word | undefined): boolean {
  return COMMAND_PREFIXES.includes(raw) ? Boolean(next?.raw.startsWith("-")) : !/^\w+=/.test(raw);
}

export function assignmentsAmong(words: Word[]): Record<string, Word> {
  return Object.fromEntries(
    words.flatMap((word) => {
      const value = afterEquals(word);
      return value ? [[word.raw.slice(0, word.raw.indexOf("=")), value]] : [];
    }),
  );
}

function directoryAfter([program, target, extra]: Word[], before: string | undefined): string | undefined {
  const isKnown = program?.raw === "cd" && target && !target.isDynamic && target.text !== "-" && !extra;
  return isKnown && before !== undefined ? path.resolve(before, target.text) : undefined;
}
