import { printWarning, say, sayOnce } from "../support/stderr";
import type { Evaluation, Resolution } from "./evaluate";
import { modeDoubt } from "./mode-doubts";
import type { Settings } from "./options/settings";
import { resolveSettings } from "./options/settings";
import type { Options } from "./options/types";
import { reportOrThrow } from "./report";
import { evaluateWithSecrets } from "./with-secrets";

/** Resolves for use: warnings are printed unless someone takes them, and a failure throws. */
export function resolveAndReport(settings: Settings, evaluation = evaluateWithSecrets(settings)): Evaluation {
  reportOrThrow(evaluation, settings.onWarning ?? printWarning);
  const { files, candidates } = evaluation.resolution;
  const { size } = evaluation.strongest;
  const doubt = !settings.onWarning && modeDoubt(settings, candidates);
  if (doubt) sayOnce(doubt);
  if (evaluation.inherited.doubt && !settings.onWarning) sayOnce(evaluation.inherited.doubt);
  if (!settings.quiet) say(`${size} variable${size === 1 ? "" : "s"} from ${files.join(", ") || "no file"}`);
  return evaluation;
}

/** For a caller that must not go on without a file that was chosen. */
export function resolveRequiringFiles(settings: Settings, evaluation = evaluateWithSecrets(settings)): Evaluation {
  if (evaluation.fileErrors[0]) throw evaluation.fileErrors[0];
  return resolveAndReport(settings, evaluation);
}

/**
 * Works out the environment and changes nothing. Warnings are returned, and passed to `onWarning` if it is given.
 *
 * @example
 * const { env, files } = resolve({ cwd: "apps/api", mode: "production" });
 */
export function resolve(options?: Options): Resolution {
  return reportOrThrow(evaluateWithSecrets(resolveSettings(options))).resolution;
}
