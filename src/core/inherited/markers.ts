// The variables through which a run informs the runs and loads inside it.
// Turborepo's strict mode strips unlisted variables, but passes those that start with TURBO_ and does not hash them.
import type { Shell } from "./shell";

export const MARKER_PREFIX = "TURBO_ENVTREE_";

/** The mode that the user chose. It needs no option, and says nothing of a file's values, so a task runner can hash it. */
export const MODE_MARKER = "TURBO_ENVTREE_MODE";
/** The values that `-v` has given. */
export const PINNED_MARKER = "TURBO_ENVTREE_PINNED";
/** Under `nested`: the mode, and each key and value that came from a walk. */
export const NESTED_MARKER = "TURBO_ENVTREE_NESTED";
/** Under `secretStores`: the variables that came from files, and the values that were fetched. */
export const STORES_MARKER = "TURBO_ENVTREE_STORES";

/** What the nested marker says. */
export interface OuterRun {
  mode: string;
  /** Whether someone asked for that mode. If not, a framework's own mode is the better guess. */
  isModeChosen: boolean;
  /** The fingerprint of the mode's variable as it was handed on. Another value was set in between. */
  modeVariable: string;
  fingerprints: Set<string>;
}

export type OuterMode = Pick<OuterRun, "mode" | "isModeChosen" | "modeVariable">;

const VERSION = "1";
const FINGERPRINT_LENGTH = 6;
/** Keeps the variable below the 32 KiB that Windows allows. Further keys pass for the shell's. */
const MAX_FINGERPRINTS = 5000;

/** 31 bits of FNV-1a. It only has to notice a change, and node:crypto would slow every start. */
export function fingerprint(key: string, value = ""): string {
  const text = `${key}=${value}`;
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 1).toString(36).padStart(FINGERPRINT_LENGTH, "0");
}

/** Says that a file's value has taken the place of one that the user set. */
export const replacedMark = (key: string): string => fingerprint("replaced", key);

/** Says that a variable with this value holds a fetched secret. */
export const secretMark = (key: string, value?: string): string => fingerprint(`secret ${key}`, value);

export const marksIn = (shell: Shell): Set<string> => new Set(shell(STORES_MARKER)?.split("."));

export function writeNestedMarker({ mode, isModeChosen, modeVariable, fingerprints }: OuterRun): string {
  const listed = [...fingerprints].slice(0, MAX_FINGERPRINTS).join("");
  const body = [VERSION, Buffer.from(mode).toString("hex"), Number(isModeChosen), modeVariable, listed].join(".");
  return `${body}.${fingerprint(body)}`;
}

/** Undefined for a marker that is damaged, or of a version that we do not know. */
export function readNestedMarker(marker: string): OuterRun | undefined {
  const fields = marker.split(".");
  if (fields.pop() !== fingerprint(fields.join(".")) || fields[0] !== VERSION) return undefined;
  const [, mode = "", isModeChosen, modeVariable = "", listed = ""] = fields;
  const fingerprints = new Set<string>();
  for (let at = 0; at < listed.length; at += FINGERPRINT_LENGTH)
    fingerprints.add(listed.slice(at, at + FINGERPRINT_LENGTH));
  return { mode: Buffer.from(mode, "hex").toString(), isModeChosen: isModeChosen === "1", modeVariable, fingerprints };
}

/** `modeVariable` is that variable's fingerprint, from which an inner run can tell if a script has changed it. */
export function writeModeMarker({ mode, modeVariable }: Pick<OuterMode, "mode" | "modeVariable">): string {
  return `${mode}.${modeVariable}`;
}

/** Undefined for a marker that is damaged. */
export function readModeMarker(marker: string): OuterMode | undefined {
  const [, mode, modeVariable] = /^(.+)\.([a-z\d]{6})$/.exec(marker) ?? [];
  return mode && modeVariable ? { mode, isModeChosen: true, modeVariable } : undefined;
}

/** The mode in a variable. Undefined also for a value that the outer run has overruled, or has taken from a file. */
export function modeSetByUser(
  name: string,
  outer: OuterMode | undefined,
  { shell, outerRun }: { shell: Shell; outerRun: OuterRun | undefined },
): string | undefined {
  const value = shell(name);
  if (!value) return undefined;
  const mark = outer && fingerprint(name, value);
  const wasOverruled = mark === outer?.modeVariable && value !== outer?.mode;
  return mark && (wasOverruled || outerRun?.fingerprints.has(mark)) ? undefined : value.trim();
}
