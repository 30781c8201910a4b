// A file that git tracks reaches every colleague and production, so sync changes one only if it is named or encrypted.
import path from "node:path";
import { EnvText } from "../../../core/edit/env-text";
import { gitDirectoryOf } from "../../../core/resolve/git/repository";
import type { Settings } from "../../../core/resolve/options/settings";
import { possibleCandidates, rank } from "../../../core/resolve/rank";
import { tryRealPath } from "../../../core/safe-writes/system";
import { publicKeyOf } from "../../../core/secrets/encryption/format";
import { envFilesIn } from "../../../integrations/workspace/env-files";
import { type GitFailure, repositoryOf } from "../../../integrations/workspace/git/git";
import { ignoreVerdicts } from "../../../integrations/workspace/git/ignore";
import { isCommitted, trackedIn } from "../../../integrations/workspace/git/tracked-files";
import { keysInFile } from "../key-blocks";

export interface AlternativeTarget {
  /** The tracked file itself if no other can take the keys. */
  target: string;
  /** The files that are loaded. A key that one of them has is not added, as the example's value would hide it. */
  coveredBy: string[];
  isLeftAlone: boolean;
}

/**
 * Whether git tracks the file that a write to this path would change. Where git cannot say, a file counts as tracked if
 * it exists and no .gitignore hides it, unless the repository has no index and so tracks nothing.
 */
export function isTracked(file: string, { disk }: Settings): boolean {
  const real = tryRealPath(file);
  const root = real && repositoryOf(path.dirname(real), disk);
  if (!real || !root) return false;
  if (!trackedIn(root, disk).failure) return isCommitted(real, disk);
  const hasIndex = disk.hasFile(path.join(gitDirectoryOf(root, disk), "index"));
  return hasIndex && disk.hasFile(real) && ignoreVerdicts(root, disk)(real) !== "hidden";
}

/** Why git cannot say whether it tracks the file. */
export function gitFailureFor(file: string, { disk }: Settings): GitFailure | undefined {
  const root = repositoryOf(path.dirname(tryRealPath(file) ?? file), disk);
  return root ? trackedIn(root, disk).failure : undefined;
}

/** Where the keys for a tracked target go instead. Undefined for a target that sync may change. */
export function alternativeToTracked(
  target: string,
  source: string | URL,
  settings: Settings,
  mayCreate: boolean,
): AlternativeTarget | undefined {
  const { disk } = settings;
  if (publicKeyOf(new EnvText(disk.text(target) ?? "")) || !isTracked(target, settings)) return undefined;
  const loaded = rank(settings).flatMap(({ path: file, loaded, kind }) => (loaded && kind !== "defaults" ? file : []));
  const covered = new Set(loaded.flatMap((file) => keysInFile(file, disk)));
  const offered = typeof source === "string" ? [...new EnvText(disk.text(source) ?? "").definitions.keys()] : [];
  const lacking = offered.filter((key) => !covered.has(key));
  // .env.local is loaded in every mode, where it would hide what that mode's own file sets.
  const isForOneMode =
    path.basename(target).endsWith(`.${settings.mode}`) ||
    envFilesIn([path.dirname(target)], settings).some((file) =>
      keysInFile(file, disk).some((key) => lacking.includes(key)),
    );
  const local = lacking.length && loaded.includes(target) ? localFileBeside(target, isForOneMode, settings) : undefined;
  const isUsable = local !== undefined && (mayCreate || disk.hasFile(local));
  return { target: isUsable ? local : target, coveredBy: loaded, isLeftAlone: !isUsable };
}

/** Under the winner strategy there is none, as it would be loaded in place of the tracked file. */
function localFileBeside(target: string, isForOneMode: boolean, settings: Settings): string | undefined {
  if (settings.strategy === "winner" || settings.path) return undefined;
  return possibleCandidates(settings)
    .map((candidate) => candidate.path)
    .filter((file) => path.dirname(file) === path.dirname(target) && file.endsWith(".local"))
    .filter((file) => !isForOneMode || file.endsWith(`.${settings.mode}.local`))
    .findLast((file) => !isTracked(file, settings));
}
