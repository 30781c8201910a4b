import { checkOptions } from "../../../core/resolve/options/table";
import type { Options } from "../../../core/resolve/options/types";
import { absolutePath } from "../../../core/support/paths";
import { configDirectory } from "./call-sites";
import { spreadableConfig } from "./config-function";
import { isDevServer, loadForNext } from "./environment";

/** A Next.js config in its function form. */
export type NextConfigFunction<Config> = (
  phase: string,
  context: { defaultConfig: Config },
) => Config | Promise<Config>;

/**
 * Wraps a Next.js config, so that the app gets its own files layered over those above it. `next dev` follows edits.
 *
 * The result is a config function that also has the config's properties, so it can stand inside or outside other
 * wrappers. One that spreads its argument cannot wait or pass on the phase: put such a wrapper inside an async config
 * function, or one that takes the phase.
 *
 * @param nextConfig An object is made before the values are set. To read `process.env`, pass a function. Default: `{}`.
 * @param options The resolver's options. Here `strategy` defaults to `"cascade"`, `cwd` to the directory of
 *   next.config, and `mode` to Next's own.
 * @throws `INVALID_OPTION` at once, and `FRAMEWORK_NOT_FOUND` when the config is used where Next is not installed.
 * @example
 * // next.config.mjs
 * import { withEnvtree } from "envtree/next";
 *
 * export default withEnvtree(() => ({ basePath: process.env.BASE_PATH }));
 */
export function withEnvtree<Config extends object>(
  nextConfig?: NextConfigFunction<Config> | Config | Promise<Config>,
  options?: Options,
): ((phase: string, context: { defaultConfig: Config }) => Promise<Config>) & Config {
  const checked = checkOptions(options);
  const appDirectory = configDirectory() ?? absolutePath(checked.cwd ?? "");
  return spreadableConfig(nextConfig ?? ({} as Config), (phase) => {
    const isDev = phase === undefined ? isDevServer() : phase === "phase-development-server";
    loadForNext(appDirectory, checked, isDev);
  });
}
