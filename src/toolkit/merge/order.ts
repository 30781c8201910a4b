// The order of a merged list.
import { remember } from "../../core/support/memo";
import type { Sides } from "./version";

/**
 * Every item of either side. The side that rearranged the list gives the order, and what only the other has comes after
 * the item that it follows there. Where both added at one place, an item that `startsGroup` does not get in front of
 * those that continue the group before it.
 */
export function mergeOrder(sides: Sides<string[]>, startsGroup: (item: string) => boolean = () => false): string[] {
  const { base, ours, theirs } = sides;
  const [main, other] = isRearranged(base, theirs) && !isRearranged(base, ours) ? [theirs, ours] : [ours, theirs];
  const [inMain, inOther] = [new Set(main), new Set(other)];

  const followers = new Map<string | undefined, string[]>();
  let anchor: string | undefined;
  for (const item of other) {
    if (inMain.has(item)) anchor = item;
    else remember(followers, anchor, () => []).push(item);
  }

  const merged: string[][] = [];
  let waiting = followers.get(undefined) ?? [];
  for (const item of main) {
    const isShared = inOther.has(item);
    if (isShared || startsGroup(item)) {
      const groupStart = isShared ? -1 : waiting.findIndex(startsGroup);
      merged.push(waiting.splice(0, groupStart === -1 ? waiting.length : groupStart));
    }
    merged.push([item]);
    if (isShared) waiting = followers.get(item) ?? [];
  }
  return [...merged, waiting].flat();
}

function isRearranged(base: string[], side: string[]): boolean {
  const [inBase, inSide] = [new Set(base), new Set(side)];
  const kept = base.filter((item) => inSide.has(item));
  return side.filter((item) => inBase.has(item)).some((item, index) => item !== kept[index]);
}
