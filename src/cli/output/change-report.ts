// Says what an edit did, or would do.
import { EnvText } from "../../core/edit/env-text";
import type { EditResult } from "../../core/safe-writes/files";
import { type ChangeSummary, changeVerb, countChanges, summarize } from "../../core/safe-writes/summary";
import { publicKeyOf } from "../../core/secrets/encryption/format";
import { encryptedVariables } from "../../core/secrets/encryption/values";
import { countsOf } from "../../core/support/groups";
import { MASK, printable } from "../../core/support/printable";
import { say } from "../../core/support/stderr";
import type { Entry } from "../../core/syntax/tokenizer";
import type { Arguments } from "../arguments/arguments";
import { changedLineNumbers, describeLines } from "./changed-line-numbers";
import { paint } from "./layout";
import { print, printJson, shortPath } from "./stdout";

/** With `isCheck`, nothing was written, and the report says which lines would change. */
export function reportEdits(results: EditResult[], args: Arguments, isCheck = false): 0 {
  const summaries = results.map((result) => ({
    ...summarize(result),
    lines: isCheck ? changedLineNumbers(result.before, result.after) : undefined,
  }));
  results.forEach(warnIfHalfEncrypted);
  if (args.isOn("json")) return printJson(summaries);
  for (const [index, summary] of summaries.entries()) {
    if (args.isOn("dryRun")) print(changedLines(results[index] as EditResult, args.isOn("reveal")));
    say(describeChange(summary, isCheck || args.isOn("dryRun"), summary.lines && describeLines(summary.lines)));
  }
  return 0;
}

/** Such a file looks safe to commit, but only the public key makes a write encrypt. */
function warnIfHalfEncrypted({ path, after, changed }: EditResult): void {
  const envText = new EnvText(after);
  if (!changed || path === "-" || publicKeyOf(envText) || !encryptedVariables(envText).length) return;
  const advice = "Put its DOTENV_PUBLIC_KEY line back, or run envtree decrypt.";
  say(`${shortPath(path)} has encrypted values but no public key, so new values are written in plain text. ${advice}`);
}

export function describeChange(summary: ChangeSummary, isDryRun = false, what = countChanges(summary)): string {
  const { path, changed, backup } = summary;
  const name = path === "-" ? "stdout" : shortPath(path);
  if (!changed) return `${name} is unchanged`;
  return `${changeVerb(summary, isDryRun)} ${name}: ${what}${backup ? `; the old file is ${shortPath(backup)}` : ""}`;
}

/** The lines that only one of the texts has. A line that moved is shown only if nothing else changed. */
export function changedLines({ before, after }: Pick<EditResult, "before" | "after">, reveal = false): string[] {
  const [old, changed] = [new EnvText(before), new EnvText(after)];
  const show = (envText: EnvText, entry: Entry, sign: string): string =>
    `${sign} ${entry.line}: ${reveal ? printable(envText.content(entry)) : masked(entry)}`;
  const compare = (identity: Identity): string[] => [
    ...onlyIn(old, changed, identity).map((entry) => paint("red", show(old, entry, "-"))),
    ...onlyIn(changed, old, identity).map((entry) => paint("green", show(changed, entry, "+"))),
  ];
  const lines = compare((envText, entry) => envText.content(entry));
  return lines.length ? lines : compare((envText, entry) => `${entry.line} ${envText.content(entry)}`);
}

type Identity = (envText: EnvText, entry: Entry) => string;

/** Each of the other's entries cancels one with the same identity. */
function onlyIn(envText: EnvText, other: EnvText, identity: Identity): Entry[] {
  const counts = countsOf(other.entries.map((entry) => identity(other, entry)));
  return envText.entries.filter((entry) => {
    const text = identity(envText, entry);
    const left = counts.get(text) ?? 0;
    counts.set(text, left - 1);
    return left <= 0 && entry.kind !== "blank";
  });
}

/** A comment may be an old secret, so it is masked too. */
function masked(entry: Entry): string {
  if (entry.kind === "variable" && !entry.isPasted) return `${entry.key}=${MASK}`;
  return entry.kind === "comment" ? `# ${MASK}` : MASK;
}
