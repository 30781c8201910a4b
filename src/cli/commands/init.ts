import { absolutePath } from "../../core/support/paths";
import { init } from "../../toolkit/init/init";
import { usageError } from "../arguments/arguments";
import { optionsFrom } from "../arguments/resolver-flags";
import { type Command, type CommandTable, JSON_FLAG } from "../command";
import { initReportLines } from "../output/init-report";
import { print, printJson } from "../output/stdout";

/** It takes the table, as a program that is named like a command needs `--` before it. */
export const initFor = (commands: CommandTable): Command => ({
  summary: "move a repository from dotenv-cli and similar tools to envtree",
  usage: "",
  operands: [0, 0],
  flags: { write: { help: "apply the plan, all of it or nothing" }, ...JSON_FLAG },
  examples: ["envtree init", "envtree init --write"],

  run(args) {
    const { cwd = "", debug: _debug, quiet: _quiet, ...others } = optionsFrom(args);
    if (Object.keys(others).length) {
      throw usageError('init takes no option but --cwd. Put yours under "envtree" in package.json, and it keeps them.');
    }
    const isCommandName = (word: string): boolean => Object.hasOwn(commands, word);
    const report = init({ cwd: absolutePath(cwd), write: args.isOn("write") ?? false, isCommandName });
    return args.isOn("json") ? printJson(report) : print(initReportLines(report));
  },
});
