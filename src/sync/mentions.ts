// Where a file speaks of a key: in an assignment, or in one that is commented out.
import { commentedKey, isPlainComment } from "../edit/comments";
import type { Source } from "../edit/source";
import { countLineEnds, type Entry, scan } from "../syntax/scan";

/** One or more assignments of a key, in force or not, with nothing but comments between them. */
export interface Mention {
  key: string;
  /** Where its first comment starts. */
  start: number;
  end: number;
  isActive: boolean;
  /** The comment lines above and between the assignments. No line of a commented-out value is among them. */
  prose: Entry[];
}

export function mentionsIn(source: Source): Mention[] {
  const mentions: Mention[] = [];
  const valueLines = continuationLines(source);
  let prose: Entry[] = [];
  for (const entry of source.entries) {
    const last = mentions.at(-1);
    const isComment = isPlainComment(source, entry);
    const key = entry.kind === "variable" ? entry.key : isComment && commentedKey(source.content(entry));
    if (last && valueLines.has(entry)) {
      last.end = entry.end;
    } else if (key) {
      const { start } = prose[0] ?? entry;
      const mention =
        last?.key === key && last.end === start ? last : { key, start, end: 0, isActive: false, prose: [] };
      if (mention !== last) mentions.push(mention);
      mention.end = entry.end;
      mention.isActive ||= !isComment;
      for (const line of prose) mention.prose.push(line);
      prose = [];
    } else if (isComment) {
      prose.push(entry);
    } else {
      prose = [];
    }
  }
  return mentions;
}

/** For each key, its last mention that is in force, else its last. */
export function mentionsByKey(source: Source, mentions = mentionsIn(source)): Map<string, Mention> {
  const byKey = new Map<string, Mention>();
  for (const mention of mentions)
    if (mention.isActive || !byKey.get(mention.key)?.isActive) byKey.set(mention.key, mention);
  return byKey;
}

/** The second and later lines of commented-out values, which may look like keys or like prose. */
function continuationLines(source: Source): Set<Entry> {
  const found = new Set<Entry>();
  let run: Entry[] = [];
  const endRun = (): void => {
    const text = run.map((entry) => source.content(entry).replace(/^\s*#+/, "")).join("\n");
    scan(text, (entry) => {
      if (entry.kind !== "variable" || !commentedKey(source.content(run[entry.line - 1] as Entry))) return;
      const count = countLineEnds(text, entry.start, entry.valueEnd);
      for (const line of run.slice(entry.line, entry.line + count)) found.add(line);
    });
    run = [];
  };
  for (const entry of source.entries) {
    if (isPlainComment(source, entry)) run.push(entry);
    else if (run.length) endRun();
  }
  endRun();
  return found;
}
