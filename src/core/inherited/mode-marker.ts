// The mode that the user chose for a run, as the runs and loads inside it see it. It needs no option.
import type { OuterRun } from "./nested-marker";
import { fingerprint } from "./nested-marker";
import type { Shell } from "./shell";

/** It holds no value of a file, so a task runner can hash it. Turborepo passes the variables that start with TURBO_. */
export const MODE_MARKER = "TURBO_ENVTREE_MODE";

export type OuterMode = Pick<OuterRun, "mode" | "isModeChosen" | "modeVariable">;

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
