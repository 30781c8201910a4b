import { Keyring } from "../../secrets/encryption/keyring";
import { unlessFailing } from "../../support/errors";
import type { Settings } from "../options/settings";
import { rank } from "../rank";
import { placeInMainCheckout } from "./main-worktree";

/** Without the option `mainWorktree`, the files of the main checkout that it would load or take a key from. */
export function filesOnlyInMainCheckout(settings: Settings): string[] {
  const withOption = { ...settings, mainWorktree: true };
  if (settings.mainWorktree || !placeInMainCheckout(settings.cwd, withOption)) return [];
  const files = rank(withOption).flatMap(({ path, loaded, standsInFor }) => {
    if (!loaded) return [];
    return standsInFor ? path : (keysFileOnlyInMainCheckout(path, settings) ?? []);
  });
  return [...new Set(files)];
}

/** An encrypted file is committed, so a worktree has it, and lacks only its key. */
function keysFileOnlyInMainCheckout(file: string, settings: Settings): string | undefined {
  // The load itself reports a file that cannot be read.
  return unlessFailing(() => {
    const parsed = settings.disk.envFile(file, settings.encoding);
    if (new Keyring(file, parsed, settings).ownKey()) return undefined;
    return new Keyring(file, parsed, { ...settings, mainWorktree: true }).ownKey()?.file;
  });
}

export function mainWorktreeAdvice(files: string[]): string {
  return `this git worktree lacks what the main checkout has in ${files.join(" and ")}. To read it from there, set the option "mainWorktree" (--main-worktree).`;
}
