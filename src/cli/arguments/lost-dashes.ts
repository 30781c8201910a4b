// PowerShell keeps the first `--` for itself when it calls a script, and npm's shim for it is a script. Most command
// lines mean the same without it. These are the two that do not.
import path from "node:path";
import { isProgram } from "../../core/support/read-bytes";
import { say } from "../../core/support/stderr";
import { type Arguments, usageError } from "./arguments";

const IS_WINDOWS = process.platform === "win32";

/**
 * The words as they were probably typed. `leading` is what they mean as they stand, and `isCommand` says whether its
 * first operand names one of our commands.
 */
export function withLostDashes(words: string[], leading: Arguments, isCommand: boolean): string[] {
  if (leading.isAfterDashes || !isCalledByPowerShell()) return words;
  const [first] = leading.operands;
  const mode = leading.text("directory");
  const modeAt = words.findIndex((word, at) => word === mode && /^(?:-c|--directory)$/.test(words[at - 1] ?? ""));
  // `test` is a program too, but nobody means it here.
  if (modeAt > 0 && mode !== "test" && isOnPath(mode)) {
    const canRun = isCommand || isOnPath(first) || leading.text("print") !== undefined;
    if (!canRun) return words.toSpliced(modeAt, 0, "--");
    throw usageError(
      `PowerShell drops --, so ${mode} may be the mode or the program. Write -c=${mode} for the mode, or -c '--' ${mode} for the program.`,
    );
  }
  if (isCommand && isOnPath(first))
    say(`this is envtree's own ${first}. PowerShell drops --, so for the program write: envtree run ${first}`);
  return words;
}

/** A script of a package.json is read by cmd.exe or sh, even where PowerShell has started the package manager. */
function isCalledByPowerShell(): boolean {
  const { PATHEXT = "", PSModulePath, npm_lifecycle_event: script = "npx" } = process.env;
  if (script !== "npx") return false;
  // Windows sets PSModulePath for everyone, but only PowerShell adds .CPL. Elsewhere the bin is usually a link to us.
  return IS_WINDOWS ? /\.CPL\b/i.test(PATHEXT) : Boolean(PSModulePath && process.argv[1]?.endsWith(".js"));
}

/** Windows' own `print` and `help` do not count, as nobody starts those through envtree. */
function isOnPath(name: string | undefined): boolean {
  const directories = (process.env.PATH ?? "").split(path.delimiter).filter((one) => !/\\system32\\?$/i.test(one));
  const files = (IS_WINDOWS ? [".exe", ".cmd", ".bat"] : [""]).map((ending) => name + ending);
  return (
    Boolean(name) && directories.some((directory) => files.some((file) => isProgram(path.resolve(directory, file))))
  );
}
