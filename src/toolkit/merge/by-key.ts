// A three-way merge by key, which keeps comments and order.

import { EnvText } from "../../core/edit/env-text";
import { remember } from "../../core/support/memo";
import { CommentCounts, mergeLines, withBlankAfter } from "./comments";
import { type ConflictCause, type MergedKey, mergeDefinitions } from "./definitions";
import type { EncryptedValues } from "./encrypted-values";
import { mergeOrder } from "./order";
import { replacedAndRemoved } from "./replacements";
import { conflictLines, END, eachSide, lineOf, nameOf, pickChanged, type Sides, type Version } from "./version";

export interface Conflict {
  /** Undefined for the comments at the end, and for the whole file. */
  key: string | undefined;
  cause: ConflictCause;
}

export interface Merged {
  /** It has git's markers around each conflict. */
  envText: EnvText;
  conflicts: Conflict[];
}

/** Undefined if the keys and comments cannot be put together without losing or repeating a line. */
export function mergeByKey(versions: Sides<Version>, values: EncryptedValues): Merged | undefined {
  const replacements = replacedAndRemoved(versions);
  const outcomes = new Map<string, MergedKey>();
  const mergeKey = (key: string): MergedKey => {
    const sides = eachSide(versions, (version) => version.definitionsOf(key));
    return mergeDefinitions(key, sides, values, replacements.has(key));
  };
  const comments = new CommentCounts(versions);
  const conflicts: Conflict[] = [];
  const lines: string[][] = [];
  /** The assignments that the result is meant to have, in order. */
  const expected: string[] = [];
  const used = new Map<string, number>();

  for (const id of blockOrder(versions, values)) {
    const key = nameOf(id);
    const outcome = remember(outcomes, key, mergeKey);
    const occurrence = Number.parseInt(id, 10);
    const isKept = key === END || occurrence <= (outcome.cause ? 1 : outcome.merged.length);

    const above = eachSide(versions, ({ linesAbove }) => linesAbove.get(id));
    // A side that removed a key which stays has no say about its comments.
    const mergedAbove = mergeLines(eachSide(above, (own) => own ?? (isKept ? above.base : undefined) ?? []));
    // The comments that one side removed along with a key are part of the conflict over that key.
    let removedWithKey: string[] = [];
    if (mergedAbove && !mergedAbove.some((line) => replacements.has(line))) {
      const kept = comments.take(mergedAbove);
      lines.push(isKept ? kept : withBlankAfter(kept));
      removedWithKey = mergedAbove.filter((line) => line.trim() && !kept.includes(line));
    } else {
      conflicts.push({ key: key === END ? undefined : key, cause: "comments differ" });
      lines.push(conflictLines(above.ours ?? [], above.theirs ?? []));
    }
    if (!isKept || key === END) continue;

    // The assignments of a repeated key keep their order, wherever their places have moved.
    const index = used.get(key) ?? 0;
    used.set(key, index + 1);
    const own = outcome.cause ? [...outcome.ours, ...outcome.theirs] : outcome.merged.slice(index, index + 1);
    for (const { written } of own) expected.push(`${key}=${written}`);
    if (outcome.cause) {
      const linesOf = (side: "ours" | "theirs"): string[] => [
        ...removedWithKey.filter((line) => above[side]?.includes(line)),
        ...outcome[side].map(lineOf),
      ];
      conflicts.push({ key, cause: outcome.cause });
      lines.push(conflictLines(linesOf("ours"), linesOf("theirs")));
    } else {
      lines.push(own.map(lineOf));
    }
  }

  const text = lines.flatMap((block) => block.map((line) => `${line}\n`)).join("");
  // A quote at the end of one value can pair up with one of the other side's.
  const read = new EnvText(text);
  const found = read.variables.map((variable) => `${variable.key}=${read.written(variable)}`);
  if (JSON.stringify(found) !== JSON.stringify(expected) || !comments.areRightIn(lines.flat())) return undefined;
  const texts = eachSide(versions, ({ source }) => source);
  const endsLine = pickChanged(eachSide(texts, (one) => /[\r\n]$|^$/.test(one.text))) || conflicts.length > 0;
  return { envText: inStyleOf(texts, endsLine ? text : text.slice(0, -1)), conflicts };
}

function blockOrder(versions: Sides<Version>, values: EncryptedValues): string[] {
  const { ours, theirs } = versions;
  const startsGroup = (id: string): boolean => Boolean((ours.linesAbove.get(id) ?? theirs.linesAbove.get(id))?.length);
  const ids = eachSide(versions, ({ linesAbove }) => [...linesAbove.keys()]);
  // A public key that one side put at the top stays there.
  const top = [ids.ours[0], ids.theirs[0]].filter((id): id is string => Boolean(id && values.ownerOf(nameOf(id))));
  return [...new Set([...top, ...mergeOrder(ids, startsGroup)])];
}

/** With our byte-order mark, and the line ends of the side that changed them. */
export function inStyleOf(texts: Sides<EnvText>, text: string): EnvText {
  const mark = String(texts.ours).startsWith("\ufeff") ? "\ufeff" : "";
  return new EnvText(mark + text.replaceAll("\n", pickChanged(eachSide(texts, ({ lineEnd }) => lineEnd))));
}
