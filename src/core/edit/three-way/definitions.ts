// Decides what becomes of one key.
import { changedOf, type Definition, eachSide, type Sides } from "./version";

/** What a merge needs to know about values, which may be encrypted. */
export interface ValueRules {
  /** Whether two values that are written differently load the same. Undefined if that cannot be told. */
  areSame(one: Definition, other: Definition): boolean | undefined;
  /** The value as the result must write it. Undefined if it cannot be brought there. */
  carry(definition: Definition): string | undefined;
  /** The side whose lines of a key are taken, whatever the other did. */
  ownerOf(key: string): "ours" | "theirs" | undefined;
}

export type ConflictCause =
  "both changed" | "changed and removed" | "comments differ" | "cannot compare" | "cannot carry" | "cannot combine";

export type Outcome =
  { merged: Definition[]; cause?: undefined } | { cause: ConflictCause; ours: Definition[]; theirs: Definition[] };

/** All assignments of a repeated key go together, as a change to one can hide a change to another. */
export function mergeDefinitions(key: string, sides: Sides<Definition[]>, rules: ValueRules): Outcome {
  const { base, ours, theirs } = sides;
  const owner = rules.ownerOf(key);
  if (owner) return { merged: sides[owner] };
  const asFarAsPossible = (one: Definition): Definition => ({ ...one, written: rules.carry(one) ?? one.written });
  const conflict = (cause: ConflictCause): Outcome => ({
    cause,
    ours: ours.map(asFarAsPossible),
    theirs: theirs.map(asFarAsPossible),
  });

  const chosen = chooseValues(sides, rules);
  if (typeof chosen === "string") return conflict(chosen);
  const hasNewComment = (side: Definition[]): boolean =>
    side.some(({ tail }, index) => tail.trim() && tail.trim() !== base[index]?.tail.trim());
  if (!chosen.length && (hasNewComment(ours) || hasNewComment(theirs))) return conflict("changed and removed");

  const merged: Definition[] = [];
  for (const [index, definition] of chosen.entries()) {
    const written = rules.carry(definition);
    if (written === undefined) return conflict("cannot carry");
    const [old, mine, yours] = [base[index], ours[index] ?? definition, theirs[index] ?? definition];
    const comments = eachSide({ base: old, ours: mine, theirs: yours }, (one) => one?.tail.trim() ?? "");
    if (new Set(Object.values(comments)).size === 3) return conflict("comments differ");
    const tails = { base: old?.tail ?? "", ours: mine.tail, theirs: yours.tail };
    const tail = comments.theirs === comments.base && comments.ours !== comments.base ? mine.tail : undefined;
    merged.push({
      ...definition,
      written,
      head: changedOf({ base: old?.head ?? yours.head, ours: mine.head, theirs: yours.head }),
      tail: tail ?? (comments.ours === comments.theirs ? changedOf(tails) : yours.tail),
    });
  }
  return { merged };
}

/** The text alone decides where it can, so that an encrypted value is opened only if both sides changed it. */
function chooseValues({ base, ours, theirs }: Sides<Definition[]>, rules: ValueRules): Definition[] | ConflictCause {
  const isWrittenAlike = (one: Definition, other: Definition): boolean => one.written === other.written;
  const compare = (ones: Definition[], others: Definition[], areSame: ValueRules["areSame"]): boolean | undefined => {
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
    compare(ours, theirs, rules.areSame),
    compare(theirs, base, rules.areSame),
    compare(ours, base, rules.areSame),
  ];
  if (bothAlike || theirsKept) return ours;
  if (oursKept) return theirs;
  if ([bothAlike, theirsKept, oursKept].includes(undefined)) return "cannot compare";
  return ours.length && theirs.length ? "both changed" : "changed and removed";
}
