import { check, checkCode } from "../../toolkit/check/check";
import { BASELINE_FLAGS, baselineOptionsFrom, FORMAT_FLAGS, formatFrom } from "../arguments/report-flags";
import { asUsage, optionsFrom } from "../arguments/resolver-flags";
import { type Command, WORKSPACE_FLAG } from "../command";
import { checkAsAnnotations, checkAsText } from "../output/check-report";
import { print, printJson } from "../output/stdout";

export const command: Command = {
  summary: "validate the environment against .env.example, and lint the files",
  usage: "",
  operands: [0, 0],
  flags: {
    ...WORKSPACE_FLAG,
    mode: { value: "A,B", help: "check in each of these modes" },
    strict: { help: "exit 1 on warnings too" },
    ignore: { value: "CODES", help: "turn these rules off" },
    fetch: { help: "fetch from the secret stores, and check those values too" },
    ...BASELINE_FLAGS,
    ...FORMAT_FLAGS,
  },
  examples: [
    "envtree check",
    "envtree check --workspace --mode development,production --format github",
    "envtree check --workspace --update-baseline",
  ],

  run(args) {
    const format = formatFrom(args);
    const report = check({
      ...optionsFrom(args),
      ...baselineOptionsFrom(args),
      workspace: args.isOn("workspace"),
      fetch: args.isOn("fetch"),
      modes: args.list("mode"),
      ignore: args.list("ignore")?.map((code) => asUsage(() => checkCode(code.toUpperCase()))),
    });
    if (format === "json") printJson(report);
    else print(format === "github" ? checkAsAnnotations(report) : checkAsText(report));
    return report.ok ? 0 : 1;
  },
};
