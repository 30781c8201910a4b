// What a load hands on: its values, and the markers from which the next load learns who set them.
import path from "node:path";
import type { Evaluation } from "../resolve/evaluate";
import { OPTIONS } from "../resolve/options/table";
import { holdsFetched } from "../secrets/stores/references";
import { isSearchedName } from "./from-files";
import {
  fingerprint,
  MODE_MARKER,
  marksIn,
  NESTED_MARKER,
  type OuterMode,
  PINNED_MARKER,
  replacedMark,
  STORES_MARKER,
  secretMark,
  writeModeMarker,
  writeNestedMarker,
} from "./markers";
import type { Variables } from "./shell";

/** What goes into the environment of this process or of a child. A variable that is undefined here is to be removed. */
export function exportedVariables(evaluation: Evaluation): Variables {
  const { resolution, settings, keysToUnset } = evaluation;
  const added: Variables = {};
  for (const key of keysToUnset) added[key] = undefined;
  if (settings.pinned?.length) added[PINNED_MARKER] = pinnedMarkerOf(evaluation);
  if (settings.nested) Object.assign(added, { [NESTED_MARKER]: nestedMarkerOf(evaluation) }, modeMarkerFor(evaluation));
  if (settings.secretStores?.length || hasStoreSettingInUnusualFile(evaluation))
    added[STORES_MARKER] = storesMarkerOf(evaluation);
  return Object.keys(added).length ? { ...resolution.env, ...added } : resolution.env;
}

/** The variable that hands a chosen mode down, or the removal of an outer run's. */
export function modeMarkerFor(evaluation: Evaluation): Variables {
  const { isModeChosen, shell } = evaluation.settings;
  if (!isModeChosen) return shell(MODE_MARKER) ? { [MODE_MARKER]: undefined } : {};
  return { [MODE_MARKER]: writeModeMarker(modeToHandOn(evaluation)) };
}

/** What both markers say of the mode. */
function modeToHandOn({ settings, resolution }: Evaluation): OuterMode {
  const { mode, isModeChosen, modeVariable, shell } = settings;
  const value = resolution.env[modeVariable] ?? shell(modeVariable);
  return { mode, isModeChosen, modeVariable: fingerprint(modeVariable, value) };
}

function pinnedMarkerOf({ settings: { shell, pinned = [] } }: Evaluation): string {
  const outer = shell(PINNED_MARKER)?.split(".") ?? [];
  return [...new Set([...outer, ...pinned.map((key) => fingerprint(key, shell(key)))])].join(".");
}

function nestedMarkerOf(evaluation: Evaluation): string {
  const { resolution, settings, strongest, inherited } = evaluation;
  const { outerRun, shell } = settings;
  const named = new Set(resolution.candidates.flatMap(({ kind, path }) => (kind === "path" ? path : [])));
  // What the outer run took stays marked for the next level, unless this run has decided the key anew.
  const outer = new Set(outerRun?.fingerprints);
  const own: string[] = [];
  for (const { key, file, value } of strongest.values()) {
    outer.delete(fingerprint(key, shell(key)));
    if (!file || named.has(file.path)) continue;
    own.push(fingerprint(key, value));
    if (inherited.userValue(key) !== undefined) own.push(replacedMark(key));
  }
  return writeNestedMarker({ ...modeToHandOn(evaluation), fingerprints: new Set([...own, ...outer]) });
}

/** The variables that choose a store's program, server or account. */
const STORE_SETTING =
  /^(?:VAULT_|OP_|AWS_|PASSWORD_STORE_|GNUPG|XDG_|SSL_|(?:PATH|HOME|USERPROFILE)$)|_(?:PROXY|CA_BUNDLE)$/i;

/** An inner run may use a store even if we use none. Without the marker, it suspects only the usual files around it. */
function hasStoreSettingInUnusualFile({ loaded, settings }: Evaluation): boolean {
  const { walk, priorities, defaults, mainWorktree } = settings;
  // Only these options lead to any other file.
  if (!settings.path && !priorities && !mainWorktree && defaults === OPTIONS.defaults.fallback) return false;
  const isUsual = (file: string): boolean =>
    walk.directories.includes(path.dirname(file)) && isSearchedName(path.basename(file));
  return loaded.some((file) => !isUsual(file.path) && file.variables.some(({ key }) => STORE_SETTING.test(key)));
}

/** The outer runs' marks, and this run's. */
function storesMarkerOf({ strongest, loaded, settings: { shell } }: Evaluation): string {
  const marks = marksIn(shell);
  for (const definition of strongest.values()) {
    const { key, value, fetchedFrom } = definition;
    const before = shell(key);
    // An inner run takes this value for the same reference, and does not fetch it again.
    if (fetchedFrom) marks.add(fingerprint(fetchedFrom, value));
    if (holdsFetched(definition, marks)) marks.add(secretMark(key, value));
    if (value === before) continue;
    // A file has set the variable, perhaps in place of the shell's own value.
    if (before && !marks.has(fingerprint(key, before))) marks.add(replacedMark(key));
    marks.add(fingerprint(key, value));
  }
  // The marks above cover all that such a file has set. If the shell has all of its keys, another loader may have come first.
  for (const { path, variables } of loaded)
    if (variables.some(({ key }) => shell(key) === undefined)) marks.add(fingerprint(path));
  return [...marks].join(".");
}
