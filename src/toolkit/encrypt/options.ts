import { checkOptionNames } from "../../core/edit/input";
import { invalidOption, OPTION_NAMES } from "../../core/resolve/options/table";
import type { Options } from "../../core/resolve/options/types";
import type { FilePath } from "../../core/safe-writes/file-path";
import { EnvtreeError } from "../../core/support/errors";

/** Which files `encrypt`, `decrypt` and `rotate` work on. The resolver's options choose the winning file and the keys. */
export interface SecretFileOptions extends Options {
  /** The file. Default: the winning file. */
  file?: FilePath;
  /** Every .env file of the workspace, but not examples and defaults. In a deployed mode, only that mode's. Default: false. */
  workspace?: boolean;
  /** Reports what would change, and writes nothing. Default: false. */
  dryRun?: boolean;
}

/** The options of `decrypt`, which `encrypt` has too. */
export interface DecryptOptions extends SecretFileOptions {
  /** Only these keys. A `*` stands for any text. Default: all. */
  only?: readonly string[];
  /** Not these keys. A `*` stands for any text. Default: none. */
  except?: readonly string[];
}

/** The options of `encrypt`. */
export interface EncryptOptions extends DecryptOptions {
  /** Writes nothing and needs no key: `changed` tells of a plain value, or of one of the `problems`. Default: false. */
  check?: boolean;
}

/** The options of `rotate`. */
export interface RotateOptions extends SecretFileOptions {
  /** Rotates nothing, and removes the private keys that earlier rotations retired. Default: false. */
  prune?: boolean;
}

/** What was done to one file. It holds no value and no key. */
export interface SecretFileResult {
  /** Its absolute path. */
  path: string;
  /** Whether it changed or, in a dry run, would. */
  changed: boolean;
  /** The keys whose values were encrypted or decrypted. */
  keys: string[];
  /** Where a new private key was stored, and under what name. */
  newKey?: { file: string; name: string };
  /** Of `encrypt`: the lines that it cannot make safe, such as a commented-out secret. No message holds a value. */
  problems?: { line: number; message: string }[];
}

/** What `encrypt`, `decrypt` or `rotate` did. */
export interface SecretFilesReport {
  /** Whether any file changed or, in a dry run, would. */
  changed: boolean;
  /** One result for each file that was looked at. */
  files: SecretFileResult[];
  /** What is left for a person to do, such as plain copies in backups or in git's history. */
  notes: string[];
}

/** Checks the options of one of the three functions, whose own are `names`, and gives those that are the resolver's. */
export function resolverOptionsOf(given: EncryptOptions & RotateOptions, names: string[]): Options {
  checkOptionNames(given, ["file", "workspace", "dryRun", ...names, ...OPTION_NAMES]);
  for (const name of ["workspace", "dryRun", "check", "prune"] as const) {
    if (typeof (given[name] ?? true) !== "boolean") throw invalidOption(name, "true or false");
  }
  if (given.workspace && given.file) {
    throw new EnvtreeError("INVALID_OPTION", '"workspace" and "file" do not go together. Leave one out.');
  }
  return Object.fromEntries(OPTION_NAMES.map((name) => [name, given[name]]));
}
