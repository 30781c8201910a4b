// Which lines of a text a change touches, by number alone, as their text may be secret.
import { firstIndex } from "../../core/edit/comments";
import { remember } from "../../core/support/memo";

const MAX_RANGES = 20;

/** A line that stays, by its index in each text. */
interface Kept {
  old: number;
  edited: number;
  previous?: Kept;
}

/** Such as `lines 2, 5-7`. */
export function describeLines(numbers: number[]): string {
  const ranges: [from: number, to: number][] = [];
  for (const number of numbers) {
    const last = ranges.at(-1);
    if (last && number <= last[1] + 1) last[1] = number;
    else ranges.push([number, number]);
  }
  const shown = ranges.slice(0, MAX_RANGES).map(([from, to]) => (from === to ? from : `${from}-${to}`));
  return `line${numbers.length === 1 ? "" : "s"} ${shown.join(", ")}${ranges.length > MAX_RANGES ? " and more" : ""}`;
}

function splitLines(text: string): string[] {
  return text.split(/(?<=\n|\r(?!\n))/);
}

/** They count in the old text. New lines count as a change of the line that they come before. */
export function changedLineNumbers(before: string, after: string): number[] {
  const [old, edited] = [splitLines(before), splitLines(after)];
  const numbers: number[] = [];
  let from = { old: 0, edited: 0 };
  for (const kept of [...keptLines(old, edited), { old: old.length, edited: edited.length }]) {
    const count = numbers.length;
    const arriving = edited.slice(from.edited, kept.edited);
    const blanks = arriving.filter((line) => !line.trim());
    for (let index = from.old; index < kept.old; index++) {
      if (old[index] === blanks.at(-1)) blanks.pop();
      else numbers.push(index + 1);
    }
    if (numbers.length === count && arriving.length > kept.old - from.old)
      numbers.push(Math.min(kept.old + 1, old.length));
    from = { old: kept.old + 1, edited: kept.edited + 1 };
  }
  return [...new Set(numbers)];
}

/** The longest run of lines, blank ones aside, that both texts have in the same order. */
function keptLines(old: string[], edited: string[]): Kept[] {
  const places = new Map<string, number[]>();
  for (let index = edited.length - 1; index >= 0; index--)
    remember(places, edited[index] as string, () => []).push(index);
  // For each length, the run of that length that ends earliest.
  const ends: Kept[] = [];
  for (const [index, line] of old.entries()) {
    const place = line.trim() ? places.get(line)?.pop() : undefined;
    if (place === undefined) continue;
    const length = firstIndex(ends, (end) => end.edited > place);
    ends[length] = { old: index, edited: place, previous: ends[length - 1] };
  }
  const run: Kept[] = [];
  for (let kept = ends.at(-1); kept; kept = kept.previous) run.push(kept);
  return run.reverse();
}
