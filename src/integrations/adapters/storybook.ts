import path from "node:path";
import { filesOfMode } from "../../core/inherited/known-loaders";
import { NESTED_MARKER } from "../../core/inherited/markers";
import { shellOf } from "../../core/inherited/shell";
import { checkOptions, invalidOption } from "../../core/resolve/options/table";
import type { Options } from "../../core/resolve/options/types";
import { keysOfOtherModes } from "../../core/resolve/other-modes";
import { resolveAndReport } from "../../core/resolve/resolve";
import { evaluateWithSecrets } from "../../core/resolve/with-secrets";
import { processWide } from "../../core/support/memo";
import { toList } from "../../core/support/paths";
import { appSettings, reportKeysOfOtherModes } from "./app-settings";

/** The resolver's options, and which further keys stories may see. */
export interface StorybookOptions extends Options {
  /** More keys to publish. A name that ends in `_` or `*` is a prefix. Default: none. */
  expose?: string | readonly string[];
}

type Env = Record<string, string>;

/**
 * For `env` in .storybook/main, with the Vite or the webpack builder. All of `env` is written into the static build, so
 * this gives only the `STORYBOOK_*` keys and those in `expose`.
 *
 * @param options `expose`, and the resolver's options. Here `strategy` defaults to `"cascade"`, and `cwd` to the
 *   directory that holds .storybook.
 * @example
 * // .storybook/main.js
 * import { storybookEnv } from "envtree/storybook";
 *
 * export default { framework: "@storybook/react-webpack5", env: storybookEnv({ expose: ["API_ORIGIN"] }) };
 */
export function storybookEnv(options: StorybookOptions = {}): (given?: Env, context?: { configDir?: string }) => Env {
  const { expose, ...rest } = options;
  const checked = checkOptions(rest);
  const isPublic = matcherFor(["STORYBOOK_", ...toList(expose)]);
  // Storybook writes the app's files into process.env, with its own expansion, after it has read this config.
  const shell = checked.processEnv ?? processWide("shell", () => ({ ...process.env }));
  let published: Env | undefined;

  return (given, context) => {
    if (!published) {
      const appDirectory = context?.configDir ? path.resolve(context.configDir, "..") : process.cwd();
      // Storybook sets NODE_ENV itself, so that is only its default, and gives way to the mode of an outer run.
      const mode = shell.NODE_ENV;
      const command = mode ? { mode, isFlag: false, ignoresNodeEnv: true } : undefined;
      const settings = appSettings(checked, appDirectory, { shell: shellOf(shell), command });
      const evaluation = resolveAndReport(settings, evaluateWithSecrets(settings, { isNeeded: isPublic }));
      const { resolution, keysToUnset } = evaluation;
      if (mode) {
        // Storybook and its builder each read the app's files, and publish the keys with their own prefixes.
        const files = filesOfMode(mode).map((name) => path.join(appDirectory, name));
        const added = [...keysOfOtherModes(files, mode, evaluation)];
        reportKeysOfOtherModes(added.filter(([key]) => /^(?:STORYBOOK|VITE)_/.test(key)));
      }
      for (const key of keysToUnset) delete (checked.processEnv ?? process.env)[key];
      published = Object.fromEntries(
        Object.entries({ ...shell, ...resolution.env }).filter(
          ([key]) => key !== NESTED_MARKER && isPublic(key) && !keysToUnset.includes(key),
        ),
      ) as Env;
    }
    // The Vite builder takes its values from process.env.
    Object.assign(checked.processEnv ?? process.env, published);
    return { ...given, ...published };
  };
}

function matcherFor(names: string[]): (key: string) => boolean {
  if (!names.every((name) => typeof name === "string" && /^[\w.-]+\*?$/.test(name))) {
    throw invalidOption("expose", 'a list of keys and prefixes, such as ["API_URL", "PUBLIC_*"]');
  }
  return (key) => names.some((name) => (/[_*]$/.test(name) ? key.startsWith(name.replace("*", "")) : key === name));
}
