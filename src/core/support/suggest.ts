/** ` Did you mean X?` for the known word of which `word` is most likely a typo, or "". */
export function didYouMean(word: string, known: Iterable<string>, prefix = ""): string {
  let best: string | undefined;
  let limit = word.length < 6 ? 1 : 2;
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) > limit) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase(), limit);
    if (distance > limit) continue;
    best = candidate;
    limit = distance - 1;
  }
  return best === undefined ? "" : ` Did you mean ${prefix}${best}?`;
}

/** Insertions, deletions, changes and swaps of neighbours. Any answer above `limit` means only "too far". */
export function editDistance(one: string, other: string, limit: number): number {
  let same = 0;
  while (same < one.length && one[same] === other[same]) same++;
  if (same === one.length || same === other.length) return Math.abs(one.length - other.length);
  if (limit === 0) return 1;
  const skipping = (ours: number, theirs: number): number =>
    editDistance(one.slice(same + ours), other.slice(same + theirs), limit - 1);
  const isSwap = one[same] === other[same + 1] && one[same + 1] === other[same];
  return 1 + Math.min(skipping(1, 0), skipping(0, 1), skipping(1, 1), isSwap ? skipping(2, 2) : limit);
}
