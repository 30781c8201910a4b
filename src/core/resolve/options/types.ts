import type { Diagnostic } from "../../support/diagnostics";

/** Which files are loaded: the best one, every one of the nearest directory that has any, or every one on the walk. */
export type Strategy = "winner" | "directory" | "cascade";

/** Where the walk starts and ends. With several bounds, the first one reached ends it. */
export interface Bounds {
  /** Where the walk starts. Default: `process.cwd()`. */
  cwd?: string | URL;
  /** How many directories to search. 1 is `cwd` alone. Default: up to the repository's root. */
  depth?: number;
  /** The last directory to search. Default: the repository's root. */
  rootDir?: string | URL;
  /** A directory that holds one of these names is the last one searched. Default: none. */
  rootFiles?: string | readonly string[];
  /** A directory for which this is true is the last one searched. Default: none. */
  rootCallback?: (directory: string) => boolean;
}

/** The options of a load. Most can also be set by a flag, a `DOTENV_CONFIG_*` variable or package.json's `"envtree"`. */
export interface Options extends Bounds {
  /** Files to load in place of the walk's choice. The first wins, and defaults still apply. Default: none. */
  path?: string | URL | readonly (string | URL)[];
  /** A file named by `path` that is missing is passed over in silence. Default: false. */
  ifExists?: boolean;
  /** The example file that `check`, `scan`, `sync` and `typedEnv` use. Default: those found by name on the walk. */
  example?: string | URL;
  /** Load the best file, every file of its directory, or every file on the walk. Default: `"winner"`. */
  strategy?: Strategy;
  /** Selects `.env.<mode>`. Default: the variable named by `modeVariable`, the mode of an outer run, `NODE_ENV`, or `development`. */
  mode?: string;
  /** The variable that holds the mode. Default: `NODE_ENV`. */
  modeVariable?: string;
  /**
   * The modes that run on servers, such as `["staging", "production"]`. Any mode but these, development and test is then
   * an error, and `.env.local` is for development only. A deployed mode is strict, and its edits go to its own file.
   * Default: none.
   */
  deployedModes?: readonly string[];
  /** `server` looks for `.env.server`, `.env.server.local` and so on. Default: none. */
  extension?: string;
  /**
   * File name to priority, merged over the defaults. Null or a negative number turns a name off.
   * Default: `.env.<mode>.local` 75, `.env.local` 50, `.env.<mode>` 25 and `.env` 1.
   */
  priorities?: Readonly<Record<string, number | null | undefined>>;
  /** The name of the defaults file, or false for none. Default: `.env.defaults`. */
  defaults?: string | false;
  /** False turns references off, and `"all"` expands inside single quotes too. Default: true. */
  expand?: boolean | "all";
  /** Files beat the shell. The defaults file never does. Default: false. */
  override?: boolean;
  /** Runs inside this one set aside the values that it took from its walk, and use their own files. Default: false. */
  nested?: boolean;
  /** From the files above it, a package gets only the keys that its own example file declares. Default: false. */
  scoped?: boolean;
  /** In a linked git worktree, a missing file is read from the same place in the main checkout. Default: false. */
  mainWorktree?: boolean;
  /** A file of private keys, searched after the shell and before each `.env.keys`. Default: none. */
  keysFile?: string | URL;
  /** The secret stores whose references, such as `op://vault/item/field`, are replaced by their secrets. Default: none. */
  secretStores?: readonly ("op" | "vault" | "awssecrets" | "awsssm" | "pass")[];
  /** A Buffer encoding or WHATWG label. Default: detected. */
  encoding?: string;
  /** The object read as the shell and written to. Default: `process.env`. */
  processEnv?: Record<string, string | undefined>;
  /** Any warning becomes an error, before anything is applied. Default: true in a deployed mode, else false. */
  strict?: boolean;
  /** Receives each warning. Default: a line on stderr. */
  onWarning?: (diagnostic: Diagnostic) => void;
  /** Prints the walk and each decision on stderr, without values. Default: false. */
  debug?: boolean | string;
  /** False prints a one-line summary on stderr. Default: true. */
  quiet?: boolean;
}

export type OptionName = keyof Options;
