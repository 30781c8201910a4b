// Signs that another mode was meant. They are no warnings, as the values may be the wanted ones, and `strict` must not throw.

import { MODE_MARKER, readModeMarker } from "../inherited/markers";
import { mayReadAnyVariable } from "../inherited/shell";
import { PRIVATE_NAME } from "../secrets/encryption/format";
import { privateKeyNames } from "../secrets/encryption/shell-keys";
import { childPath } from "../support/paths";
import { didYouMean } from "../support/suggest";
import { isBuildKind } from "./options/mode";
import type { Settings } from "./options/settings";
import type { Candidate } from "./rank";
import { fileNameOf } from "./rank";

/** Asking for these by name spares every other load a walk through the whole environment. */
const MODES_WITH_KEYS = ["production", "staging", "preview", "ci"];
/** `.env.example` and its like are the files of no mode. */
const NOT_MODES = ["local", "example", "sample", "template", "defaults", "keys", "backup", "bak", "old"];

/** One line for the user, or nothing. `candidates` are the files that were found in the mode of these settings. */
export function modeDoubt(settings: Settings, candidates: Candidate[]): string | undefined {
  if (settings.path) return fileBesidePath(settings, candidates);
  const isDefault = settings.mode === "development" && !settings.isModeChosen;
  if (isDefault) return ignoredAppEnv(settings) ?? keyOfOtherMode(settings);
  return (
    ignoredAppEnv(settings) ??
    (hasOwnFile(settings, candidates) ? productionFromNodeEnv(settings) : nearName(settings)) ??
    keyOfOtherMode(settings)
  );
}

/** Whether one of the files is there for this mode alone. */
export function hasOwnFile({ mode }: Pick<Settings, "mode">, candidates: Candidate[]): boolean {
  return candidates.some(({ path }) => path.endsWith(`.${mode}`) || path.endsWith(`.${mode}.local`));
}

/** The nearest file of a mode other than the loaded one. */
export function fileOfOtherMode(mode: string, settings: Settings): string | undefined {
  if (mode === settings.mode || NOT_MODES.includes(mode) || /[^\w.-]/.test(mode)) return undefined;
  const files = settings.walk.directories.map((directory) => childPath(directory, fileNameOf(mode, settings)));
  return files.find((file) => settings.disk.hasFile(file));
}

function ignoredAppEnv(settings: Settings): string | undefined {
  const value = mayReadAnyVariable() && settings.shell("APP_ENV");
  const file = value && fileOfOtherMode(value, settings);
  // An outer run that overruled it has said so.
  if (!file || (settings.modeSource === "outerRun" && settings.modeVariable === "APP_ENV")) return undefined;
  const canTakeIt = settings.modeVariable === "NODE_ENV" && settings.modeSource !== "option";
  const advice = canTakeIt ? 'Set the option "modeVariable" to APP_ENV' : `Unset it, or pass --mode ${value}`;
  return `APP_ENV is ${value}, but the mode is ${settings.mode}, so ${file} is not loaded. ${advice}.`;
}

/** NODE_ENV=production is set on every server, also where the user names the mode in another way. */
function productionFromNodeEnv({ mode, modeSource, modeVariable, shell }: Settings): string | undefined {
  if (mode !== "production" || modeSource !== "NODE_ENV") return undefined;
  if (modeVariable !== "NODE_ENV")
    return `${modeVariable} is not set, so the mode is production, from NODE_ENV. Set ${modeVariable} to name the mode.`;
  const outer = readModeMarker(shell(MODE_MARKER) ?? "")?.mode;
  if (!outer) return undefined;
  return `the outer run chose ${outer}, but NODE_ENV was set since, so the mode is production. To keep ${outer}, set DOTENV_CONFIG_MODE.`;
}

/** For a mode without a file: `stagign` beside .env.staging, or `production` beside .env.prod. */
function nearName(settings: Settings): string | undefined {
  const { mode, walk, disk, priorities = {} } = settings;
  const prefix = fileNameOf("", settings);
  for (const directory of walk.directories) {
    for (const name of disk.namesIn(directory) ?? []) {
      // The option `priorities` may load a file under any name.
      if (!name.startsWith(prefix) || name in priorities) continue;
      const other = name.slice(prefix.length).replace(/\.local$/, "");
      const isNoMode = other.includes(".") || other.split(/[-_]/).some((word) => NOT_MODES.includes(word));
      if (other === mode || isNoMode || !isNear(mode, other)) continue;
      return `the mode ${mode} has no file, and ${childPath(directory, name)} is not loaded. Pass --mode ${other}, or rename the file.`;
    }
  }
  return undefined;
}

/** A slip of the hand, or a short form such as `dev`, `prod`, `stage` or `stg`. */
function isNear(mode: string, other: string): boolean {
  const length = Math.min(4, mode.length, other.length);
  const startsAlike = length >= 3 && mode.slice(0, length) === other.slice(0, length);
  const isShortFor = (short: string, long: string): boolean => long.replace(/(?<!^)[aeiou]/g, "").slice(0, 3) === short;
  return startsAlike || isShortFor(mode, other) || isShortFor(other, mode) || didYouMean(mode, [other]) !== "";
}

/** The shell has one private key, and it is for a mode that nobody set. */
function keyOfOtherMode(settings: Settings): string | undefined {
  const { isModeChosen, modeVariable, shell } = settings;
  if (isModeChosen || shell(modeVariable)) return undefined;
  const nameFor = (mode: string): string => `${PRIVATE_NAME}_${mode.toUpperCase()}`;
  const mode = MODES_WITH_KEYS.find((one) => shell(nameFor(one)));
  const file = mode && privateKeyNames(settings).length <= 1 && fileOfOtherMode(mode, settings);
  if (!file) return undefined;
  return `${nameFor(mode)} is set, but no mode is, so ${file} is not loaded. Pass --mode ${mode}, or set ${modeVariable}=${mode}.`;
}

/** A mode does not apply to the files that `path` names. */
function fileBesidePath({ mode, modeSource, disk }: Settings, candidates: Candidate[]): string | undefined {
  // The usual three are often set for the program's sake, and not to choose a file.
  const isUsual = isBuildKind(mode) || mode === "test";
  if (isUsual && modeSource !== "option" && modeSource !== "modeVariable") return undefined;
  const named = candidates.flatMap(({ kind, path }) => (kind === "path" ? path : []));
  const file = named.map((one) => `${one}.${mode}`).find((one) => !named.includes(one) && disk.hasFile(one));
  return (
    file && `the mode is ${mode}, but only the named files are loaded, and not ${file}. Name it too, or use -c ${mode}.`
  );
}
