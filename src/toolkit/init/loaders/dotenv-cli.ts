import { refuseVault } from "./dotenv";
import { type FlagTable, hasNoEffect, minimistSwitch, readMinimistCommand, set } from "./flags";
import { type Loader, Untranslatable } from "./loader";

const FLAGS: FlagTable = {
  "-o": minimistSwitch(set({ override: true })),
  "-q": minimistSwitch(hasNoEffect),
  "-c": (call, value) => {
    if (call.cascade) throw new Untranslatable("-c is given twice");
    call.cascade = value.optional() ? value.fixed() : { text: "", raw: "" };
  },
};

export const dotenvCli: Loader = {
  name: "dotenv-cli",
  packageName: "dotenv-cli",
  programs: ["dotenv", "dotenv-cli"],
  defaults: { override: false, expand: true, requiresFiles: false },
  settings: /^DOTENV_KEY$/,
  refuseUnprovable: refuseVault,

  readCommand(call, words) {
    const own = readMinimistCommand(call, words, FLAGS);
    if (call.cascade && call.override) throw new Untranslatable("dotenv-cli refuses -c with -o");
    return own;
  },

  // Version 10 began to expand the whole environment after the last file is loaded, and not each file's keys in turn.
  expansion: (major) => ({
    sees: major !== undefined && major >= 10 ? "allFiles" : undefined,
    expandsShell: (major ?? 10) >= 10,
    expandsShellKeysFirst: (major ?? 10) === 10,
  }),
};
