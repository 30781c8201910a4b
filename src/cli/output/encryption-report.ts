import { abridged } from "../../core/support/abridge";
import { say } from "../../core/support/stderr";
import type { SecretFilesReport } from "../../toolkit/encrypt/options";
import type { Arguments } from "../arguments/arguments";
import { counted, printJson, shortPath } from "./stdout";

const MAX_LISTED = 8;

/** `verbs` are for what was done and for what would be: "encrypted" and "would encrypt". */
export function reportEncryption(
  report: SecretFilesReport,
  args: Arguments,
  verbs: [string, string],
  noun = "value",
): 0 {
  if (args.isOn("json")) return printJson(report);
  const isDryRun = args.isOn("dryRun") || args.isOn("check");
  for (const { path, changed, keys, newKey } of report.files) {
    const named = abridged(keys, MAX_LISTED);
    if (!changed) say(`${shortPath(path)} ${args.isOn("check") ? "has no value to encrypt" : "is unchanged"}`);
    else if (keys.length || newKey)
      say(`${verbs[isDryRun ? 1 : 0]} ${counted(keys.length, noun)} in ${shortPath(path)}${named && `: ${named}`}`);
    else if (!args.isOn("check")) say(`${isDryRun ? "would change" : "changed"} ${shortPath(path)}`);
    if (newKey)
      say(
        `its new private key ${isDryRun ? "would be" : "is"} ${newKey.name} in ${shortPath(newKey.file)}. Keep a copy of that file.`,
      );
  }
  if (!report.files.length) say("there is no file to work on");
  for (const note of report.notes)
    say(report.files.reduce((text, { path }) => text.replace(`${path}:`, () => `${shortPath(path)}:`), note));
  return 0;
}
