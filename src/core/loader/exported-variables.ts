import { fingerprint, MARKER, writeMarker } from "../inherited/nested-marker";
import { STORES_MARKER, storesMarkerOf } from "../inherited/stores-marker";
import type { Evaluation } from "../resolve/evaluate";

/**
 * What goes into the environment of this process or of a child: the values and, under `nested` or `secretStores`, a marker.
 * A variable that is undefined here is to be removed.
 */
export function exportedVariables(evaluation: Evaluation): Record<string, string | undefined> {
  const { resolution, settings, keysToUnset } = evaluation;
  if (!settings.nested && !keysToUnset.length && !settings.secretStores?.length) return resolution.env;
  const variables: Record<string, string | undefined> = { ...resolution.env };
  for (const key of keysToUnset) variables[key] = undefined;
  if (settings.nested) variables[MARKER] = markerOf(evaluation);
  if (settings.secretStores?.length) variables[STORES_MARKER] = storesMarkerOf(evaluation);
  return variables;
}

function markerOf({ resolution: { env, candidates }, settings, strongest }: Evaluation): string {
  const { mode, isModeChosen, modeVariable, outerRun, shell } = settings;
  const named = new Set(candidates.flatMap(({ kind, path }) => (kind === "path" ? path : [])));
  // What the outer run took stays marked for the next level, unless this run has decided the key anew.
  const inherited = new Set(outerRun?.fingerprints);
  const own: string[] = [];
  for (const { key, file, value } of strongest.values()) {
    inherited.delete(fingerprint(key, shell(key)));
    if (file && !named.has(file.path)) own.push(fingerprint(key, value));
  }
  return writeMarker({
    mode,
    isModeChosen,
    modeVariable: fingerprint(modeVariable, env[modeVariable] ?? shell(modeVariable)),
    fingerprints: new Set([...own, ...inherited]),
  });
}
