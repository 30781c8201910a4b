// Which definitions of an evaluation are references to a secret store.

import { secretMark } from "../../inherited/markers";
import type { LayeredDefinition } from "../../resolve/layers";
import { type StoreName, storeOf } from "../store-references";

/** The store that an expanded line points into, while it is not fetched. The shell's values and fetched ones are text. */
export function storeBehind({ file, value, uses, fetchedFrom }: LayeredDefinition): StoreName | undefined {
  const store = file && !fetchedFrom ? storeOf(value) : undefined;
  const isCopied = uses?.some(({ target }) => storeOf(target?.value) && value?.startsWith(target?.value ?? ""));
  return isCopied ? undefined : store;
}

/** These definitions, and those that their values were built from, at any remove. */
export function withThoseUsed(definitions: Iterable<LayeredDefinition>): LayeredDefinition[] {
  const all = new Set(definitions);
  for (const { uses = [] } of all) for (const { target } of uses) if (target) all.add(target);
  return [...all];
}

/** Whether a value is, or is built from, a secret that this run or an outer one has fetched. */
export function holdsFetched(definition: LayeredDefinition, marks: Set<string>): boolean {
  return withThoseUsed([definition]).some((one) => one.fetchedFrom || marks.has(secretMark(one.key, one.value)));
}
