import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { namedFiles } from "../proof/old-files";
import { type Loader, type OldCall, Untranslatable } from "./loader";

export const dotenv: Loader = {
  name: "dotenv",
  packageName: "dotenv",
  preloads: ["dotenv/config", "dotenv/config.js"],
  defaults: { override: false, expand: false, requiresFiles: false },
  settings: /^DOTENV_(?:CONFIG_\w+|KEY|PATH|ENCODING|OVERRIDE)$/,
  mayIgnoreArguments: (major = 18) => major >= 18,
  refuseUnprovable: refuseVault,
};

/**
 * Up to version 17, a DOTENV_KEY makes dotenv read a vault in place of the file. The key is set where the code is
 * deployed, so the vault is the only sign of it. The loaders that are built on dotenv do the same.
 */
export function refuseVault(call: OldCall, disk: Disk): void {
  const vaults = [path.join(call.directory, ".env"), ...namedFiles(call)].map(
    (file) => `${file.replace(/\.vault$/, "")}.vault`,
  );
  if (vaults.some((file) => disk.has(file))) {
    throw new Untranslatable("with a DOTENV_KEY it reads a .env.vault, which envtree cannot open");
  }
}
