// Encryption covers values only. This finds the other text of a file that may be a secret.
import type { EnvText } from "../../edit/env-text";
import { commentedKey } from "../../syntax/commented-keys";
import { cutText, findMisreading } from "../../syntax/misreadings";
import type { Entry, Variable } from "../../syntax/tokenizer";
import { valueIn } from "../../syntax/value";
import { liveSecretsIn } from "../values";
import { isCommentedSecret } from "./commented-secrets";
import { decodeValue, isEncrypted } from "./format";
import { hasPlainMark } from "./plain-marks";
import { staysPlain } from "./values";

export interface ReadableLine {
  line: number;
  /** The key that the line sets, or would set if it were not commented out. */
  key?: string;
  /** The readable part. It may be a secret, so it is only for comparing. */
  text: string;
  /** What is wrong and how to mend it, as whole sentences. */
  problem: string;
}

const CUT = "a # cuts this value, and the rest of it stays readable. Set the whole value with envtree set.";
const MALFORMED =
  "this value starts with encrypted:, but is not encrypted or is damaged. Set it again with envtree set.";
const COMMENTED = "this comment seems to hold a secret. Remove it or, if it is none, end the line with # @plain.";
const NO_ASSIGNMENT = "this line is not an assignment, so it stays readable. Put it in a quoted value, or remove it.";

export function readableLines(envText: EnvText): ReadableLine[] {
  return envText.entries.flatMap((entry) => {
    const found = entry.kind === "variable" ? inAssignment(envText, entry) : inOtherLine(envText, entry);
    return found ? { line: entry.line, ...found } : [];
  });
}

/** Those that an edit has added. */
export function newReadableLines(before: EnvText, after: EnvText): ReadableLine[] {
  return readableLines(after).filter(({ text }) => !before.text.includes(text));
}

type ReadablePart = Omit<ReadableLine, "line"> | undefined;

function inAssignment(envText: EnvText, variable: Variable): ReadablePart {
  const { key, isPasted } = variable;
  if (isPasted) return { text: key, problem: NO_ASSIGNMENT };
  const value = valueIn(envText.text, variable);
  if (isEncrypted(envText.text, variable) && typeof decodeValue(value) === "string")
    return { key, text: value, problem: MALFORMED };
  const text = envText.text.slice(variable.valueEnd, variable.end).trim();
  if (!text || staysPlain(envText, key)) return undefined;
  if (cutText(envText.text, variable)) return { key, text, problem: CUT };
  return commentHoldsSecret(envText, text) ? { key, text, problem: COMMENTED } : undefined;
}

function inOtherLine(envText: EnvText, entry: Entry): ReadablePart {
  const text = envText.content(entry).trim();
  if (entry.kind === "comment") {
    return commentHoldsSecret(envText, text) ? { key: commentedKey(text), text, problem: COMMENTED } : undefined;
  }
  const isConflictMarker = /^([<=>|])\1{6,}(?: |$)/.test(text);
  return !isConflictMarker && findMisreading(envText.text, entry) ? { text, problem: NO_ASSIGNMENT } : undefined;
}

function commentHoldsSecret(envText: EnvText, comment: string): boolean {
  // A commented-out value of a key that is encrypted now is probably its old secret, so less evidence is enough.
  const isEncryptedNow = (key: string): boolean => envText.definitions.has(key) && !staysPlain(envText, key);
  return (!hasPlainMark(comment) && liveSecretsIn(comment).length > 0) || isCommentedSecret(comment, isEncryptedNow);
}
