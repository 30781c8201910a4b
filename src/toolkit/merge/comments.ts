// Merges the lines between assignments: comments and blank lines.

import { countsOf } from "../../core/support/groups";
import { mergeOrder } from "./order";
import { eachSide, nameOf, numbered, type Sides, type Version } from "./version";

const isBlank = (line: string): boolean => !line.trim();

/** Undefined if both sides rewrote one line, each in its own way. */
export function mergeLines(sides: Sides<string[]>): string[] | undefined {
  const ids = eachSide(sides, numbered);
  const { base, ours, theirs } = eachSide(ids, (list) => new Set(list));
  const hasWords = (id: string): boolean => !isBlank(nameOf(id));
  const addedBy = (side: string[], other: Set<string>): string[] =>
    side.filter((id) => hasWords(id) && !base.has(id) && !other.has(id));
  const added = [addedBy(ids.ours, theirs), addedBy(ids.theirs, ours)];
  const isGoneFromBoth = ids.base.some((id) => hasWords(id) && !ours.has(id) && !theirs.has(id));
  if (isGoneFromBoth && added.every((own) => own.length)) return undefined;
  return mergeOrder(ids)
    .filter((id) => !base.has(id) || (ours.has(id) && theirs.has(id)))
    .map(nameOf);
}

/**
 * A comment comes to stand above another key when a key is added below it. It then looks new there, although the other
 * side may have brought it along too, or deleted it. So each comment line is also counted over the whole file.
 */
export class CommentCounts {
  readonly #inSides: Sides<Map<string, number>>;
  readonly #taken = new Map<string, number>();

  constructor(versions: Sides<Version>) {
    this.#inSides = eachSide(versions, ({ linesAbove }) =>
      countsOf([...linesAbove.values()].flat().filter((line) => !isBlank(line))),
    );
  }

  /** The next lines outside a conflict, without those that the result already has often enough. */
  take(lines: string[]): string[] {
    const kept = lines.filter((line) => {
      if (isBlank(line)) return true;
      const count = (this.#taken.get(line) ?? 0) + 1;
      // Of a line that the base has several times, such as `# @secret`, we cannot tell which is the spare one.
      if (this.#inSides.base.get(line) === 1 && count > this.#rangeOf(line).most) return false;
      this.#taken.set(line, count);
      return true;
    });
    return kept.length < lines.length && kept.every(isBlank) ? [] : kept;
  }

  /** Whether the result has lost no comment, and has brought none back outside its conflicts. */
  areRightIn(result: string[]): boolean {
    const counts = countsOf(result);
    return [...this.#inSides.ours.keys(), ...this.#inSides.theirs.keys()].every((line) => {
      const { least, most } = this.#rangeOf(line);
      return (counts.get(line) ?? 0) >= least && (this.#taken.get(line) ?? 0) <= most;
    });
  }

  /** Where both sides added or both removed a line, that may be one change or two. */
  #rangeOf(line: string): { least: number; most: number } {
    const { base, ours, theirs } = eachSide(this.#inSides, (counts) => counts.get(line) ?? 0);
    const asTwoChanges = Math.max(0, ours + theirs - base);
    if (ours > base && theirs > base) return { least: Math.max(ours, theirs), most: asTwoChanges };
    if (ours < base && theirs < base) return { least: asTwoChanges, most: Math.min(ours, theirs) };
    return { least: asTwoChanges, most: asTwoChanges };
  }
}

/** What is left above a key that is gone must not come to describe the next one, as an annotation would. */
export function withBlankAfter(lines: string[]): string[] {
  if (lines.every(isBlank)) return [];
  return isBlank(lines.at(-1) ?? "") ? lines : [...lines, ""];
}
