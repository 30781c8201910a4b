/** The first names, and how many more there are: "A, B and 3 more". */
export function abridged(names: readonly string[], most: number): string {
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}
