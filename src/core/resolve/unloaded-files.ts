import { EnvtreeError } from "../support/errors";
import type { EnvFile } from "./env-file";
import type { Settings } from "./options/settings";
import type { Candidate } from "./rank";

/** The files that were found and not loaded. A pipe is not opened just to look, and a bad file is no loss here. */
export function unloadedFiles(candidates: Candidate[], { disk, encoding }: Settings): EnvFile[] {
  return candidates.flatMap(({ path, status, depth }) => {
    const isUnloaded = ["outranked", "replaced", "developmentOnly"].includes(status);
    if (!isUnloaded || !disk.isOrdinaryFile(path) || (depth && disk.isUntrusted(path))) return [];
    try {
      return disk.envFile(path, encoding);
    } catch (error) {
      if (error instanceof EnvtreeError) return [];
      throw error;
    }
  });
}
