// `merge --base`: the three-way merge, which git can run as a merge driver.
import { EnvText } from "../core/edit/env-text";
import type { Settings } from "../core/resolve/options/settings";
import { summarize } from "../core/safe-writes/summary";
import { EnvtreeError } from "../core/support/errors";
import { say } from "../core/support/stderr";
import type { ConflictCause } from "../toolkit/merge/definitions";
import { EncryptedValues } from "../toolkit/merge/encrypted-values";
import { type Conflict, type Merged, mergeThreeWay, wholeConflict } from "../toolkit/merge/merge";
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
  "comments differ": "both sides changed a comment, or a line that is no assignment.",
  "cannot compare": "both sides changed its line, and without the private key the values cannot be compared.",
  "cannot carry":
    "it is encrypted for a key that the other side replaced or removed. Set it anew. If that side rotated, you can instead merge again with the old private key.",
  "cannot combine": "it cannot be merged by key, so both versions are kept whole.",
};

export async function mergeFromBase(args: Arguments, basePath: string): Promise<number> {
  for (const flag of ["owner", "overwrite", "only", "except", "skipUnreadable"]) args.oneOf("base", flag);
  const [source, another] = args.operands;
  if (source === undefined || another !== undefined)
    throw usageError("--base takes one SOURCE, the other side's file.");
  const { encoding } = settingsFrom(args);
  const base = new EnvText(await readInputText(basePath, encoding));
  const theirs = new EnvText(await readInputText(args.toPath(source), encoding));

  let conflicts: Conflict[] = [];
  const change: Edit["change"] = (ours, _keys, settings) => {
    const merged = mergeOrKeepBoth({ base, ours, theirs }, settings);
    conflicts = merged.conflicts;
    return merged.envText;
  };
  // The merge encrypts what needs it, and keeps readable what both sides have committed so.
  const results = await applyEdit(args, { change, allowPlain: true });
  for (const { key, cause } of conflicts) say(`conflict in ${key ?? "the file"}: ${CAUSES[cause]}`);
  if (args.isOn("json")) printJson(results.map((result) => ({ ...summarize(result), conflicts })));
  // Git has its own report, and the name of its temporary file would only confuse.
  else if (args.isOn("dryRun") || args.isOn("backup")) reportEdits(results, args);
  return conflicts.length ? 1 : 0;
}

/** A driver that only failed would leave our side without markers, and adding that would drop the other side's changes. */
function mergeOrKeepBoth(texts: Sides<EnvText>, settings: Settings): Merged {
  try {
    const values = new EncryptedValues(texts, settings);
    const merged = mergeThreeWay(texts, values);
    if (values.bothChangedPublicKey)
      say("each side gave the file a new public key. The result has that of our side (HEAD).");
    return merged;
  } catch (error) {
    if (!(error instanceof EnvtreeError)) throw error;
    say(error.message);
    return wholeConflict(texts);
  }
}
