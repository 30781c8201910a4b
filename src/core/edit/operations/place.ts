// Where new lines go.
import { EnvtreeError } from "../../support/errors";
import { remember } from "../../support/memo";
import type { Variable } from "../../syntax/tokenizer";
import { commentsAbove, firstIndex } from "../comments";
import type { EnvText, TextEdit } from "../env-text";
import { keyNotFound } from "../input";
import { compareText, sharedWords, sortName } from "./key-order";
import { checkSectionName, markerLines, sectionsOf } from "./sections";

/**
 * Where new lines go:
 * - `"top"` or `"bottom"` of the document
 * - `"smart"`: in alphabetical order among the keys that share the longest prefix, or else at the bottom
 * - `{ before }`: above that key and its comments
 * - `{ after }`: below that key
 * - `{ section }`: at the end of that section, which is created if it is missing
 */
export type Position = "top" | "bottom" | "smart" | { before: string } | { after: string } | { section: string };

export interface NewLines {
  lines: string[];
  at?: Position;
  /** The start of a line, in place of `at`. */
  offset?: number;
  /** What `"smart"` goes by. */
  key?: string;
}

export function insertions(envText: EnvText, additions: NewLines[]): TextEdit[] {
  const edits: TextEdit[] = [];
  const insert = (offset: number, lines: string[]): void => {
    edits.push({ start: offset, end: offset, text: envText.withOwnLineEnds(`${lines.join("\n")}\n`), lines: true });
  };
  const bySection = new Map<string, string[]>();
  const smart: NewLines[] = [];
  for (const addition of additions) {
    const { lines, at = "bottom", offset } = addition;
    if (offset !== undefined) {
      insert(offset, lines);
    } else if (at === "smart") {
      smart.push(addition);
    } else if (typeof at === "object" && at && "section" in at) {
      const collected = remember(bySection, checkSectionName(at.section), () => []);
      for (const line of lines) collected.push(line);
    } else {
      insert(offsetOf(envText, at), lines);
    }
  }
  for (const { offset, lines } of placeByPrefix(envText, smart)) insert(offset, lines);
  for (const [name, lines] of bySection) {
    const section = sectionsOf(envText).find((section) => section.name === name);
    const [opening, closing] = markerLines(name);
    const gap = envText.entries.length && envText.entries.at(-1)?.kind !== "blank" ? [""] : [];
    if (section) insert(section.closing.start, lines);
    else insert(envText.text.length, [...gap, opening, ...lines, closing]);
  }
  return edits;
}

function offsetOf(envText: EnvText, at: Exclude<Position, "smart" | { section: string }>): number {
  if (at === "top") return 0;
  if (at === "bottom") return envText.text.length;
  if (typeof at === "object" && at && "before" in at) return offsetBefore(envText, anchor(envText, at.before));
  if (typeof at === "object" && at && "after" in at) return anchor(envText, at.after).end;
  const message = 'the option "at" must be "top", "bottom", "smart", {before}, {after} or {section}.';
  throw new EnvtreeError("INVALID_OPTION", message);
}

function anchor(envText: EnvText, key: string): Variable {
  const variable = envText.definitions.get(key);
  if (!variable) throw keyNotFound(key);
  return variable;
}

function offsetBefore(envText: EnvText, variable: Variable): number {
  return (commentsAbove(envText, variable)[0] ?? variable).start;
}

/** In sorted order, the key that shares the longest prefix is always a neighbour. */
function placeByPrefix(envText: EnvText, additions: NewLines[]): { offset: number; lines: string[] }[] {
  if (!additions.length) return [];
  const existing = sortByKey([...envText.definitions.values()]);
  return sortByKey(additions).map(({ name, item: { lines } }) => {
    const index = firstIndex(existing, (other) => other.name > name);
    const [previous, next] = [existing[index - 1], existing[index]];
    const [withPrevious, withNext] = [sharedWords(name, previous?.name), sharedWords(name, next?.name)];
    if (next && withNext > withPrevious) return { offset: offsetBefore(envText, next.item), lines };
    return { offset: previous && withPrevious ? previous.item.end : envText.text.length, lines };
  });
}

function sortByKey<Item extends { key?: string }>(items: Item[]): { name: string; item: Item }[] {
  const named = items.map((item) => ({ name: sortName(item.key ?? ""), item }));
  return named.sort((one, other) => compareText(one.name, other.name));
}
