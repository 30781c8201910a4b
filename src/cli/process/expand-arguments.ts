// `run --expand-args`: references in the command's words get the values that the command itself gets.

import { shellOf } from "../../core/inherited/shell";
import { expandText } from "../../core/resolve/expansion/expand-text";
import { EnvtreeError } from "../../core/support/errors";
import type { Malformed, Reference } from "../../core/syntax/template";
import { usageError } from "../arguments/arguments";

export function expandArguments(words: string[], environment: NodeJS.ProcessEnv): string[] {
  const lookUp = shellOf(environment);
  return (process.platform === "win32" ? withoutSingleQuotes(words) : words).map((word, at) =>
    expandText(word, lookUp, (part) => {
      throw errorFor(part, at ? `argument ${at} of the command` : "the command's name");
    }),
  );
}

/**
 * A script needs `'$PORT'` to get the reference past sh. cmd.exe hands those quotes on, and splits at a space between
 * them. Quotes inside a word, as in `log('$PORT')`, are the program's own.
 */
function withoutSingleQuotes(words: string[]): string[] {
  // No argument can hold a NUL.
  const quoted = /(?<=(?:^|\0)(?:[\w-]+=)?)'([^'$]*\$[^']*)'(?=\0|$)/g;
  const line = words.join("\0").replace(quoted, (_, text: string) => text.replaceAll("\0", " "));
  return line.split("\0");
}

function errorFor(part: Reference | Malformed, place: string): EnvtreeError {
  const escaping = "Write \\$ for a dollar sign.";
  if (part.kind === "malformed") return usageError(`${place} has a \${ that is no valid reference. ${escaping}`);
  const { name, braced, operator, wordText } = part;
  // What follows a bare $ may be the tail of a password.
  const shown = braced || /^[A-Z_][A-Z\d_]*$/.test(name) ? `${name}, which` : "a variable that";
  const problem = operator
    ? `needs ${name}, which is ${operator === "?" ? "not set" : "empty or not set"}${wordText && ` (${wordText})`}.`
    : `refers to ${shown} is not set. Set it, or give a fallback as in \${NAME:-text}. ${escaping}`;
  return new EnvtreeError("REQUIRED_VARIABLE", `${place} ${problem}`);
}
