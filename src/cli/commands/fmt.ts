import { formatText } from "../../core/edit/operations/format";
import type { EditResult } from "../../core/safe-writes/files";
import { usageError } from "../arguments/arguments";
import { ANY, type Command } from "../command";
import { applyEdit, EDIT_FLAGS } from "../editing";
import { reportEdits } from "../output/change-report";

export const command: Command = {
  summary: "tidy a file, without changing what it loads to",
  usage: "[FILE...]",
  operands: [0, ANY],
  flags: {
    sort: { help: "sort the keys, with their comments" },
    group: { help: "gather keys under # PREFIX headings" },
    check: { help: "write nothing, and exit 1 if a file would change" },
    ...EDIT_FLAGS,
  },
  examples: ["envtree fmt --sort --group", "envtree fmt --check .env.example"],

  async run(args) {
    const files = [...args.operands, ...args.all("file")].map((name) => args.toPath(name));
    if (files.length > 1 && args.text("output")) throw usageError("--output takes one file's result.");
    const options = { sort: args.isOn("sort"), group: args.isOn("group") };
    const dryRun = args.isOn("check");
    const results: EditResult[] = [];
    for (const file of files.length ? files : [undefined]) {
      results.push(...(await applyEdit(args, { file, dryRun, change: (envText) => formatText(envText, options) })));
    }
    reportEdits(results, args, dryRun);
    return dryRun && results.some(({ changed }) => changed) ? 1 : 0;
  },
};
