// How an edit writes a .env file: a missing one may start as a copy or with a public key, and an encrypted one stays so.
import path from "node:path";
import { standInFor } from "../resolve/git/main-worktree";
import { isDeployed } from "../resolve/options/deployed-modes";
import type { Settings } from "../resolve/options/settings";
import { fileNameOf, rank } from "../resolve/rank";
import type { ChangeOptions } from "../safe-writes/change";
import { publicKeyOf } from "../secrets/encryption/format";
import { Keyring } from "../secrets/encryption/keyring";

/** How to write the .env files that these settings load. */
export function changeOptionsFor(settings: Settings): ChangeOptions {
  return {
    encoding: settings.encoding,
    expand: settings.expand,
    copyFrom: (file) => standInFor(file, settings),
    startText: (file) => publicKeyLineFor(file, settings),
    decryptorFor: (file, envText) => {
      const keyring = new Keyring(file, envText, settings);
      return (variable) => keyring.open(variable).plaintext;
    },
  };
}

/** A team that encrypts a deployed mode's file commits files of that name, so a new one is encrypted for the same key. */
function publicKeyLineFor(file: string, settings: Settings): string | undefined {
  const name = fileNameOf(settings.mode, settings);
  if (!isDeployed(settings) || path.basename(file) !== name) return undefined;
  const [key] = encryptedFilesOnWalk(settings).filter((one) => path.basename(one.file) === name);
  return key && `${key.name}="${key.hex}"\n\n`;
}

/** Strongest first, each with its public key. A pipe is not opened just to look. */
export function encryptedFilesOnWalk(settings: Settings): { file: string; name: string; hex: string }[] {
  const { disk, encoding } = settings;
  return rank(settings).flatMap(({ path: file, status }) => {
    const mayRead = status !== "developmentOnly" && !disk.isUntrusted(file) && disk.text(file) !== undefined;
    const key = mayRead && publicKeyOf(disk.envFile(file, encoding));
    return key ? { file, name: key.variable.key, hex: key.hex } : [];
  });
}
