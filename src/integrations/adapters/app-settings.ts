import { resolveSettings, type Settings, type SettingsContext } from "../../core/resolve/options/settings";
import type { Options } from "../../core/resolve/options/types";
import { fileNameOf } from "../../core/resolve/rank";
import { sayOnce } from "../../core/support/stderr";

/** In a framework the app's files are layered over those above, so the default strategy is the cascade. */
export const APP_FALLBACKS: Options = { strategy: "cascade" };

/** Just above the priority of `.env.local`. */
const MODE_FILE_PRIORITY = 51;

export function appSettings(options: Options, appDirectory: string, context: SettingsContext): Settings {
  const fallbacks: Options = { ...APP_FALLBACKS, ...context.fallbacks };
  return resolveSettings({ cwd: appDirectory, ...options }, { ...context, fallbacks });
}

/**
 * Vite's order. Otherwise a developer's `.env.local` would beat `.env.production`, and be built into the app.
 * `deployedModes` keeps that file out of builds, so there the plugin has the same order as every other load.
 */
export function vitePriorities(settings: Settings): Settings["priorities"] {
  if (settings.deployedModes?.length) return settings.priorities;
  return { [fileNameOf(settings.mode, settings)]: MODE_FILE_PRIORITY, ...settings.priorities };
}

/** Where an adapter cannot keep a framework from reading another mode's file. */
export function reportKeyOfOtherMode([key, file]: [string, string]): void {
  sayOnce(`${file} is not for this mode, but the app also gets its own keys, such as ${key}. Move it above the app.`);
}
