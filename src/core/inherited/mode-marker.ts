// The mode that the user chose for a run, as the runs and loads inside it see it. It needs no option.
import type { Evaluation } from "../resolve/evaluate";
import { fingerprint, type OuterRun } from "./nested-marker";

/** It holds no value of a file, so a task runner can hash it. Turborepo passes the variables that start with TURBO_. */
export const MODE_MARKER = "TURBO_ENVTREE_MODE";

export type OuterMode = Pick<OuterRun, "mode" | "isModeChosen" | "modeVariable">;

/** The variable to set or to remove. Its fingerprint lets an inner run tell if a script has changed the mode's variable. */
export function modeMarkerFor({ settings, resolution }: Evaluation): Record<string, string | undefined> {
  const { mode, isModeChosen, modeVariable, shell } = settings;
  if (!isModeChosen) return shell(MODE_MARKER) ? { [MODE_MARKER]: undefined } : {};
  return { [MODE_MARKER]: `${mode}.${fingerprint(modeVariable, resolution.env[modeVariable] ?? shell(modeVariable))}` };
}

/** Undefined for a marker that is damaged. */
export function readModeMarker(marker: string): OuterMode | undefined {
  const [, mode, modeVariable] = /^(.+)\.([a-z\d]{6})$/.exec(marker) ?? [];
  return mode && modeVariable ? { mode, isModeChosen: true, modeVariable } : undefined;
}
