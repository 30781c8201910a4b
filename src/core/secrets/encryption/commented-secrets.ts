// Assignments that are commented out, such as `# OLD_TOKEN=...`. They load nothing, but anyone can read them.
import { continuationLines } from "../../edit/comments";
import { EnvText } from "../../edit/env-text";
import { commentedKey, readsAsSentence } from "../../syntax/commented-keys";
import type { Expand } from "../../syntax/quote";
import type { Entry } from "../../syntax/tokenizer";
import { valueIn } from "../../syntax/value";
import { DISTINCT_LENGTH, looksSecret } from "../classify";
import { looksOrdinary } from "../ordinary";
import { liveSecretsIn, PLACEHOLDER } from "../values";
import { hasPlainMark } from "./plain-marks";
import { encryptFor, plaintextOf, plainVariables } from "./values";

/** Dots or `<NAME>` anywhere in it, or nothing but a reference. */
const STANDS_FOR_A_VALUE = /\.{3}|…|<[\w -]+>|^\$\{?\w+\}?$/;

/** Whether a comment is an assignment of what may be a secret. For a suspect key, any value counts that is not an ordinary setting. */
export function isCommentedSecret(comment: string, isSuspect: (key: string) => boolean): boolean {
  if (!commentedKey(comment) || readsAsSentence(comment) || hasPlainMark(comment)) return false;
  const assignment = uncommented(comment);
  return plainVariables(assignment).some((variable) => {
    const { key } = variable;
    const value = valueIn(assignment.text, variable);
    if (liveSecretsIn(value).length) return true;
    if (PLACEHOLDER.test(value) || STANDS_FOR_A_VALUE.test(value)) return false;
    return looksSecret(key, value) || (isSuspect(key) && value.length >= DISTINCT_LENGTH && !looksOrdinary(key, value));
  });
}

/** Encrypts those that an edit added, as `sync` adds keys commented out. Each works once its `#` is removed. */
export function encryptCommentedSecrets(before: EnvText, after: EnvText, expand: Expand): EnvText {
  const continuations = continuationLines(after);
  const known = new Set(before.entries.map((entry) => before.content(entry).trim()));
  const { entries } = after;
  const edits = entries.flatMap((entry, index) => {
    if (entry.kind !== "comment" || continuations.has(entry) || known.has(after.content(entry).trim())) return [];
    let last: Entry = entry;
    for (let next = entries[++index]; next && continuations.has(next); next = entries[++index]) last = next;
    const end = after.contentEnd(last);
    const comment = after.text.slice(entry.start, end);
    if (!isCommentedSecret(comment, () => true)) return [];
    const assignment = uncommented(comment);
    return assignment.variables.slice(0, 1).map((variable) => {
      const ciphertext = encryptFor(after, plaintextOf(assignment.written(variable), expand), variable.quote);
      const [head, tail] = [assignment.text.slice(0, variable.valueStart), assignment.text.slice(variable.valueEnd)];
      // Encrypting half of a value that a `#` cuts would hide that the rest is readable.
      return { start: entry.start, end, text: tail.startsWith("#") ? comment : `# ${head}${ciphertext}${tail}` };
    });
  });
  return after.edit(edits);
}

function uncommented(comment: string): EnvText {
  return new EnvText(comment.replace(/^[#\s]+/, "").replace(/(?<=[\r\n])[ \t]*#+ ?/g, ""));
}
