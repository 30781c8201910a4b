import { findLeaks } from "../../toolkit/leaks/find-leaks";
import { BASELINE_FLAGS, baselineOptionsFrom, FORMAT_FLAGS, formatFrom } from "../arguments/report-flags";
import { optionsFrom } from "../arguments/resolver-flags";
import { ANY, type Command } from "../command";
import { leaksAsAnnotations, leaksAsText } from "../output/leak-report";
import { ProgressLine } from "../output/progress";
import { print, printJson } from "../output/stdout";

const PROGRESS_INTERVAL = 100;

export const command: Command = {
  summary: "look for your real secrets in commits and builds",
  usage: "[PATH...]",
  operands: [0, ANY],
  flags: {
    staged: { help: "search what the next commit would hold" },
    fetch: { help: "look for the secrets in your secret stores too" },
    ...FORMAT_FLAGS,
    ...BASELINE_FLAGS,
  },
  examples: ["envtree find-leaks", "envtree find-leaks --staged", "envtree find-leaks .next/static"],

  run(args) {
    const format = formatFrom(args);
    const progress = new ProgressLine(PROGRESS_INTERVAL);
    const paths = args.operands.map((operand) => args.toPath(operand));
    const report = findLeaks({
      ...optionsFrom(args),
      ...baselineOptionsFrom(args),
      paths,
      staged: args.isOn("staged"),
      fetch: args.isOn("fetch"),
      onProgress: ({ done, total }) => progress.show(`searching ${done + 1}/${total}`),
    });
    progress.clear();
    if (format === "json") printJson(report);
    else print(format === "github" ? leaksAsAnnotations(report) : leaksAsText(report));
    return report.ok ? 0 : 1;
  },
};
