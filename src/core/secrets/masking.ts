// What a report may show.

import { MASK } from "../support/printable";
import type { Variable } from "../syntax/tokenizer";

/** Gives a key of these files as a report may hold it. Printing masks by itself, so this is for reports that are returned. */
export function keyMasker(files: readonly { variables: readonly Variable[] }[]): (key: string) => string {
  const pasted = new Set<string>();
  for (const { variables } of files) for (const variable of variables) if (variable.isPasted) pasted.add(variable.key);
  return (key) => (pasted.has(key) ? MASK : key);
}
