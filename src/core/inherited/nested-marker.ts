// The option `nested`: what a run tells the runs inside it, in one variable.
// The variable holds a short fingerprint of each key and value that came from a walk, and never a value.

/** Turborepo's strict mode strips unlisted variables, but passes those that start with TURBO_ and does not hash them. */
export const MARKER = "TURBO_ENVTREE_NESTED";

export interface OuterRun {
  mode: string;
  /** Whether someone asked for that mode. If not, a framework's own mode is the better guess. */
  isModeChosen: boolean;
  /** The fingerprint of the mode's variable as it was handed on. Another value was set in between. */
  modeVariable: string;
  fingerprints: Set<string>;
}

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

export function writeMarker({ mode, isModeChosen, modeVariable, fingerprints }: OuterRun): string {
  const listed = [...fingerprints].slice(0, MAX_FINGERPRINTS).join("");
  const body = [VERSION, Buffer.from(mode).toString("hex"), Number(isModeChosen), modeVariable, listed].join(".");
  return `${body}.${fingerprint(body)}`;
}

/** Undefined for a marker that is damaged, or of a version that we do not know. */
export function readMarker(marker: string): OuterRun | undefined {
  const fields = marker.split(".");
  if (fields.pop() !== fingerprint(fields.join(".")) || fields[0] !== VERSION) return undefined;
  const [, mode = "", isModeChosen, modeVariable = "", listed = ""] = fields;
  const fingerprints = new Set<string>();
  for (let at = 0; at < listed.length; at += FINGERPRINT_LENGTH)
    fingerprints.add(listed.slice(at, at + FINGERPRINT_LENGTH));
  return { mode: Buffer.from(mode, "hex").toString(), isModeChosen: isModeChosen === "1", modeVariable, fingerprints };
}
