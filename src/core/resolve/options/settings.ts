// Joins the four sources of options, and walks.

import path from "node:path";
import type { EarlierLoad } from "../../inherited/known-loaders";
import type { OuterRun } from "../../inherited/markers";
import { NESTED_MARKER, readNestedMarker } from "../../inherited/markers";
import { type Shell, shellOf } from "../../inherited/shell";
import type { Diagnostic } from "../../support/diagnostics";
import { EnvtreeError, type Place } from "../../support/errors";
import { remember } from "../../support/memo";
import { absolutePath, toList } from "../../support/paths";
import { Disk } from "../disk";
import type { Manifest } from "../manifest";
import { boundedWalk, defaultWalk, hasBound, type Walk } from "../walk";
import { isDeployed, LOCAL_MODES, modeNotNamed } from "./deployed-modes";
import { type ChosenMode, type CommandMode, chooseMode, describeModeSource } from "./mode";
import { checkOptions, OPTION_NAMES, OPTIONS, spell } from "./table";
import type { OptionName, Options } from "./types";

/** Gives the private key behind a reference to a secret store, or why it did not come. `place` is the reference's. */
export type KeyFetcher = (reference: string, place: Place, encryptedFile: string) => string | EnvtreeError | undefined;

type Defaulted = "path" | "strategy" | "modeVariable" | "extension" | "defaults" | "expand" | "override" | "encoding";

/** The options in force for one evaluation. */
export interface Settings extends Omit<Options, Defaulted>, Required<Pick<Options, Defaulted>>, ChosenMode {
  cwd: string;
  debug?: boolean;
  mode: string;
  /** Under `nested`, the run that started this one. */
  outerRun: OuterRun | undefined;
  shell: Shell;
  disk: Disk;
  walk: Walk;
  /** Keys whose value in the shell beats every file, as `-v` gives them. */
  pinned?: readonly string[];
  /** The loads that only an adapter can know of, as Vite's. */
  earlierLoads?: EarlierLoad[];
  /** Only where the caller may use the secret stores. */
  fetchKey?: KeyFetcher;
  /** Warnings about the sources of options. */
  diagnostics: Diagnostic[];
}

export interface SettingsContext {
  shell?: Shell;
  disk?: Disk;
  /** Weaker than every source: a framework's own defaults. */
  fallbacks?: Options;
  /** A framework's own mode. */
  command?: CommandMode;
}

export function resolveSettings(given: Options | undefined, context?: SettingsContext): Settings {
  return checkMode(readSettings(given, context));
}

/** Refuses a mode that can name no file, or that `deployedModes` does not allow. */
export function checkMode(settings: Settings): Settings {
  const { mode, modeSource, isModeChosen, modeVariable, deployedModes } = settings;
  if (modeSource === "default") return settings;
  checkOptions({ mode }, () => describeModeSource(settings));
  if (!deployedModes?.length) return settings;
  const modes = [...LOCAL_MODES, ...deployedModes];
  // A tool's own default, such as Vitest's `benchmark`, is nobody's slip.
  if (isModeChosen && !modes.includes(mode)) {
    const message = `there is no mode "${mode}" (from ${describeModeSource(settings)}). The modes are ${modes.join(", ")}. To add one, list it in the option "deployedModes".`;
    throw new EnvtreeError("INVALID_OPTION", message);
  }
  if (isDeployed(settings) && modeVariable !== "NODE_ENV" && (modeSource === "NODE_ENV" || !isModeChosen))
    throw modeNotNamed(
      `${modeVariable} is not set, so the mode would be ${mode}, from ${describeModeSource(settings)}`,
      modeVariable,
    );
  return settings;
}

