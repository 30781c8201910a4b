// The `# @plain` comment, which keeps a key's value readable in an encrypted file.
import { commentsAbove, inlineComment } from "../../edit/comments";
import { deletion, type EnvText, type TextEdit } from "../../edit/env-text";
import { commentedKey } from "../../syntax/commented-keys";
import { cutText } from "../../syntax/misreadings";
import type { Entry, Variable } from "../../syntax/tokenizer";

const MARK = "@plain";
const MARK_AS_WORD = /(?<=^|[\s#])@plain(?!\S)/;

export function hasPlainMark(comment: string): boolean {
  return MARK_AS_WORD.test(comment);
}

/** Whether `@plain` stands in the comment after one of the key's values, or in the comments directly above one. */
export function isMarkedPlain(envText: EnvText, key: string): boolean {
  return (
    envText.text.includes(MARK) &&
    envText
      .definitionsOf(key)
      .some((variable) => isMarkedInline(envText, variable) || marksAbove(envText, variable).length > 0)
  );
}

/** The mark goes after the value, so that it is moved and removed with its line. */
export function markPlain(envText: EnvText, keys: Iterable<string>): EnvText {
  const edits = [...new Set(keys)].flatMap((key): TextEdit | [] => {
    const variable = envText.definitions.get(key);
    if (!variable || isMarkedPlain(envText, key)) return [];
    const hasComment = inlineComment(envText, variable) !== undefined && !cutText(envText.text, variable);
    const end = envText.contentEnd(variable);
    return { start: end, end, text: hasComment ? ` ${MARK}` : ` # ${MARK}` };
  });
  return envText.edit(edits);
}

/**
 * Comments stay when their key is removed, so a mark can come to stand above another key, which may hold a secret.
 * This takes out each mark that an edit has left so.
 */
export function withoutStrayMarks(before: EnvText, after: EnvText): EnvText {
  const marks = before.entries.filter((entry) => entry.kind === "comment" && hasPlainMark(before.content(entry)));
  const isRemoved = ({ key }: Variable): boolean => !after.definitions.has(key);
  const owned = new Set(
    before.variables.flatMap((variable) => (isRemoved(variable) ? [] : marksAbove(before, variable))),
  );
  const ownerless = new Set(marks.filter((mark) => !owned.has(mark)).map((mark) => before.content(mark)));
  // A renamed key is known by its value, and keeps its mark.
  const markedValues = before.variables
    .filter((variable) => isRemoved(variable) && isMarkedPlain(before, variable.key))
    .map((variable) => before.written(variable));
  const stray = after.variables
    .filter((variable) => !isMarkedPlain(before, variable.key) && !markedValues.includes(after.written(variable)))
    .flatMap((variable) => marksAbove(after, variable))
    .filter((mark) => ownerless.has(after.content(mark)));
  return after.edit(stray.map(deletion));
}

function isMarkedInline(envText: EnvText, variable: Variable): boolean {
  return hasPlainMark(inlineComment(envText, variable) ?? "");
}

/** A mark on or above a key that is commented out belongs to that key. */
function marksAbove(envText: EnvText, variable: Variable): Entry[] {
  const above = commentsAbove(envText, variable);
  const own = above.slice(above.findLastIndex((entry) => commentedKey(envText.content(entry))) + 1);
  return own.filter((entry) => hasPlainMark(envText.content(entry)));
}
