import { renameKey } from "../../core/edit/operations/rename";
import { say } from "../../core/support/stderr";
import { renameInsideEncrypted } from "../../toolkit/rename/encrypted-references";
import { placesNaming, type Renaming, renameInWorkspace } from "../../toolkit/rename/rename";
import type { Arguments } from "../arguments/arguments";
import { optionsFrom, settingsFrom } from "../arguments/resolver-flags";
import type { Command } from "../command";
import { applyEdit, EDIT_FLAGS, OWNER_FLAG, writeOptions } from "../editing";
import { reportEdits } from "../output/change-report";
import { printHints, stillReferred, stillSet } from "../output/edit-hints";
import { shortPlace } from "../output/stdout";

export const command: Command = {
  summary: "rename a key, and the references to it",
  usage: "FROM TO",
  operands: [2, 2],
  flags: {
    ...OWNER_FLAG,
    workspace: { help: "in every .env file and example of the workspace" },
    overwrite: { help: "replace a key that has the new name" },
    ...EDIT_FLAGS,
  },
  examples: ["envtree rename DB_PASS DB_PASSWORD --owner", "envtree rename DB_PASS DB_PASSWORD --workspace"],

  async run(args) {
    const [from = "", to = ""] = args.operands;
    const overwrite = args.isOn("overwrite");
    if (args.isOn("workspace")) return renameAll(args, { from, to, overwrite });
    const undecrypted: string[] = [];
    const results = await applyEdit(args, {
      keys: [from],
      written: () => [to],
      change: (envText, _, settings, file) => {
        if (from === to) return renameKey(envText, from, to);
        const renamed = renameKey(envText, from, to, overwrite, settings.expand);
        const inside = renameInsideEncrypted(file, renamed, [from, to], settings);
        undecrypted.push(...inside.undecrypted);
        return inside.envText;
      },
    });
    reportEdits(results, args);
    if (undecrypted.length) {
      say(
        `could not look into the encrypted values of ${undecrypted.join(", ")} for references to ${from}, as the private key is not here`,
      );
    }
    if (from !== to) printHints(results, args, stillReferred(from), stillSet(new Set([from])));
    return 0;
  },
};

function renameAll(args: Arguments, renaming: Renaming): 0 {
  for (const flag of ["file", "owner", "output"]) args.oneOf("workspace", flag);
  const settings = settingsFrom(args);
  // First, so that a file which cannot be read does not make a finished rename look failed.
  const places = renaming.from === renaming.to ? [] : placesNaming(renaming.from, settings);
  reportEdits(renameInWorkspace(renaming, optionsFrom(args), writeOptions(args, settings)), args);
  if (places.length)
    say([`these lines still have ${renaming.from}:`, ...places.map((place) => shortPlace(place))].join("\n  "));
  return 0;
}
