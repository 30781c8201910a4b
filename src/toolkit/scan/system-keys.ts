// The variables that the operating system, a runtime, a build tool or a host sets. They need no declaring.
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { defaultWalk } from "../../core/resolve/walk";
import { TOOLS } from "../../integrations/tools/all-tools";
import { SOURCE_READS } from "./flow/known-libraries";

const GIVEN_KEYS = TOOLS.flatMap(({ givenKeys }) => givenKeys ?? []);
const HOST_CONFIGS = TOOLS.flatMap(({ files }) => files?.hostConfig ?? []);
const BUILT_INTO_IMPORT_META = new Set(SOURCE_READS.flatMap(({ builtIntoImportMeta = [] }) => builtIntoImportMeta));

export function isSystemKey(name: string, reads: { isImportMeta?: boolean }[] = []): boolean {
  if (name === "__proto__" || GIVEN_KEYS.some((keys) => keys.test(name))) return true;
  // The bundler makes such a value up, so no environment variable is read at all.
  return reads.length > 0 && BUILT_INTO_IMPORT_META.has(name) && reads.every(({ isImportMeta }) => isImportMeta);
}

/** Whether a host that the package is set up for gives this key, though its name alone does not show that. */
export function isGivenByHost(key: string, directory: string, disk: Disk): boolean {
  return HOST_CONFIGS.some(
    ({ name, givenKeys }) =>
      givenKeys.test(key) && defaultWalk(directory, disk).directories.some((one) => disk.has(path.join(one, name))),
  );
}