/** For a caller that does not load in this mode, or that calls `checkMode` once the command has had its say. */
export function readSettings(given: Options | undefined, context: SettingsContext = {}): Settings {
  const call = checkOptions(given);
  const { shell = shellOf(call.processEnv), disk = new Disk() } = context;
  const diagnostics: Diagnostic[] = [];
  const stronger = { ...fromVariables(shell), ...call };
  const start = absolutePath(stronger.cwd ?? "");
  const plainWalk = defaultWalk(start, disk);

  const options: Record<string, unknown> = {};
  for (const name of OPTION_NAMES) options[name] = OPTIONS[name].fallback;
  const manifest = fromManifest(plainWalk, disk, diagnostics);
  const settings = Object.assign(options, context.fallbacks, manifest, stronger) as unknown as Settings;

  const cwd = !stronger.cwd && manifest.cwd ? absolutePath(manifest.cwd) : start;
  // The outer run's choice of `nested` holds for the runs inside it, unless they turn it off.
  const marker = settings.nested === false ? undefined : shell(NESTED_MARKER);
  const outerRun = marker ? readNestedMarker(marker) : undefined;
  const nested = settings.nested ?? outerRun !== undefined;
  const { mode: option, modeVariable } = settings;
  const chosen = chooseMode({ option, modeVariable, shell, outerRun, command: context.command });
  let walk = plainWalk;
  if (hasBound(settings)) walk = boundedWalk(cwd, settings, disk);
  else if (cwd !== start) walk = defaultWalk(cwd, disk);
  return Object.assign(settings, { cwd, ...chosen, nested, outerRun, shell, disk, walk, diagnostics });
}

/** The same settings, for a command that has a mode of its own. */
export function withCommandMode(settings: Settings, command: CommandMode): Settings {
  const option = settings.modeSource === "option" ? settings.mode : undefined;
  return { ...settings, ...chooseMode({ ...settings, option, command }) };
}

const variableNames = new Map<string, string>();

/** Remembered, as a workspace asks once for each package. */
export function variableFor(name: string): string {
  return remember(variableNames, name, () => `DOTENV_CONFIG_${spell(name, "_").toUpperCase()}`);
}

function fromVariables(shell: Shell): Options {
  const given: Partial<Record<OptionName, string>> = {};
  for (const name of OPTION_NAMES) {
    const value = OPTIONS[name].flag && shell(variableFor(name));
    if (value) given[name] = value;
  }
  return checkOptions(given, variableFor);
}

/** Reads `dotenv_config_<option>=value`. Other tools share the prefix, so an unknown name is theirs. */
export function fromArguments(argv: readonly string[]): Options {
  const prefixed = argv.filter((argument) => argument.toLowerCase().startsWith("dotenv_config_"));
  return prefixed.length ? readArguments(prefixed) : {};
}

function readArguments(prefixed: string[]): Options {
  const given: Partial<Record<OptionName, string>> = {};
  for (const argument of prefixed) {
    const [, spelled = "", value] = /^dotenv_config_(\w+)=(.+)$/is.exec(argument) ?? [];
    const name = OPTION_NAMES.find((name) => name.toLowerCase() === spelled.replaceAll("_", "").toLowerCase());
    if (name) given[name] = value?.trim();
  }
  return checkOptions(given, (name) => `the argument ${variableFor(name).toLowerCase()}`);
}

function fromManifest({ directories }: Walk, disk: Disk, diagnostics: Diagnostic[]): Options {
  for (const directory of directories) {
    const manifest = disk.manifestIn(directory);
    // A NUL shows an encoding that was not understood, in which the word could hide.
    if (!manifest || !/envtree|\0/.test(manifest.text)) continue;
    // Most only depend on envtree.
    if (manifest.fields && manifest.fields.envtree == null) continue;
    const isUntrusted = directory !== directories[0] && disk.isUntrusted(manifest.file);
    const options = optionsIn(manifest, isUntrusted, diagnostics);
    if (options) return options;
  }
  return {};
}

/** Undefined, with a warning, for a package.json that must be passed over. */
function optionsIn({ file, fields }: Manifest, isUntrusted: boolean, diagnostics: Diagnostic[]): Options | undefined {
  if (fields && !isUntrusted) {
    const options = checkOptions(fields.envtree, () => file);
    return countPathsFrom(path.dirname(file), options);
  }
  const message = "is not valid JSON, so any envtree options in it are ignored. Fix its syntax.";
  diagnostics.push(fields ? untrustedFileWarning(file) : { code: "INVALID_PACKAGE_JSON", message, file });
  return undefined;
}

function countPathsFrom(base: string, options: Options): Options {
  for (const name of ["cwd", "rootDir", "example", "keysFile"] as const)
    if (options[name]) options[name] = absolutePath(options[name], base);
  if (options.path) options.path = toList(options.path).map((file) => absolutePath(file, base));
  return options;
}

export function untrustedFileWarning(file: string): Diagnostic {
  const message = "is skipped: it belongs to another user, in a directory that anyone can write. Move or remove it.";
  return { code: "UNTRUSTED_FILE", message, file };
}
