import path from "node:path";
import { envFilesIn } from "../../../integrations/workspace/env-files";
import { namedFiles } from "../proof/old-files";
import { dotenvLines } from "../proof/old-values";
import { refuseVault } from "./dotenv";
import { addFile, type FlagTable, hasNoEffect, readFlags, readUpToProgram, set } from "./flags";
import { type Loader, Untranslatable } from "./loader";

/** These only say how much it prints, and may stand before `run` too. */
const LOG_FLAGS: FlagTable = {
  "-q --quiet -v --verbose": hasNoEffect,
  "-l --log-level": (_, value) => void value.fixed(),
};

/** It decrypts or fetches these. */
const FETCHED = /^(?:encrypted:|op:\/\/|bw:\/\/)/;

export const dotenvx: Loader = {
  name: "dotenvx",
  packageName: "@dotenvx/dotenvx",
  programs: ["dotenvx", "@dotenvx/dotenvx"],
  settings: /^DOTENV_(?:F|FILE|PATH|KEY|PRIVATE_KEY\w*|(?:CONFIG_)?(?:CONVENTION|IGNORE))$/,
  defaults: { override: false, expand: true, requiresFiles: false },
  readLines: (text) => dotenvLines(text, (value, written) => FETCHED.test(value) || /\\[^n$]/.test(written)),
  expansion: () => ({ sees: "earlierLines", keepsSingleQuoted: true }),

  readCommand(call, words) {
    const runAt = readFlags(call, words, LOG_FLAGS);
    if (words[runAt]?.text !== "run") throw new Untranslatable("of dotenvx, only the command run is translated");
    let ignoresMissing = false;
    const { length, beforeDashes, hasLateDashes } = readUpToProgram(call, words.slice(runAt + 1), {
      ...LOG_FLAGS,
      "-f --env-file": addFile,
      "-o --overload": set({ override: true }),
      "--strict": set({ requiresFiles: true }),
      "--ignore": (_, value) => {
        ignoresMissing = value.fixed().text === "MISSING_ENV_FILE";
        if (!ignoresMissing) throw new Untranslatable("envtree has nothing like --ignore");
      },
    });
    if (hasLateDashes) throw new Untranslatable("it has words between the flags and --");
    if (beforeDashes.length && words[runAt + length - 1]?.text === "--ignore") {
      throw new Untranslatable("--ignore takes the program for one of its values. Put -- before the program");
    }
    call.requiresFiles &&= !ignoresMissing;
    return { length: runAt + 1 + length, displaced: [] };
  },

  refuseUnprovable(call, disk) {
    refuseVault(call, disk);
    if (disk.has(path.join(call.directory, "Envfile"))) throw new Untranslatable("dotenvx also reads the Envfile");
    if (call.files.some(({ text }) => text.includes(","))) throw new Untranslatable("-f lists several files");
    // Without -f, a private key in the shell chooses the file.
    const files = [...namedFiles(call), ...envFilesIn([call.directory], { disk, priorities: undefined })];
    if (files.some((file) => disk.text(file)?.includes("DOTENV_PUBLIC_KEY"))) {
      throw new Untranslatable("its files are encrypted, and init does not decrypt");
    }
  },
};
