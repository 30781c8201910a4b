import { diffSources } from "../edit/merge";
import { Source } from "../edit/source";
import type { EditResult } from "./files";

/** What a change did to a file, without any of its text. */
export interface ChangeSummary extends Pick<EditResult, "path" | "changed" | "created" | "backup"> {
  added: string[];
  updated: string[];
  removed: string[];
}

export function summarize({ before, after, ...rest }: EditResult): ChangeSummary {
  const { missing, changed, extra } = diffSources(new Source(before), new Source(after));
  return { ...rest, added: missing, updated: changed, removed: extra };
}

export function countChanges({ added, updated, removed }: ChangeSummary): string {
  return `${added.length} added, ${updated.length} updated, ${removed.length} removed`;
}
