// Decides what becomes of one key.
import type { EncryptedValues } from "./encrypted-values";
import { type AssignmentParts, eachSide, pickChanged, type Sides } from "./version";

export type ConflictCause =
  "both changed" | "changed and removed" | "comments differ" | "cannot compare" | "cannot carry" | "cannot combine";

export type MergedKey =
  | { merged: AssignmentParts[]; cause?: undefined }
  | { cause: ConflictCause; ours: AssignmentParts[]; theirs: AssignmentParts[] };

/**
 * All assignments of a repeated key go together, as a change to one can hide a change to another.
 * `replacesRemoved` is for a new key in the place of a line that the other side removed.
 */
export function mergeDefinitions(
  key: string,
  sides: Sides<AssignmentParts[]>,
  values: EncryptedValues,
  replacesRemoved = false,
): MergedKey {
  const { base, ours, theirs } = sides;
  const owner = values.ownerOf(key);
  if (owner) return { merged: sides[owner] };
  const converted = (one: AssignmentParts): AssignmentParts => ({
    ...one,
    written: values.convert(one) ?? one.written,
  });
  const conflict = (cause: ConflictCause): MergedKey => ({
    cause,
    ours: ours.map(converted),
    theirs: theirs.map(converted),
  });

  if (replacesRemoved) return conflict("changed and removed");
  const chosen = chooseValues(sides, values);
  if (typeof chosen === "string") return conflict(chosen);
  const hasNewComment = (side: AssignmentParts[]): boolean =>
    side.some(({ tail }, index) => tail.trim() && tail.trim() !== base[index]?.tail.trim());
  if (!chosen.length && (hasNewComment(ours) || hasNewComment(theirs))) return conflict("changed and removed");

  const merged: AssignmentParts[] = [];
  for (const [index, definition] of chosen.entries()) {
    const written = values.convert(definition);
    if (written === undefined) return conflict("cannot carry");
    const [old, mine, yours] = [base[index], ours[index] ?? definition, theirs[index] ?? definition];
    const comments = eachSide({ base: old, ours: mine, theirs: yours }, (one) => one?.tail.trim() ?? "");
    if (new Set(Object.values(comments)).size === 3) return conflict("comments differ");
    const tails = { base: old?.tail ?? "", ours: mine.tail, theirs: yours.tail };
    const tail = comments.theirs === comments.base && comments.ours !== comments.base ? mine.tail : undefined;
    merged.push({
      ...definition,
      written,
      head: pickChanged({ base: old?.head ?? yours.head, ours: mine.head, theirs: yours.head }),
      tail: tail ?? (comments.ours === comments.theirs ? pickChanged(tails) : yours.tail),
    });
  }
  return { merged };
}

/** The text alone decides where it can, so that an encrypted value is opened only if both sides changed it. */
function chooseValues(
  { base, ours, theirs }: Sides<AssignmentParts[]>,
  values: EncryptedValues,
): AssignmentParts[] | ConflictCause {
  const isWrittenAlike = (one: AssignmentParts, other: AssignmentParts): boolean => one.written === other.written;
  const compare = (
    ones: AssignmentParts[],
    others: AssignmentParts[],
    areSame: EncryptedValues["areSame"],
  ): boolean | undefined => {
    if (ones.length !== others.length) return false;
    const answers = ones.map((one, index) => {
      const other = others[index];
      return other !== undefined && one.cut === other.cut && (isWrittenAlike(one, other) || areSame(one, other));
    });
    return answers.includes(false) ? false : answers.includes(undefined) ? undefined : true;
  };

  if (compare(theirs, base, isWrittenAlike) || compare(ours, theirs, isWrittenAlike)) return ours;
  if (compare(ours, base, isWrittenAlike)) return theirs;
  const [bothAlike, theirsKept, oursKept] = [
    compare(ours, theirs, values.areSame),
    compare(theirs, base, values.areSame),
    compare(ours, base, values.areSame),
  ];
  if (bothAlike || theirsKept) return ours;
  if (oursKept) return theirs;
  if ([bothAlike, theirsKept, oursKept].includes(undefined)) return "cannot compare";
  return ours.length && theirs.length ? "both changed" : "changed and removed";
}
