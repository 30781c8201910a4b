import type { Options } from "../../core/resolve/options/types";
import type { ChangeSummary } from "../../core/safe-writes/summary";
import type { BaselineOptions, BaselineReport } from "../../integrations/workspace/baseline";

/** The options of `scan`, beside those of a load. */
export interface ScanOptions extends Options, BaselineOptions {
  /** Scans the root, every package, and every other directory with an example. Default: false. */
  workspace?: boolean;
  /**
   * Adds each undeclared key to the nearest example, and refreshes descriptions from `ENV` comments.
   * A key that is not known to be required is written commented out. Default: false.
   */
  write?: boolean;
  /** Reports in `changes` what `write` would do, and writes nothing. Default: false. */
  dryRun?: boolean;
  /** Called before each package is scanned. */
  onProgress?: (progress: { name: string; done: number; total: number }) => void;
}

/** One key, as one package reads it. */
export interface ScannedVariable {
  name: string;
  /** The package that reads it. For an unused key, the one that holds its example file. */
  package: string;
  description: string;
  /** Or a condition, such as `if LOG_OUTPUT=file`. */
  required: boolean | string;
  /** From the source or the example. That of a secret is left out. */
  default: string | undefined;
  /** The package's own reads come first, and among them those of its running code. */
  uses: { file: string; line: number }[];
  /** Before any write. `system` is a key such as PATH, which needs no declaring. */
  status: "declared" | "undeclared" | "unused" | "system";
  /** Whose key it is: the application's, that of scripts and build tools, that of tests, or one that the platform sets. */
  group: "app" | "tooling" | "tests" | "platform";
  /** The workspace dependency that reads it, if the package's own source does not. */
  via?: string;
  /** Set if only tests read it. */
  testsOnly?: true;
  /** Where an example declares it. */
  declaredAt?: { file: string; line: number };
  /** Set if it is undeclared and the baseline accepts that. */
  accepted?: true;
}

/** A file in which reads may have been missed. */
export interface UnparsedFile {
  file: string;
  line: number;
  /**
   * `syntax`: it does not parse, and only its plain `process.env.KEY` reads were found. `size`: it is over 2 MiB, and was
   * skipped. `import-chain`: one of its imports passes through more than 100 files, and was not followed to its end.
   */
  reason: "syntax" | "size" | "import-chain";
}

/** A place where code may read variables that the scan cannot name. */
export interface UntracedRead {
  file: string;
  line: number;
  /**
   * `computed-name`: the name is known only when the program runs. `listed`: the code goes through all the variables.
   * `passed-on`: it gives the environment to code that is not in the repository. `unknown-schema`: it gives it to a
   * schema whose keys were not found.
   */
  reason: "computed-name" | "listed" | "passed-on" | "unknown-schema";
}

/** What `scan` found. */
export interface ScanReport {
  /** Whether every key that is read is declared, or accepted by the baseline. */
  ok: boolean;
  variables: ScannedVariable[];
  /** What `write` did. `updated` holds the keys whose descriptions it replaced. */
  changes: ChangeSummary[];
  /** The files that were not read in full. */
  unparsed: UnparsedFile[];
  /** Where the application's code may read variables that the scan cannot name. */
  untraced: UntracedRead[];
  /** Present if there is a baseline. */
  baseline?: BaselineReport;
}
