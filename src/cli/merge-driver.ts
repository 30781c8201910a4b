// `merge --base`: the three-way merge, which git can run as a merge driver.
import { EnvText } from "../core/edit/env-text";
import type { Settings } from "../core/resolve/options/settings";
import { summarize } from "../core/safe-writes/summary";
import { EnvtreeError } from "../core/support/errors";
import { printable } from "../core/support/printable";
import { say } from "../core/support/stderr";
import { decode } from "../core/syntax/decode";
import type { Conflict, Merged } from "../toolkit/merge/by-key";
import { mergeFilesByLines, writeLineMerge } from "../toolkit/merge/by-lines";
import type { ConflictCause } from "../toolkit/merge/definitions";
import { EncryptedValues } from "../toolkit/merge/encrypted-values";
import { type LineMerge, mergeThreeWay, wholeConflict } from "../toolkit/merge/merge";
import type { Sides } from "../toolkit/merge/version";
import { type Arguments, usageError } from "./arguments/arguments";
import { readInputText } from "./arguments/input";
import { settingsFrom } from "./arguments/resolver-flags";
import { applyEdit, type Edit } from "./editing";
import { reportEdits } from "./output/change-report";
import { printJson } from "./output/stdout";

const CAUSES: Record<ConflictCause, string> = {
  "both changed": "both sides changed its value.",
  "changed and removed": "one side changed it, and the other removed it.",
  "comments differ": "both sides changed a comment, or one removed what the other changed.",
  "cannot compare": "both sides changed its line, and without the private key the values cannot be compared.",
  "cannot carry": "it is encrypted for a key that the result no longer has. Set it anew.",
  "cannot combine": "it cannot be merged by key, and its lines do not go together.",
};

const KEY_OWNERS: Sides<string> = {
  base: "the key that the file had before the branches parted",
  ours: "the new key of our side (HEAD)",
  theirs: "the new key of their side",
};

export async function mergeFromBase(args: Arguments, base: string): Promise<number> {
  for (const flag of ["owner", "overwrite", "only", "except", "skipUnreadable"]) args.oneOf("base", flag);
  const [source, another] = args.operands;
  if (source === undefined || another !== undefined)
    throw usageError("--base takes one SOURCE, the other side's file.");
  const [ours, theirs] = [args.path("file"), args.toPath(source)];
  const isDriver =
    ours && ours !== "-" && !args.text("output") && !["dryRun", "json", "backup"].some((flag) => args.isOn(flag));
  const driverFiles = isDriver ? { base, ours, theirs } : undefined;
  try {
    return await merge(args, base, theirs, driverFiles);
  } catch (error) {
    // Git takes any failure for a conflict. Our side would stand alone without markers, and adding it would drop theirs.
    const merged = driverFiles && writeLineMerge(driverFiles);
    if (!merged) throw error;
    say(`${error instanceof EnvtreeError ? error.message : "the merge by key failed."} The file was merged by lines.`);
    return merged.isClean ? 0 : 1;
  }
}

/** `driverFiles` are given if the result only has to be left in our file, as for git. */
async function merge(
  args: Arguments,
  basePath: string,
  theirPath: string,
  driverFiles?: Sides<string>,
): Promise<number> {
  const { encoding } = settingsFrom(args);
  const base = new EnvText(await readInputText(basePath, encoding));
  const theirs = new EnvText(await readInputText(theirPath, encoding));

  let conflicts: Conflict[] = [];
  let isByLines = false;
  const change: Edit["change"] = (ours, _keys, settings, file) => {
    const fromGit = mergeFilesByLines({ base: basePath, ours: file, theirs: theirPath });
    const byLines = fromGit && { ...fromGit, envText: new EnvText(decode(fromGit.bytes, encoding).text) };
    const merged = mergeOrKeepBoth({ base, ours, theirs }, settings, byLines);
    conflicts = merged.conflicts;
    isByLines = merged.envText === byLines?.envText;
    // Git's result is written below as bytes, since the file may be in an encoding that we do not know.
    return driverFiles && isByLines ? ours : merged.envText;
  };
  // The merge encrypts what needs it, and keeps readable what both sides have committed so.
  const results = await applyEdit(args, { change, allowPlain: true });
  if (driverFiles && isByLines && !writeLineMerge(driverFiles)) throw new EnvtreeError("WRITE_FAILED", "git failed.");
  for (const { key, cause } of conflicts) say(`conflict in ${key ?? "the file"}: ${CAUSES[cause]}`);
  if (args.isOn("json")) printJson(results.map((result) => ({ ...summarize(result), conflicts })));
  // Git has its own report, and the name of its temporary file would only confuse.
  else if (args.isOn("dryRun") || args.isOn("backup")) reportEdits(results, args);
  return conflicts.length ? 1 : 0;
}

function mergeOrKeepBoth(texts: Sides<EnvText>, settings: Settings, byLines: LineMerge | undefined): Merged {
  try {
    const values = new EncryptedValues(texts, settings);
    const merged = mergeThreeWay(texts, values, byLines);
    if (values.bothChangedPublicKey)
      say("each side gave the file a new public key. The result has that of our side (HEAD).");
    for (const { side, publicKey } of merged.conflicts.length ? values.missingKeys : []) {
      const name = `${KEY_OWNERS[side]}, whose public key starts ${printable(publicKey.slice(0, 8))}`;
      say(`a private key is missing: ${name}. Put it in .env.keys, and merge again.`);
    }
    return merged;
  } catch (error) {
    if (!(error instanceof EnvtreeError)) throw error;
    say(error.message);
    return wholeConflict(texts);
  }
}
