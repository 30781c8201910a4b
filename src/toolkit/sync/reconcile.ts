// What a sync does to a target's text. No file is touched here.

import { commentText } from "../../core/edit/comments";
import { deletion, EnvText, type TextEdit } from "../../core/edit/env-text";
import { removeKeys } from "../../core/edit/operations/assign";
import { formatText } from "../../core/edit/operations/format";
import { copyOf, mergeTexts } from "../../core/edit/operations/merge";
import { isPublicKeyName } from "../../core/secrets/encryption/format";
import { EnvtreeError } from "../../core/support/errors";
import type { Entry, Variable } from "../../core/syntax/tokenizer";
import { parseComment } from "../contract/annotations";
import { blocksByKey, commentLinesOf, type KeyBlock } from "./key-blocks";
import { addByNeighbours, addCommentedOut, type KeyCopier } from "./missing-keys";

export interface SyncSteps {
  /** The values to set over the target. */
  overrides?: EnvText;
  comments?: boolean;
  /** Comment lines that the sources once had, and which may therefore be replaced. */
  formerComments?: readonly string[];
  commented?: boolean;
  group?: boolean;
  prune?: boolean;
  toExample?: boolean;
  /** The keys that are not to be added, as another file has them. */
  declaredElsewhere?: ReadonlySet<string>;
}

/** `target` is undefined for a file that is not there. It has several sources when packages share it through links. */
export function reconcile(target: EnvText | undefined, sources: EnvText[], steps: SyncSteps): EnvText {
  const { overrides, comments, commented, group, prune, toExample, declaredElsewhere, formerComments = [] } = steps;
  let result = target ?? new EnvText(commented || toExample || declaredElsewhere?.size ? "" : String(sources[0]));
  if (prune) result = withoutUnknownKeys(result, sources, overrides);
  const copy: KeyCopier = (source, variable) =>
    declaredElsewhere?.has(variable.key) ? undefined : (toExample ? bareKey : copyOf)(source, variable);
  for (const source of sources) result = (commented ? addCommentedOut : addByNeighbours)(result, source, copy);
  if (overrides) result = mergeTexts(result, overrides, { overwrite: true });
  const arrange = (text: EnvText): EnvText => (group ? formatText(text, { sort: true, group: true }) : text);
  if (!comments) return arrange(result);
  // Sorting decides which comments a repeated key has, and new comments need their spacing.
  const copied = new Set([...formerComments, ...sources.flatMap(commentLinesOf)]);
  return arrange(sources.reduceRight((text, source) => refreshComments(text, source, copied), arrange(result)));
}

/** A key that a source has commented out is a known, optional one. */
function withoutUnknownKeys(target: EnvText, sources: EnvText[], overrides: EnvText | undefined): EnvText {
  const known = sources.map((source) => blocksByKey(source));
  if (known.some(({ size }) => !size)) {
    throw new EnvtreeError("INVALID_OPTION", "its source has no keys, so pruning would empty it. Check the source.");
  }
  const isUnknown = (key: string): boolean =>
    !isPublicKeyName(key) && !overrides?.definitions.has(key) && !known.some((keys) => keys.has(key));
  return removeKeys(target, [...target.definitions.keys()].filter(isUnknown));
}

/** Whether a key may be a pasted secret. An example is committed, so `name==` or a long, random-looking name is enough. */
export function mayBePasted(source: EnvText, variable: Variable): boolean {
  const written = source.written(variable);
  const isMixed = /^(?=.*\d)(?=.*[a-z])(?=.*[A-Z])[^_.]{16,}$/.test(variable.key);
  return written === "=" || (!written && isMixed) || variable.isPasted;
}

/** Not even comments go to an example: people keep old passwords in them. */
const bareKey: KeyCopier = (source, variable) =>
  mayBePasted(source, variable) || isPublicKeyName(variable.key) ? undefined : { key: variable.key, value: "" };

/** A key's own comments. One word in capitals is a heading, such as grouping writes. */
function proseOf(source: EnvText, block: KeyBlock): Entry[] {
  return block.prose.filter((entry) => !/^# [A-Z\d.-]+$/.test(source.content(entry).trim()));
}

export function proseText(source: EnvText, block: KeyBlock | undefined): string {
  const lines = block ? proseOf(source, block) : [];
  return lines.map((entry) => `${source.content(entry).trim()}\n`).join("");
}

function isOnlyAnnotations(line: string): boolean {
  const { prose, constraints, faults } = parseComment(commentText(line));
  // A default is a value, and may be the person's only copy of it.
  return !prose && !faults.length && Object.keys(constraints).length > 0 && constraints.default === undefined;
}

/** Replaces only lines that came from a source, and only above keys for which the source has comments. */
function refreshComments(target: EnvText, source: EnvText, copied: ReadonlySet<string>): EnvText {
  const theirs = blocksByKey(source);
  const lineOf = (entry: Entry): string => target.content(entry).trim();
  const edits = [...blocksByKey(target).values()].flatMap((block): TextEdit[] => {
    const wanted = proseText(source, theirs.get(block.key));
    const prose = proseOf(target, block);
    const old = prose.filter((entry) => copied.has(lineOf(entry)) || isOnlyAnnotations(lineOf(entry)));
    if (!wanted || wanted === old.map((entry) => `${lineOf(entry)}\n`).join("")) return [];
    const start = (old[0] ?? prose[0])?.start ?? block.prose.at(-1)?.end ?? block.start;
    return [{ start, end: start, text: target.withOwnLineEnds(wanted) }, ...old.map(deletion)];
  });
  return target.edit(edits);
}
