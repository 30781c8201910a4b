import { checkKey } from "../../core/edit/input";
import { removeKeys } from "../../core/edit/operations/assign";
import { ANY, type Command } from "../command";
import { applyEdit, EDIT_FLAGS, OWNER_FLAG } from "../editing";
import { reportEdits } from "../output/change-report";
import { printHints, stillSet } from "../output/edit-hints";

export const command: Command = {
  summary: "remove keys",
  usage: "KEY...",
  operands: [1, ANY],
  flags: { ...OWNER_FLAG, ...EDIT_FLAGS },
  examples: ["envtree unset OLD_TOKEN --owner --backup"],

  async run(args) {
    args.operands.forEach(checkKey);
    const results = await applyEdit(args, { keys: args.operands, change: removeKeys });
    reportEdits(results, args);
    printHints(results, args, stillSet(new Set(args.operands)));
    return 0;
  },
};
