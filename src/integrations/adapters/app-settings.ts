import { isMainThread } from "node:worker_threads";
import { isDeployed } from "../../core/resolve/options/deployed-modes";
import { checkMode, readSettings, type Settings, type SettingsContext } from "../../core/resolve/options/settings";
import type { Options } from "../../core/resolve/options/types";
import { adviceOnFile } from "../../core/resolve/other-modes";
import { fileNameOf } from "../../core/resolve/rank";
import { abridged } from "../../core/support/abridge";
import { groupBy } from "../../core/support/groups";
import { sayOnce } from "../../core/support/stderr";
import { isInspectingTool } from "./inspecting-tools";

/** In a framework the app's files are layered over those above, so the default strategy is the cascade. */
export const APP_FALLBACKS: Options = { strategy: "cascade" };

/** Just above the priority of `.env.local`. */
const MODE_FILE_PRIORITY = 51;

export function appSettings(options: Options, appDirectory: string, context: SettingsContext): Settings {
  const fallbacks: Options = { ...APP_FALLBACKS, ...context.fallbacks };
  const settings = readSettings({ cwd: appDirectory, ...options }, { ...context, fallbacks });
  // A type check on a laptop must need neither a named mode nor production's private key.
  if (settings.modeSource === "command" && isDeployed(settings) && isInspectingTool())
    return { ...settings, mode: "development", modeSource: "default" };
  return checkMode(settings);
}

/**
 * Vite's order. Otherwise a developer's `.env.local` would beat `.env.production`, and be built into the app.
 * `deployedModes` keeps that file out of builds, so there the plugin has the same order as every other load.
 */
export function vitePriorities(settings: Settings): Settings["priorities"] {
  if (settings.deployedModes?.length) return settings.priorities;
  return { [fileNameOf(settings.mode, settings)]: MODE_FILE_PRIORITY, ...settings.priorities };
}

/** Where an adapter cannot keep a framework from reading another mode's file. `added` has each key with its file. */
export function reportKeysOfOtherModes(added: [string, string][]): void {
  // SvelteKit reads the config again in each of its workers.
  if (!isMainThread || isInspectingTool()) return;
  for (const [file, ofFile] of groupBy(added, ([, source]) => source)) {
    const keys = ofFile.map(([key]) => key);
    const fault = `${file} is not for this mode, but the framework reads it too, so the app can get ${abridged(keys, 3)}.`;
    sayOnce(`${fault} ${adviceOnFile(file)}`);
  }
}
