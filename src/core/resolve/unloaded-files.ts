import { EnvtreeError } from "../support/errors";
import type { EnvFile } from "./env-file";
import type { Evaluation } from "./evaluate";

/** The files that an evaluation found and did not load. A pipe is not opened just to look, and a bad file is no loss here. */
export function unloadedFiles({ resolution, settings: { disk, encoding } }: Evaluation): EnvFile[] {
  return resolution.candidates.flatMap(({ path, status, depth }) => {
    const wasPassedOver = status === "outranked" || status === "replaced";
    if (!wasPassedOver || !disk.find(path)?.target?.isFile() || (depth && disk.isUntrusted(path))) return [];
    try {
      return disk.envFile(path, encoding);
    } catch (error) {
      if (error instanceof EnvtreeError) return [];
      throw error;
    }
  });
}
