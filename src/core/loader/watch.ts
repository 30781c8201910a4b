import { exportedVariables } from "../inherited/exported-variables";
import { shellBefore } from "../inherited/own-writes";
import { Disk } from "../resolve/disk";
import { resolveSettings } from "../resolve/options/settings";
import { checkOptions } from "../resolve/options/table";
import type { Options } from "../resolve/options/types";
import { resolveAndReport } from "../resolve/resolve";
import { evaluateWithSecrets } from "../resolve/with-secrets";
import { EnvtreeError } from "../support/errors";
import { EnvironmentWriter } from "./environment-writer";
import { type EnvChange, ResolutionWatcher } from "./resolution-watcher";

/**
 * Loads the environment, and loads it again whenever its files change. A broken save changes nothing.
 * It keeps the process alive until the function that it returns is called.
 *
 * @example
 * const stop = watch({}, ({ changed }) => console.log("changed:", changed));
 */
export function watch(given?: Options, listener?: (change: EnvChange) => void): () => void {
  const options = checkOptions(given);
  if (listener !== undefined && typeof listener !== "function") {
    throw new EnvtreeError("INVALID_OPTION", "watch takes the options, then a function.");
  }
  const target = options.processEnv;
  const writer = new EnvironmentWriter();
  const pipes = new Map<string, Buffer>();
  // What a preload took from the same files would otherwise count as the shell, and never change.
  const unloaded = evaluateWithSecrets(resolveSettings(options, { shell: shellBefore(target), disk: new Disk(pipes) }));
  writer.adopt(exportedVariables(unloaded), target);

  const watcher = new ResolutionWatcher(
    (disk) => resolveSettings(options, { shell: writer.shell(target), disk }),
    resolveAndReport,
    pipes,
  );
  writer.apply(watcher.evaluation);
  return watcher.start((change) => {
    writer.apply(watcher.evaluation);
    listener?.(change);
  });
}
