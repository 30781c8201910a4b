// The resolver's options as flags, with those that scripts for dotenv-cli and dotenv-mono use.
import fs from "node:fs";
import { standInFor } from "../../core/resolve/git/main-worktree";
import { skipsLocalFile } from "../../core/resolve/options/deployed-modes";
import { checkMode, readSettings, type Settings, type SettingsContext } from "../../core/resolve/options/settings";
import { checkOptions, OPTION_NAMES, OPTIONS } from "../../core/resolve/options/table";
import type { OptionName, Options } from "../../core/resolve/options/types";
import { EnvtreeError } from "../../core/support/errors";
import { absolutePath } from "../../core/support/paths";
import { type Arguments, type Flags, flagName, usageError } from "./arguments";
import { environmentWith } from "./variables";

const SHORT: Partial<Record<OptionName, string>> = { path: "e", override: "o", quiet: "q" };

export const RESOLVER_FLAGS: Flags = {
  ...Object.fromEntries(
    OPTION_NAMES.flatMap((name) => {
      const { flag } = OPTIONS[name];
      return flag ? [[name, { value: flag[0], help: flag[1], short: SHORT[name] }]] : [];
    }),
  ),
  directory: { short: "c", value: "[MODE]", help: "--strategy directory, and --mode MODE" },
  variable: { short: "v", value: "NAME=VALUE", help: "beats the files and the shell (repeatable)" },
};

function variablesFrom(args: Arguments): Record<string, string> {
  return Object.fromEntries(
    args.all("variable").map((assignment) => {
      const at = assignment.indexOf("=");
      if (at < 1) throw usageError("-v takes NAME=VALUE.");
      return [assignment.slice(0, at), assignment.slice(at + 1)];
    }),
  );
}

export function optionsFrom(args: Arguments): Options {
  const given: Record<string, unknown> = {};
  for (const name of OPTION_NAMES) given[name] = args.text(name);
  if (given.path !== undefined) given.path = args.all("path");
  if (given.rootFiles !== undefined) given.rootFiles = args.list("rootFiles", /,/);
  for (const name of ["secretStores", "deployedModes"]) given[name] = args.list(name)?.join();
  if (args.text("directory") !== undefined) {
    given.strategy ??= "directory";
    given.mode ??= args.text("directory");
  }
  const options = asUsage(() => checkOptions(given, flagName));
  if (options.cwd && !fs.existsSync(`${absolutePath(options.cwd)}/`)) throw usageError("--cwd names no directory.");
  if (options.rootDir && !fs.existsSync(`${args.toPath(String(options.rootDir))}/`))
    throw usageError("--root-dir names no directory.");
  if (args.all("variable").length) options.processEnv = environmentWith(variablesFrom(args));
  if (options.path && args.text("directory") !== undefined) {
    const settings = readSettings(options);
    options.path = args.all("path").flatMap((file) => variantsOf(args.toPath(file), options.mode, settings));
  }
  return options;
}

export function asUsage<Result>(check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof EnvtreeError ? usageError(error.message) : error;
  }
}

/** dotenv-cli reads `-e FILE -c MODE` as a family of files. If all are missing, that counts as a missing FILE. */
function variantsOf(file: string, mode: string | undefined, settings: Settings): string[] {
  const local = skipsLocalFile(settings) ? [] : [".local"];
  const endings = mode ? [`.${mode}.local`, ...local, `.${mode}`, ""] : [...local, ""];
  const found = endings
    .map((ending) => file + ending)
    .filter((variant) => fs.existsSync(variant) || standInFor(variant, settings));
  return found.length ? found : [file];
}

export function settingsFrom(args: Arguments, more: Options = {}, context?: SettingsContext): Settings {
  return checkMode(uncheckedSettingsFrom(args, more, context));
}

/** For a command whose mode is not final yet, or does not matter. */
export function uncheckedSettingsFrom(args: Arguments, more: Options = {}, context?: SettingsContext): Settings {
  const settings = readSettings({ ...optionsFrom(args), ...more }, context);
  return { ...settings, pinned: Object.keys(variablesFrom(args)) };
}
