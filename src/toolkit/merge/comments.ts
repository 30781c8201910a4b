// Merges the lines between assignments: comments, blank lines, and lines that loading passes over.
import { mergeOrder } from "./order";
import { eachSide, nameOf, numbered, type Sides, type Version } from "./version";

const isBlank = (line: string): boolean => !line.trim();

/** Undefined if both sides rewrote one line, each in its own way, or both added lines that are no comments. */
export function mergeLines(sides: Sides<string[]>): string[] | undefined {
  const ids = eachSide(sides, numbered);
  const { base, ours, theirs } = eachSide(ids, (list) => new Set(list));
  const hasWords = (id: string): boolean => !isBlank(nameOf(id));
  const addedBy = (side: string[], other: Set<string>): string[] =>
    side.filter((id) => hasWords(id) && !base.has(id) && !other.has(id));
  const added = [addedBy(ids.ours, theirs), addedBy(ids.theirs, ours)];
  const isGoneFromBoth = ids.base.some((id) => hasWords(id) && !ours.has(id) && !theirs.has(id));
  // A pattern such as `.env*` also sends shell scripts here, whose lines cannot simply be put side by side.
  const isDisputed = (id: string): boolean => isGoneFromBoth || !nameOf(id).trimStart().startsWith("#");
  if (added.every((own) => own.some(isDisputed))) return undefined;
  return mergeOrder(ids)
    .filter((id) => !base.has(id) || (ours.has(id) && theirs.has(id)))
    .map(nameOf);
}

/**
 * A heading comes to stand above another key when a key is added below it, so both sides can bring it along.
 * This gives a filter for the merged lines, in order, that drops such duplicates.
 */
export function duplicateFilter(versions: Sides<Version>): (lines: string[]) => string[] {
  const { base, ours, theirs } = eachSide(versions, ({ linesAbove }) => {
    const counts = new Map<string, number>();
    for (const line of [...linesAbove.values()].flat()) counts.set(line, (counts.get(line) ?? 0) + 1);
    return counts;
  });
  const seen = new Map<string, number>();
  const isNoDuplicate = (line: string): boolean => {
    // A line that the base has several times, such as `# @secret`, belongs to each of its keys.
    if (base.get(line) !== 1) return true;
    seen.set(line, (seen.get(line) ?? 0) + 1);
    const [inOurs, inTheirs] = [ours.get(line) ?? 0, theirs.get(line) ?? 0];
    return (seen.get(line) ?? 0) <= Math.max(inOurs, inTheirs, inOurs + inTheirs - 1);
  };
  return (lines) => {
    const kept = lines.filter((line) => isBlank(line) || isNoDuplicate(line));
    return kept.length < lines.length && kept.every(isBlank) ? [] : kept;
  };
}

/** What is left above a key that is gone must not come to describe the next one, as an annotation would. */
export function withBlankAfter(lines: string[]): string[] {
  if (lines.every(isBlank)) return [];
  return isBlank(lines.at(-1) ?? "") ? lines : [...lines, ""];
}
