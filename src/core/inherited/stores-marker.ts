// Under `secretStores`, a run tells the runs inside it which variables came from files, and which values it fetched.
// The marker is a list of short fingerprints, and never holds a value.
import type { Evaluation } from "../resolve/evaluate";
import type { LayeredDefinition } from "../resolve/layers";
import type { Shell } from "../resolve/options/settings";
import { withThoseUsed } from "../secrets/stores/references";
import { fingerprint } from "./nested-marker";

/** Turborepo's strict mode passes the variables that start with TURBO_, and does not hash them. */
export const STORES_MARKER = "TURBO_ENVTREE_STORES";

export const marksIn = (shell: Shell): Set<string> => new Set(shell(STORES_MARKER)?.split("."));

/** Says that a variable with this value holds a fetched secret. */
export const secretMark = (key: string, value?: string): string => fingerprint(`secret ${key}`, value);

/** Whether a value is, or is built from, a secret that this run or an outer one has fetched. */
export function holdsFetched(definition: LayeredDefinition, marks: Set<string>): boolean {
  return withThoseUsed([definition]).some((one) => one.fetchedFrom || marks.has(secretMark(one.key, one.value)));
}

/** The outer runs' marks, and this run's. */
export function storesMarkerOf({ strongest, loaded, settings: { shell } }: Evaluation): string {
  const marks = marksIn(shell);
  for (const definition of strongest.values()) {
    const { key, value, fetchedFrom } = definition;
    const before = shell(key);
    // An inner run takes this value for the same reference, and does not fetch it again.
    if (fetchedFrom) marks.add(fingerprint(fetchedFrom, value));
    if (holdsFetched(definition, marks)) marks.add(secretMark(key, value));
    if (value === before) continue;
    // A file has set the variable, perhaps in place of the shell's own value.
    if (before && !marks.has(fingerprint(key, before))) marks.add(fingerprint("replaced", key));
    marks.add(fingerprint(key, value));
  }
  // The marks above cover all that such a file has set. If the shell has all of its keys, another loader may have come first.
  for (const { path, variables } of loaded)
    if (variables.some(({ key }) => shell(key) === undefined)) marks.add(fingerprint(path));
  return [...marks].join(".");
}
