import { isWithin } from "../../core/support/paths";
import type { SourceLine } from "./flow/values";
import { needOf, type PackageReads, usageOf } from "./package-reads";

/**
 * Those of the keys whose fallback in the code a blank value would replace, each with the place of that fallback. With `KEY=`,
 * `process.env.KEY ?? 30` gives the empty string, and so does a default in a destructuring or a schema. `||` does not.
 * An optional key whose schema refuses a blank counts too, as the program starts only if it is unset.
 *
 * It covers the directory, the packages inside it and their workspace dependencies. A key that one of them requires is
 * left out, and so is a fallback in a test.
 */
export function fallbacksLostToBlank(
  keys: readonly string[],
  directory: string,
  reads: PackageReads,
): Map<string, SourceLine> {
  const inside = [...reads.graph.directories].filter((one) => isWithin(directory, one));
  const sources = [...new Set([directory, ...inside])].flatMap((one) => reads.sourcesAbout(keys, one));
  const places = new Map<string, SourceLine>();
  for (const [key, usage] of usageOf(sources)) {
    const read = usage.reads.find(
      ({ hasDefault, blankIsUnset, checks = [] }) =>
        !blankIsUnset && (hasDefault || checks.some(({ accepts }) => !accepts(""))),
    );
    if (read && keys.includes(key) && !needOf(usage).required) places.set(key, { file: read.file, line: read.line });
  }
  return places;
}
