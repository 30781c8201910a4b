import { resolveSettings, type Settings, type SettingsContext } from "../../core/resolve/options/settings";
import type { Options } from "../../core/resolve/options/types";

/** In a framework the app's files are layered over those above, so the default strategy is the cascade. */
export function appSettings(options: Options, appDirectory: string, context: SettingsContext): Settings {
  const fallbacks: Options = { strategy: "cascade", ...context.fallbacks };
  return resolveSettings({ cwd: appDirectory, ...options }, { ...context, fallbacks });
}
