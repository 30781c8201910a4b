import { EnvText } from "../edit/env-text";
import { shownDifference } from "../edit/operations/merge";
import type { EditResult } from "./files";

/** What a change did to a file, without any of its text. */
export interface ChangeSummary extends Pick<EditResult, "path" | "changed" | "created" | "backup"> {
  added: string[];
  updated: string[];
  removed: string[];
}

/** A caller that has parsed the two texts passes them. */
export function summarize(
  { before, after, ...rest }: EditResult,
  old = new EnvText(before),
  edited = new EnvText(after),
): ChangeSummary {
  const { missing, changed, extra } = shownDifference(old, edited);
  return { ...rest, added: missing, updated: changed, removed: extra };
}

export function countChanges({ added, updated, removed }: ChangeSummary): string {
  return `${added.length} added, ${updated.length} updated, ${removed.length} removed`;
}

export function changeVerb({ created }: { created: boolean }, isDryRun = false): string {
  return isDryRun ? `would ${created ? "create" : "change"}` : created ? "created" : "changed";
}
