/** Sorts alphabetically whatever the case or locale, and keeps the keys of one prefix together. */
export function sortName(key: string): string {
  return key.toUpperCase().replaceAll("_", " ");
}

export function compareText(one: string, other: string): number {
  return one < other ? -1 : Number(one > other);
}

/** How many leading words two sort names share. `DB_HOST` and `DEBUG` share none. */
export function sharedWords(one: string, other = ""): number {
  const otherWords = other.split(" ");
  const words = one.split(" ");
  const differsAt = words.findIndex((word, index) => word !== otherWords[index]);
  return differsAt === -1 ? words.length : differsAt;
}

/** `DB` for `DB_HOST`; empty for a key of one word. */
export function prefixOf(key: string): string {
  return key.slice(0, Math.max(0, key.indexOf("_"))).toUpperCase();
}
