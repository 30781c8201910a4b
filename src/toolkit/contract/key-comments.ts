// Which comments of an example belong to which key.
import { commentsAbove, commentText, continuationLines, isPlainComment } from "../../core/edit/comments";
import type { EnvText } from "../../core/edit/env-text";
import { commentedKey, keyDeclaredBy, readsAsSentence } from "../../core/syntax/commented-keys";
import type { Entry, Variable } from "../../core/syntax/tokenizer";
import { parseComment } from "./annotations";

/** The comments above a key, after any other key that is commented out: those before that one are its own. */
export function ownComments(envText: EnvText, variable: Variable): Entry[] {
  const above = commentsAbove(envText, variable);
  const isOtherKey = (entry: Entry): boolean => {
    const line = envText.content(entry);
    return (commentedKey(line) ?? variable.key) !== variable.key && !readsAsSentence(line);
  };
  return above.slice(above.findLastIndex(isOtherKey) + 1);
}

/** A key that an example declares by a line such as `# PORT=80`. */
export interface CommentedKey {
  key: string;
  entry: Entry;
  /** The comment lines above it that are its own. */
  comments: Entry[];
  /** The comment after its value. */
  inline: string | undefined;
}

const INLINE_COMMENT = /^[^=]*=\s*(?:"[^"]*"|'[^']*'|`[^`]*`|[^#]*?)\s+#(.*)$/;

/** In the order of the file, repeats and keys that are also set included. */
export function commentedKeys(envText: EnvText): CommentedKey[] {
  const found: CommentedKey[] = [];
  let continuations: Set<Entry> | undefined;
  let comments: Entry[] = [];
  for (const entry of envText.entries) {
    if (!isPlainComment(envText, entry)) {
      comments = [];
      continue;
    }
    const line = envText.content(entry);
    const key = commentedKey(line);
    if (key) continuations ??= continuationLines(envText);
    if (continuations?.has(entry)) continue;
    if (key && keyDeclaredBy(line)) {
      found.push({ key, entry, comments, inline: INLINE_COMMENT.exec(line)?.[1]?.trim() });
      comments = [];
    } else {
      comments.push(entry);
    }
  }
  return found;
}

/** The lines that hold annotations and nothing else, but stand above no key, commented out or not. */
export function strayAnnotations(envText: EnvText): Entry[] {
  const stray: Entry[] = [];
  let waiting: Entry[] = [];
  for (const entry of envText.entries) {
    if (!isPlainComment(envText, entry)) {
      if (entry.kind !== "variable") for (const line of waiting) stray.push(line);
      waiting = [];
    } else if (commentedKey(envText.content(entry))) {
      waiting = [];
    } else {
      waiting.push(entry);
    }
  }
  return [...stray, ...waiting].filter((entry) => {
    const { prose, constraints } = parseComment(commentText(envText.content(entry)));
    return !prose && Object.keys(constraints).length > 0;
  });
}
