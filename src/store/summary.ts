import { diffSources } from "../edit/merge";
import { Source } from "../edit/source";
import { keyMasker } from "../syntax/pasted";
import type { EditResult } from "./files";

/** What a change did to a file, without any of its text. */
export interface ChangeSummary extends Pick<EditResult, "path" | "changed" | "created" | "backup"> {
  added: string[];
  updated: string[];
  removed: string[];
}

export function summarize({ before, after, ...rest }: EditResult): ChangeSummary {
  const sources = [new Source(before), new Source(after)] as const;
  const { missing, changed, extra } = diffSources(...sources);
  const shown = keyMasker(sources);
  return { ...rest, added: missing.map(shown), updated: changed.map(shown), removed: extra.map(shown) };
}

export function countChanges({ added, updated, removed }: ChangeSummary): string {
  return `${added.length} added, ${updated.length} updated, ${removed.length} removed`;
}

export function changeVerb({ created }: ChangeSummary, isDryRun = false): string {
  return isDryRun ? `would ${created ? "create" : "change"}` : created ? "created" : "changed";
}
