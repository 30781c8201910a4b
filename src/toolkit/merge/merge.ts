// The three-way merge. It must never do worse than git alone, so it merges by key only where that adds something.
import type { EnvText } from "../../core/edit/env-text";
import { isMarkedPlain } from "../../core/secrets/encryption/plain-marks";
import { findMisreading } from "../../core/syntax/misreadings";
import type { Entry } from "../../core/syntax/tokenizer";
import { inStyleOf, type Merged, mergeByKey } from "./by-key";
import { mergeDefinitions } from "./definitions";
import type { EncryptedValues } from "./encrypted-values";
import { renamedAndRemoved } from "./replacements";
import { type AssignmentParts, conflictLines, eachSide, type Sides, Version } from "./version";

/** What git alone makes of the three versions. */
export interface LineMerge {
  envText: EnvText;
  isClean: boolean;
}

/** `byLines` is undefined where git cannot merge the files, as for UTF-16. It is itself the result's text if it is chosen. */
export function mergeThreeWay(texts: Sides<EnvText>, values: EncryptedValues, byLines?: LineMerge): Merged {
  if (Object.values(texts).every(isPlainlyEnv)) {
    const versions = eachSide(texts, (text) => new Version(text));
    if (byLines?.isClean && hasRightValues(byLines.envText, versions, values)) return asMerged(byLines);
    const byKey = mergeByKey(versions, values);
    if (byKey) return byKey;
    if (byLines?.isClean) return wholeConflict(texts);
  }
  // Lines from versions with different public keys would give a file that no one key opens.
  return byLines && values.hasOnePublicKey ? asMerged(byLines) : wholeConflict(texts);
}

/** Both texts whole, for when they cannot be merged at all. A binary file stays ours, as git leaves it. */
export function wholeConflict(texts: Sides<EnvText>): Merged {
  const { ours, theirs } = eachSide(texts, ({ text }) =>
    text ? [text.replace(/\r\n?/g, "\n").replace(/\n$/, "")] : [],
  );
  const both = `${conflictLines(ours, theirs).join("\n")}\n`;
  return asMerged({ envText: both.includes("\0") ? texts.ours : inStyleOf(texts, both), isClean: false });
}

function asMerged({ envText, isClean }: LineMerge): Merged {
  return { envText, conflicts: isClean ? [] : [{ key: undefined, cause: "cannot combine" }] };
}

/**
 * Whether a text holds only comments and `KEY=value` lines that stand alone. Git also sends shell scripts and YAML here,
 * and in a criss-cross merge a base that has conflict markers of its own, which may be longer than the usual seven.
 */
function isPlainlyEnv(envText: EnvText): boolean {
  const { text } = envText;
  const standsAlone = (entry: Entry): boolean => {
    if (entry.kind !== "variable") return entry.kind !== "unknown";
    const misreading = findMisreading(text, entry);
    if (misreading && misreading.code !== "CUT_AT_HASH") return false;
    // dotenv also joins a word with an `=` on a later line, as in `fi` above `=======`.
    return /^.*=$/.test(text.slice(entry.start, entry.operatorEnd)) && !envText.written(entry).endsWith("\\");
  };
  return !/^<{7,} /m.test(text) && envText.entries.every(standsAlone);
}

/** Lines that git joins cleanly can still repeat a key, mix two public keys, or put `@plain` above another key. */
function hasRightValues(result: EnvText, versions: Sides<Version>, values: EncryptedValues): boolean {
  if (!isPlainlyEnv(result) || renamedAndRemoved(versions).size) return false;
  const merged = new Version(result);
  const valuesOf = (parts: AssignmentParts[]): string => JSON.stringify(parts.map(({ written, cut }) => written + cut));
  const { ours, theirs } = eachSide(versions, ({ source }) => source);
  return [...new Set([ours, theirs, result].flatMap(({ definitions }) => [...definitions.keys()]))].every((key) => {
    const sides = eachSide(versions, (version) => version.definitionsOf(key));
    const right = mergeDefinitions(key, sides, values);
    if (right.cause || valuesOf(right.merged) !== valuesOf(merged.definitionsOf(key))) return false;
    return !isMarkedPlain(result, key) || isMarkedPlain(ours, key) || isMarkedPlain(theirs, key);
  });
}
