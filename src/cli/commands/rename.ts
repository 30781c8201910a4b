import { renameKey } from "../../core/edit/operations/rename";
import { renameInsideEncrypted } from "../../core/loader/encrypted-edits";
import { say } from "../../core/support/stderr";
import type { Command } from "../command";
import { applyEdit, EDIT_FLAGS, OWNER_FLAG } from "../editing";
import { reportEdits } from "../output/change-report";
import { printHints, stillReferred, stillSet } from "../output/edit-hints";

export const command: Command = {
  summary: "rename a key, and the references to it in its file",
  usage: "FROM TO",
  operands: [2, 2],
  flags: { ...OWNER_FLAG, overwrite: { help: "replace a key that has the new name" }, ...EDIT_FLAGS },
  examples: ["envtree rename DB_PASS DB_PASSWORD --owner"],

  async run(args) {
    const [from = "", to = ""] = args.operands;
    const overwrite = args.isOn("overwrite");
    const closed: string[] = [];
    const results = await applyEdit(args, {
      keys: [from],
      written: () => [to],
      change: (envText, _, settings, file) => {
        if (from === to) return renameKey(envText, from, to);
        const renamed = renameKey(envText, from, to, overwrite, settings.expand);
        const inside = renameInsideEncrypted(file, renamed, [from, to], settings);
        closed.push(...inside.closed);
        return inside.envText;
      },
    });
    reportEdits(results, args);
    if (closed.length) {
      say(
        `could not look into the encrypted values of ${closed.join(", ")} for references to ${from}, as the private key is not here`,
      );
    }
    if (from !== to) printHints(results, args, stillReferred(from), stillSet(new Set([from])));
    return 0;
  },
};
