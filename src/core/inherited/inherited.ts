// Who set a variable of the environment. Every load, adapter, check and store asks here.
//
// A variable that the user set beats the files. One that a loader left is only that loader's reading of some file, and
// must not beat a stronger file, or the right reading of the same line.
import type { EnvFile } from "../resolve/env-file";
import type { Settings } from "../resolve/options/settings";
import type { Candidate } from "../resolve/rank";
import { isCiphertext } from "./ciphertext";
import { findCopies } from "./copies";
import { type EarlierLoad, runningLoaders } from "./known-loaders";
import { fingerprint, PINNED_MARKER, replacedMark } from "./markers";
import { beforeWrite, writesOfAll } from "./own-writes";
import { mayReadAnyVariable, type Variables } from "./shell";

/**
 * - `user`: the shell, `-v` or the program's own code, and anyone who left no trace. It beats the files.
 * - `ownLoad`: an earlier load in this process. It beats the files too, as the first of two loads wins in dotenv.
 * - `outerRun`: the files of a run with the option `nested`, which started this one. It gives way to our files.
 * - `earlierLoader`: another tool's reading of a file, which we call a copy. It gives way too.
 */
export type Origin = "user" | "ownLoad" | "outerRun" | "earlierLoader";

/** The variable that sets the option `secretStores`. */
export const STORES_OPTION = "DOTENV_CONFIG_SECRET_STORES";

export class Inherited {
  /** The keys that `-v` has set, in this run or an outer one. Their values beat every file, even under `override`. */
  readonly pinned: readonly string[];
  /** The copies of the files' keys, each with the load that made it. */
  readonly copies: ReadonlyMap<string, EarlierLoad>;
  /** Whether another loader is known to have run. */
  readonly hasEarlierLoader: boolean;
  /** One line for the user, where a variable changes the result and may or may not be a copy. */
  readonly doubt: string | undefined;

  /** `files` are the loaded ones, strongest first. */
  constructor(
    private readonly settings: Settings,
    files: EnvFile[],
    candidates: Candidate[],
  ) {
    this.pinned = pinnedKeys(settings, files);
    const isUnaccounted = (key: string): boolean => !this.pinned.includes(key) && this.#recordedOrigin(key) === "user";
    const loads = mayReadAnyVariable()
      ? [...(settings.earlierLoads ?? []), ...runningLoaders(settings.shell, settings.cwd)]
      : [];
    const { copies, doubt } = findCopies({ settings, files, candidates, loads, isUnaccounted });
    this.copies = copies;
    this.hasEarlierLoader = loads.length > 0 || copies.size > 0;
    this.doubt = doubt;
  }

  /** Undefined for a variable that is not set. */
  originOf(key: string): Origin | undefined {
    const origin = this.#recordedOrigin(key);
    if (origin !== "user" && origin !== "ownLoad") return origin;
    return this.copies.has(key) || isCiphertext(this.settings.shell(key)) ? "earlierLoader" : origin;
  }

  /** Whether the variable holds a value from some file, which gives way to ours. */
  givesWay(key: string): boolean {
    const origin = this.originOf(key);
    return origin === "outerRun" || origin === "earlierLoader";
  }

  /** Whether the variable beats even a file with `override`. Such a file must not turn on a store that the user turned off. */
  beatsEveryFile(key: string): boolean {
    return this.pinned.includes(key) || (key.toUpperCase() === STORES_OPTION && this.originOf(key) === "user");
  }

  /** The value that the user set, even if a load of this process has since replaced it. */
  userValue(key: string): string | undefined {
    const { shell, processEnv } = this.settings;
    return this.givesWay(key) ? undefined : beforeWrite(writesOfAll(processEnv), key, shell(key));
  }

  /** Whether an outer run with `override` put this value in place of the user's, which only lives on in it. */
  replacesUserValue(key: string): boolean {
    return Boolean(this.settings.outerRun?.fingerprints.has(replacedMark(key))) && this.originOf(key) === "outerRun";
  }

  /** Deletes the copies of these keys, so that none passes for the user's value once its line has been edited. */
  removeCopies(target: Variables, replacements: Variables): void {
    for (const [key, load] of this.copies) {
      if (!(key in replacements)) continue;
      // Where the tool has the right value, it may go on following edits of that line.
      if (target[key] !== replacements[key]) load.release?.(key);
      delete target[key];
    }
  }

  /** As far as envtree's own runs and loads have left a record. */
  #recordedOrigin(key: string): Origin | undefined {
    const { shell, outerRun, processEnv } = this.settings;
    const value = shell(key);
    if (value === undefined) return undefined;
    if (this.pinned.includes(key)) return "user";
    if (outerRun?.fingerprints.has(fingerprint(key, value))) return "outerRun";
    return writesOfAll(processEnv).get(key)?.value === value ? "ownLoad" : "user";
  }
}

function pinnedKeys({ shell, pinned = [] }: Settings, files: EnvFile[]): readonly string[] {
  const marks = mayReadAnyVariable() && shell(PINNED_MARKER)?.split(".");
  if (!marks) return pinned;
  const keys = files.flatMap(({ variables }) => variables.map(({ key }) => key));
  const marked = keys.filter((key) => shell(key) !== undefined && marks.includes(fingerprint(key, shell(key))));
  return [...new Set([...pinned, ...marked])];
}
