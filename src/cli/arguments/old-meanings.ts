// A few command lines mean one thing to envtree and another to dotenv-cli or dotenv-mono. Where that changes a value,
// `run` says so. Each has a spelling that those tools lack, which shows that envtree's meaning is the intended one.

import path from "node:path";
import type { Evaluation } from "../../core/resolve/evaluate";
import { readSettings, type Settings } from "../../core/resolve/options/settings";
import { evaluateWithSecrets } from "../../core/resolve/with-secrets";
import { abridged } from "../../core/support/abridge";
import { unlessFailing } from "../../core/support/errors";
import { absolutePath, toList } from "../../core/support/paths";
import { printable } from "../../core/support/printable";
import { say } from "../../core/support/stderr";
import type { Arguments } from "./arguments";
import { optionsFrom } from "./resolver-flags";

interface OldMeaning {
  /** What the replaced tool would make of this command line. False if it would agree. */
  settings(args: Arguments, ours: Settings): Settings | false;
  difference: string;
  /** The spelling that keeps envtree's meaning and gets no note. */
  spelling: string;
}

const OLD_MEANINGS: OldMeaning[] = [
  {
    settings: (args, ours) =>
      ours.override &&
      args.wasTyped("-e") &&
      args.all("path").length > 1 &&
      args.text("directory") === undefined && { ...ours, path: toList(ours.path).toReversed() },
    difference: "with -o the first -e file wins here, and the last one in dotenv-cli and dotenv-mono",
    spelling: "--path for -e",
  },
  {
    settings: (args, { disk, mode, modeVariable, pinned }) =>
      args.wasTyped("-v") && {
        ...readSettings({ ...optionsFrom(args), processEnv: undefined }, { disk }),
        // The mode may have come from the command, which has nothing to do with -v.
        ...(!pinned?.some((key) => key === modeVariable || key === "DOTENV_CONFIG_MODE") && { mode }),
      },
    difference: "references and the mode follow -v here, but dotenv-cli and dotenv-mono apply it last",
    spelling: "--variable for -v",
  },
  {
    settings: (args, ours) =>
      args.wasTyped("-c") &&
      args.text("directory") === "" &&
      args.text("mode") === undefined && {
        ...ours,
        priorities: { [`.env.${ours.mode}`]: null, [`.env.${ours.mode}.local`]: null, ".env.local": 50 },
      },
    difference: "a bare -c loads the current mode's files here, but only .env.local and .env in dotenv-cli",
    spelling: "--directory for -c",
  },
  {
    settings: (args, ours) => {
      if (!args.wasTyped("-e") || args.text("cwd") === undefined || args.text("directory") !== undefined) return false;
      const files = args.all("path").map((file) => absolutePath(file));
      const isElsewhere = path.relative(ours.cwd, process.cwd()) !== "";
      return isElsewhere && files.some((file) => ours.disk.hasFile(file)) && { ...ours, path: files };
    },
    difference: "-e counts from --cwd here, but from the current directory in dotenv-mono",
    spelling: "--path for -e",
  },
  {
    settings: (args, ours) => isFalseAsText(args, "override") && { ...ours, override: true },
    difference: "--override false is off here, but on in dotenv-cli and dotenv-mono",
    spelling: "--no-override",
  },
  {
    settings: (args, ours) => isFalseAsText(args, "expand") && { ...ours, expand: true },
    difference: "--expand false is off here, but on in dotenv-cli and dotenv-mono",
    spelling: "--no-expand",
  },
];

/** The replaced tools keep the word "false" as text, and any text counts as true. */
function isFalseAsText(args: Arguments, name: string): boolean {
  return args.text(name) === "false" && !args.wasTyped(`--no-${name}`);
}

const MAX_KEYS_NAMED = 3;

/** These notes are no diagnostics, so `strict` does not trip on them. */
export function noteOldMeanings(args: Arguments, ours: Evaluation): void {
  for (const meaning of OLD_MEANINGS) {
    // A fault in files that this run does not use must not stop it.
    const keys = unlessFailing(() => keysChangedBy(meaning, args, ours));
    if (!keys?.length) continue;
    const named = printable(abridged(keys, MAX_KEYS_NAMED));
    say(`${meaning.difference}. That changes ${named}. If you mean it, write ${meaning.spelling}.`);
  }
}

function keysChangedBy(meaning: OldMeaning, args: Arguments, ours: Evaluation): string[] {
  const settings = meaning.settings(args, ours.settings);
  if (!settings) return [];
  const [one, other] = [ours.resolution.env, evaluateWithSecrets(settings, { isOffline: true }).resolution.env];
  return Object.keys({ ...one, ...other }).filter(
    (key) => one[key] !== other[key] && !ours.settings.pinned?.includes(key),
  );
}
