import type { LaterLoader } from "./later-loader";
import type { ModeReader } from "./modes";
import type { Runner } from "./runners/runner";
import type { SetUp } from "./set-up";
import type { SourceReads, ToolFiles } from "./source-reads";

/** What envtree knows about a framework, runtime or library. It is a row of small-tools.ts, or a file that all-tools.ts lists. */
export interface Tool {
  /** As its makers write it, for messages. */
  name: string;
  /** A package that depends on one of these uses the tool. A final `*` stands for the rest of a name. */
  packages: readonly string[];
  /** The commands that start it. */
  programs?: readonly string[];
  /** The mode that one of its command lines runs in. */
  modeOf?: ModeReader;
  /** The scripts and other programs that one of its command lines starts. */
  starts?: Runner;
  /** It starts other programs only if an argument matches this. Otherwise `run` skips the analysis, to start faster. */
  runnerArgument?: RegExp;
  /** The fields of package.json, as dotted paths, that hold a command which it runs in that package's directory. */
  commandFields?: readonly string[];
  /** It runs the user's own code, as a runtime does. */
  runsSource?: boolean;
  /** It turns source into other files without running it, so a task that does no more needs none of the source's keys. */
  compiler?: Compiler;
  /** How it reads .env files by itself, once `envtree run` has started it. */
  laterLoader?: LaterLoader;
  /** It runs under another tool's command, and hands the app every key of that tool's files. */
  handsOnEveryKey?: true;
  /** What its user should add, and what goes wrong without that. */
  setUp?: SetUp;
  /** It sends the keys that start with one of these to the browser. */
  browserPrefixes?: readonly string[];
  /** Code in the browser finds those keys in `import.meta.env`. Other tools put them in `process.env`. */
  fillsImportMeta?: true;
  /** It keeps local secrets in a file of this name, in the format of .env. A mode may follow the name, after a dot. */
  secretFile?: string;
  /** The keys that it reads by itself, so that no source need name them. */
  ownKeys?: RegExp;
  /** The keys that it sets for the code that it runs, so that no example need declare them. */
  givenKeys?: RegExp;
  /** The `givenKeys` that a host sets for a build, and that the build may put into its output. */
  buildKeys?: RegExp;
  /** The modules and calls through which source reads the environment. */
  source?: SourceReads;
  files?: ToolFiles;
}

export interface Compiler {
  /** The subcommand that only compiles, if it has others. */
  subcommand?: string;
  /** It puts the keys that start with one of these into its output, unasked. */
  inlinedPrefixes?: readonly string[];
  /** Its config may load the whole environment, but no value reaches its output. */
  inlinesNothing?: true;
  /** How a build script calls it. */
  api?: RegExp;
  /** The plugins of an application may run its source, as for prerendering. */
  isForLibrariesOnly?: boolean;
}
