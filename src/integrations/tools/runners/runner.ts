// A runner is a program whose job is to start others, such as npx, `pnpm run` or turbo.
import { CommandLine } from "../command-line";

/** A command or script that a runner starts. It has a `command`, a `shellLine` or a `script`. */
export interface Invocation {
  /** A program and its arguments. Beside `script`, it runs where the package has no such script. */
  command?: string[];
  /** Beside `script`, it is the text of a script that is defined outside package.json. */
  shellLine?: string;
  /** The name of a script of package.json, or a pattern for several. */
  script?: string | RegExp;
  /** It is no surprise if no package has the script, as under `--if-present`. */
  isOptional?: boolean;
  /** What is appended to the script or the shell line. */
  scriptArguments?: string[];
  /** Whether the `pre` and `post` scripts are left out. */
  skipsHooks?: boolean;
  /** Where it starts, from the runner's own directory. */
  directory?: string;
  /**
   * Patterns for the names, directories or tags (`tag:x`) of the workspace's packages in which it runs. A leading `!`
   * excludes, `//` is the root, and an empty list means every package.
   */
  packages?: string[];
  variables?: Record<string, string>;
  /** It runs only because something else needs it first, as a `pre` script does. */
  isPreparation?: boolean;
  /** What a task runner was asked for. All the invocations of one task share the object. */
  task?: RunnerTask;
  /** What the runner was given and envtree did not understand. It becomes `ProgramCall.doubt`. */
  doubt?: (program: string) => string;
}

export interface RunnerTask {
  name: string;
  /** The mode that the task runner's own flags give it. */
  mode?: string;
}

/** Read access to the files and the workspace around a program. Paths are relative to its working directory. */
export interface DirectoryView {
  textOf(file: string): string | undefined;
  /** The names of what a directory holds. Undefined if it cannot be listed. */
  namesIn(directory: string): string[] | undefined;
  /** Undefined if the file is missing, or holds no JSON object. It may have comments. */
  jsonOf(file: string): Record<string, unknown> | undefined;
  /** The directories of the packages that these patterns choose, as in `Invocation.packages`. */
  packages(patterns: string[]): string[];
  /** The directory of the workspace's root. */
  readonly root: string;
  /** Whether the program starts in one of the workspace's packages, and not at its root. */
  readonly isInPackage: boolean;
}

/** Gives nothing for a command line that starts no other program, such as `npm install`. */
export type Runner = (words: string[], view: DirectoryView) => Invocation[];

export const EVERY_PACKAGE = ["**"];

/** An invocation that only reports a flag whose value may have been taken for a script or a program, if there is one. */
export function flagDoubts(line: CommandLine, switches: string, operandsUsed?: number): Invocation[] {
  const flag = line.ambiguousFlag(switches, operandsUsed);
  // The value may be attached to a short flag, and may be a secret.
  const name = flag?.startsWith("--") ? flag : flag?.slice(0, 2);
  return name ? [{ doubt: (program) => `the flag ${name} of ${program} may take a value` }] : [];
}

/** Starts the command that follows its own flags. */
export function wrapper(valueFlags = "", switches = ""): Runner {
  return (words) => {
    const line = new CommandLine(words, valueFlags, true);
    return [{ command: line.rest }, ...flagDoubts(line, switches)];
  };
}

/** `-v A=1` and its like, as a record. */
export function variablesFrom(assignments: string[]): Record<string, string> {
  return Object.fromEntries(assignments.map((word) => word.split(/=(.*)/s, 2)).filter((pair) => pair.length === 2));
}

/** `**` stands for any text, and `*` for any text without the separator. */
export function wildcardPattern(glob: string, separator = ""): RegExp {
  const source = glob.replace(/\*+|[^\w\s]/g, (part) =>
    part === "*" ? `[^${separator}]*` : part.startsWith("*") ? ".*" : `\\${part}`,
  );
  return new RegExp(`^${source}$`);
}
