// A line that one side replaced and the other removed looks like one that both removed, and a new one. Taking the new
// one would bring back what was deleted: a secret under another name, or in a comment.
import { DISTINCT_LENGTH } from "../../core/secrets/classify";
import { END, nameOf, numbered, type Sides, type Version } from "./version";

/** The keys and comment lines that only one side has, where it had a key or comment that is gone from both. */
export function replacedAndRemoved(versions: Sides<Version>): Set<string> {
  const [base, ours, theirs] = [namesIn(versions.base), namesIn(versions.ours), namesIn(versions.theirs)];
  const [inBase, inOurs, inTheirs] = [new Set(base), new Set(ours), new Set(theirs)];
  const isGone = (name: string): boolean => !inOurs.has(name) && !inTheirs.has(name);
  const isNew = (name: string): boolean => !inBase.has(name) && inOurs.has(name) !== inTheirs.has(name);
  const found = [ours, theirs].flatMap((side) => {
    const vacated = new Set(placesOf(base, side).flatMap(({ name, after }) => (isGone(name) ? after : [])));
    return placesOf(side, base).flatMap(({ name, after }) => (isNew(name) && vacated.has(after) ? name : []));
  });
  return new Set([...found, ...renamedAndRemoved(versions)]);
}

/** The keys that only one side has, wherever they stand, with the value of a key that is gone from both. */
export function renamedAndRemoved({ base, ours, theirs }: Sides<Version>): Set<string> {
  const onlyIn = ({ source }: Version, ...others: Version[]): { key: string; written: string }[] =>
    source.variables
      .filter(({ key }) => !others.some((other) => other.source.definitions.has(key)))
      .map((variable) => ({ key: variable.key, written: source.written(variable) }));
  const gone = new Set(onlyIn(base, ours, theirs).map(({ written }) => written));
  const added = [...onlyIn(ours, base, theirs), ...onlyIn(theirs, base, ours)];
  return new Set(
    added.flatMap(({ key, written }) => (written.length >= DISTINCT_LENGTH && gone.has(written) ? key : [])),
  );
}

/** The keys and comment lines, in order. */
function namesIn({ linesAbove }: Version): string[] {
  return [...linesAbove].flatMap(([id, lines]) => [...lines, nameOf(id)]).filter((name) => name.trim() && name !== END);
}

/** Each name that the other list lacks, with the last one before it that both have. */
function placesOf(names: string[], others: string[]): { name: string; after: string }[] {
  const shared = new Set(numbered(others));
  const places: { name: string; after: string }[] = [];
  let after = "";
  for (const id of numbered(names)) {
    if (shared.has(id)) after = id;
    else places.push({ name: nameOf(id), after });
  }
  return places;
}
