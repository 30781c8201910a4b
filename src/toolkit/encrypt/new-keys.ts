// New pairs of keys, and the order of work that keeps every value readable: the key first, then the values.
import path from "node:path";
import type { EnvText } from "../../core/edit/env-text";
import {
  gitDirectoryOf,
  mainCheckoutOf,
  repositoryRoot,
  sharedGitDirectoryOf,
} from "../../core/resolve/git/repository";
import type { Settings } from "../../core/resolve/options/settings";
import { attempt, realPath } from "../../core/safe-writes/system";
import { KEYS_FILE, keySuffixOf, PRIVATE_NAME } from "../../core/secrets/encryption/format";
import { newKeyPair } from "../../core/secrets/encryption/public-key";
import { groupBy } from "../../core/support/groups";
import { runGit } from "../../integrations/workspace/git/git";
import { excludeInThisClone } from "../../integrations/workspace/git/ignore";
import { addKeysTo, keysFileFor, type NewKey, storeKeys } from "./key-file";
import { changeTargets, type Target } from "./targets";

export interface PlannedKey extends NewKey {
  publicKey: string;
}

export function planKeys(targets: Target[]): Map<Target, PlannedKey> {
  const plan = ({ file, envText, settings }: Target): PlannedKey => ({
    ...newKeyPair(),
    name: PRIVATE_NAME + keySuffixOf(file, envText),
    keysFile: keysFileFor(settings),
  });
  return new Map(targets.map((target) => [target, plan(target)]));
}

/** Tries the change first, so that no key is stored for one that must fail. It gives notes for the user. */
export function changeWithKeys(
  targets: Target[],
  change: (envText: EnvText, target: Target) => EnvText,
  newKeys: Map<Target, PlannedKey>,
  dryRun: boolean | undefined,
): string[] {
  // Encrypting is slow, so the trial's result serves again unless the file has changed since.
  const tried = new Map<Target, { text: string; result: EnvText }>();
  const changeOnce = (envText: EnvText, target: Target): EnvText => {
    const trial = tried.get(target);
    const result = trial?.text === String(envText) ? trial.result : change(envText, target);
    tried.set(target, { text: String(envText), result });
    return result;
  };
  if (dryRun || newKeys.size) changeTargets(targets, changeOnce, true);
  if (dryRun || !targets[0]) return [];
  const { settings } = targets[0];
  const keysByFile = groupBy(newKeys.values(), ({ keysFile }) => keysFile);
  const notes = [...keysByFile].flatMap(([file, keys]) => {
    storeKeys(file, keys, settings);
    return copyOutOfWorktree(file, keys, settings);
  });
  changeTargets(targets, changeOnce);
  return notes;
}

/** `git worktree remove` deletes ignored files without asking, so a key made in a worktree goes to the main checkout too. */
function copyOutOfWorktree(keysFile: string, keys: NewKey[], { disk }: Settings): string[] {
  const root = repositoryRoot(path.dirname(realPath(keysFile)), disk);
  if (!root || sharedGitDirectoryOf(root, disk) === gitDirectoryOf(root, disk)) return [];
  const problem = `${keysFile}: it is deleted with this git worktree`;
  const main = mainCheckoutOf(root, disk);
  if (main) {
    const copy = path.join(main, KEYS_FILE);
    excludeInThisClone(copy, disk, KEYS_FILE);
    const isIgnored = runGit(main, ["check-ignore", "-q", KEYS_FILE]).stdout !== undefined;
    if (isIgnored && attempt(() => addKeysTo(copy, keys)))
      return [`${problem}, so the new key was also added to ${copy}.`];
  }
  return [`${problem}. Keep a copy of its keys somewhere else.`];
}
