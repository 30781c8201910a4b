// Adds the keys that a target lacks.

import { commentOut, commentsAbove, firstIndex } from "../../core/edit/comments";
import type { EnvText } from "../../core/edit/env-text";
import { type Assignment, assign, assignmentLine } from "../../core/edit/operations/assign";
import { insertions } from "../../core/edit/operations/place";
import { rewrittenForms } from "../../core/syntax/quote";
import type { Entry, Variable } from "../../core/syntax/tokenizer";
import { blocksByKey, type KeyBlock, keyBlocksIn, presentIn } from "./key-blocks";

const SECTION = "envtree sync";

/** A key of the source. */
interface SourceKey {
  /** Counts the blank lines before it. */
  paragraph: number;
  block: KeyBlock;
  /** Where the target has it. */
  present?: KeyBlock;
  /** How to add it, if the target does not have it. */
  missing?: Assignment;
}

export type KeyCopier = (source: EnvText, variable: Variable) => Assignment | undefined;

/** In the source's order. */
function sourceKeys(target: EnvText, source: EnvText, copy: KeyCopier): SourceKey[] {
  const inTarget = presentIn(target, source);
  const blocks = keyBlocksIn(source);
  const inSource = blocksByKey(source, blocks);
  const blanks = source.entries.filter((entry) => entry.kind === "blank");
  const listed: SourceKey[] = [];
  for (const block of blocks) {
    const present = inTarget.get(block.key);
    const variable = source.definitions.get(block.key);
    const missing = !present && variable && inSource.get(block.key) === block ? copy(source, variable) : undefined;
    if (variable && missing?.above?.length) {
      // The comments may run on from a commented-out key that the target already has.
      const from = listed.at(-1)?.block.end ?? 0;
      missing.above = missing.above.slice(firstIndex(commentsAbove(source, variable), ({ start }) => start >= from));
    }
    const paragraph = firstIndex(blanks, (blank) => blank.start > block.start);
    if (present || missing) listed.push({ paragraph, block, present, missing });
  }
  return listed;
}

/** Each goes after the key before it in the source, unless a blank line ties it to the key after it. */
export function addByNeighbours(target: EnvText, source: EnvText, copy: KeyCopier): EnvText {
  const assignments: Assignment[] = [];
  let previous: SourceKey | undefined;
  let waiting: SourceKey[] = [];
  const placeWaiting = (next?: SourceKey): void => {
    const joinsNext = ({ paragraph }: SourceKey): boolean =>
      next !== undefined && (!previous || (paragraph === next.paragraph && paragraph !== previous.paragraph));
    const afterPrevious = waiting.filter((item) => !joinsNext(item));
    const beforeNext = waiting.filter(joinsNext);
    placeAfter(target, afterPrevious, previous);
    if (next) placeBefore(target, beforeNext, next);
    for (const { missing } of waiting) assignments.push(missing as Assignment);
    [previous, waiting] = [next, []];
  };
  for (const item of sourceKeys(target, source, copy)) {
    if (item.present) placeWaiting(item);
    else waiting.push(item);
  }
  placeWaiting();
  return assign(target, assignments);
}

function placeAfter(target: EnvText, items: SourceKey[], anchor: SourceKey | undefined): void {
  const offset = anchor?.present?.end ?? target.text.length;
  const isAfterText = (target.entries.at(-1)?.kind ?? "blank") !== "blank";
  const following: Entry | undefined = target.entries[firstIndex(target.entries, ({ start }) => start >= offset)];
  const last = items.at(-1);
  place(items, offset, anchor ? anchor.paragraph !== items[0]?.paragraph : isAfterText);
  if (last?.missing && last.paragraph !== anchor?.paragraph && following && following.kind !== "blank") {
    last.missing.below = [""];
  }
}

function placeBefore(target: EnvText, items: SourceKey[], anchor: SourceKey): void {
  const [first, last] = [items[0], items.at(-1)];
  if (!first?.missing || !last?.missing) return;
  const { start, prose } = anchor.present as KeyBlock;
  // A heading that the target already has must not be written a second time.
  const heading = first.missing.above ?? [];
  const isShared =
    first.paragraph === anchor.paragraph &&
    !anchor.block.prose.length &&
    prose[0]?.start === start &&
    heading.length > 0 &&
    heading.every((line, index) => prose[index] && target.content(prose[index]) === line);
  if (isShared) first.missing.above = [];
  place(items, isShared ? (prose[heading.length - 1] as Entry).end : start, false);
  if (last.paragraph !== anchor.paragraph) last.missing.below = [""];
}

/** Keeps the blank lines that the source has between them. */
function place(items: SourceKey[], offset: number, startsParagraph: boolean): void {
  for (const [index, { missing, paragraph }] of items.entries()) {
    const gap = (index ? paragraph !== items[index - 1]?.paragraph : startsParagraph) ? [""] : [];
    Object.assign(missing as Assignment, { offset, above: [...gap, ...(missing?.above ?? [])] });
  }
}

export function addCommentedOut(target: EnvText, source: EnvText, copy: KeyCopier): EnvText {
  const lines = sourceKeys(target, source, copy).flatMap(({ missing }) => {
    if (!missing) return [];
    const written = source.written(source.definitions.get(missing.key) as Variable);
    // A quote that is left open, or follows a backslash, would take in the keys after it.
    const [form = written] = rewrittenForms(written);
    const gap = /\\['"`]$/.test(form) ? [""] : [];
    return [...(missing.above ?? []), commentOut(assignmentLine(missing, form)), ...gap];
  });
  return lines.length ? target.edit(insertions(target, [{ lines, at: { section: SECTION } }])) : target;
}
