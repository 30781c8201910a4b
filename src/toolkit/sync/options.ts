import { checkOptionNames } from "../../core/edit/input";
import { checkOptions, invalidOption, OPTION_NAMES } from "../../core/resolve/options/table";
import type { Options } from "../../core/resolve/options/types";
import type { BackupOptions } from "../../core/safe-writes/backups";
import type { FilePath } from "../../core/safe-writes/file-path";
import { EnvtreeError } from "../../core/support/errors";

/** The options of `sync`. The resolver's bound the search for the example, and decide which file is loaded. */
export interface SyncOptions extends Options, BackupOptions {
  /** The source: a path or an http(s) address. Default: the nearest example that applies in the mode. */
  from?: FilePath;
  /**
   * The target. Default: the file that the example is named for, or the file that is loaded in its place. With `from`,
   * the winning file.
   */
  file?: FilePath;
  /** False makes a missing target an error or, in a workspace, leaves it out. Default: true. */
  create?: boolean;
  /** A file whose values are then set over the target's. Default: none. */
  apply?: FilePath;
  /** Refreshes the comments that came from the source, and keeps your own notes. Default: false. */
  comments?: boolean;
  /**
   * True adds new keys commented out, in one section. False copies their values even where the program runs from
   * committed files. Default: true for an address.
   */
  commented?: boolean;
  /** Sorts the result under prefix headings. Default: false. */
  group?: boolean;
  /** Removes the keys that the source lacks. Default: false. */
  prune?: boolean;
  /** Syncs the other way: adds keys to the example, with empty values. Default: false. */
  toExample?: boolean;
  /** Syncs the root, each package and each other directory that has an example of its own. Default: false. */
  workspace?: boolean;
  /** Writes nothing. The report's `changed` says whether anything would change. Default: false. */
  dryRun?: boolean;
  /** The same as `dryRun`, under the flag's name. Default: false. */
  check?: boolean;
  /** False skips the backup of a changed file. Default: true. */
  backup?: boolean;
  /** The name of the shell variable that holds a bearer token for `from`. Default: no token is sent. */
  tokenEnv?: string;
  /** The time limit of each request, body included, in milliseconds. Default: 30,000. */
  timeout?: number;
  /** Ends a request, or the wait before one. Default: none. */
  signal?: AbortSignal;
}

export const SWITCHES = [
  "create",
  "comments",
  "commented",
  "group",
  "prune",
  "toExample",
  "workspace",
  "dryRun",
  "check",
  "backup",
] as const;

const OTHERS = ["from", "file", "apply", "backupDir", "tokenEnv", "timeout", "signal"];

const CONFLICTS: [keyof SyncOptions, (keyof SyncOptions)[]][] = [
  ["toExample", ["apply", "comments", "commented", "prune"]],
  ["workspace", ["from", "file"]],
];

/** What a timer can count. */
export const MAX_DELAY = 2 ** 31 - 1;

/** Checks sync's own options, and gives the resolver's. */
export function checkSyncOptions(given: SyncOptions): Options {
  checkOptionNames(given, [...SWITCHES, ...OTHERS, ...OPTION_NAMES]);
  // The text "false" would otherwise switch pruning on.
  for (const name of SWITCHES)
    if (typeof (given[name] ?? true) !== "boolean") throw invalidOption(name, "true or false");
  const { timeout = 1, signal } = given;
  if (!(typeof timeout === "number" && timeout >= 1 && timeout <= MAX_DELAY)) {
    throw invalidOption("timeout", "from 1 millisecond to 24 days");
  }
  if (signal && !(signal instanceof AbortSignal)) throw invalidOption("signal", "an AbortSignal");
  for (const [name, others] of CONFLICTS) {
    const other = given[name] && others.find((other) => given[other]);
    if (other) throw new EnvtreeError("INVALID_OPTION", `"${name}" and "${other}" do not go together. Leave one out.`);
  }
  return checkOptions(Object.fromEntries(OPTION_NAMES.map((name) => [name, given[name]])));
}
