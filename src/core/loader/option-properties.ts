import type { OptionName, Options } from "../resolve/options/types";

/** Reading gives the value in force. dotenv-mono's properties also accept undefined, which a mapped type cannot say. */
interface DotenvMonoProperties {
  /** Where the walk starts. Default: `process.cwd()`. */
  get cwd(): string;
  set cwd(value: Options["cwd"]);
  /** Prints the walk and each decision on stderr. Default: false. */
  get debug(): boolean;
  set debug(value: Options["debug"]);
  /** The name of the defaults file, or false. Default: `.env.defaults`. */
  get defaults(): Required<Options>["defaults"];
  set defaults(value: Options["defaults"]);
  /** How many directories to search. It reads 4 until it is set, though the default walk may be shorter or longer. */
  get depth(): number;
  set depth(value: Options["depth"]);
  /** The encoding of files that do not show their own. Default: `utf8`. */
  get encoding(): string;
  set encoding(value: Options["encoding"]);
  /** Whether references are expanded. Default: true. */
  get expand(): Required<Options>["expand"];
  set expand(value: Options["expand"]);
  /** `server` looks for `.env.server` and its variants. Default: none. */
  get extension(): string;
  set extension(value: Options["extension"]);
  /** Files beat the shell. Default: false. */
  get override(): boolean;
  set override(value: Options["override"]);
  /** Files to load in place of the walk's choice. Default: none. */
  get path(): Required<Options>["path"];
  set path(value: Options["path"]);
  /** File name to priority. It reads as the table in force, with the built-in four. */
  get priorities(): Record<string, number>;
  set priorities(value: Options["priorities"]);
  /** False prints a one-line summary on stderr. Default: true. */
  get quiet(): boolean;
  set quiet(value: Options["quiet"]);
}

export type OptionProperties = DotenvMonoProperties & Pick<Options, Exclude<OptionName, keyof DotenvMonoProperties>>;

/** dotenv-mono's name for `Options`. */
export type DotenvConfig = Options;
/** dotenv-mono's name for a set of variables. */
export type DotenvData = Record<string, string | undefined>;
/** dotenv-mono's name for a table of file names and priorities. */
export type DotenvPriorities = Record<string, number>;
