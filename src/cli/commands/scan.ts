import { printable } from "../../core/support/printable";
import { say } from "../../core/support/stderr";
import { scan } from "../../toolkit/scan/scan";
import { scanTurbo } from "../../toolkit/scan/turbo/scan-turbo";
import { type Arguments, usageError } from "../arguments/arguments";
import {
  BASELINE_FLAGS,
  baselineOptionsFrom,
  FORMAT_FLAGS,
  formatFrom,
  type ReportFormat,
} from "../arguments/report-flags";
import { optionsFrom } from "../arguments/resolver-flags";
import { type Command, WORKSPACE_FLAG } from "../command";
import { describeChange } from "../output/change-report";
import { wrapped } from "../output/layout";
import { ProgressLine } from "../output/progress";
import { turboAnnotations, turboChanges, turboText } from "../output/scan/turbo";
import { scanAsAnnotations, scanAsText, UNPARSED } from "../output/scan/variables";
import { print, printJson, shortPlace } from "../output/stdout";

export const command: Command = {
  summary: "find the variables that the source code reads",
  usage: "",
  operands: [0, 0],
  flags: {
    ...WORKSPACE_FLAG,
    write: { help: "add what is missing to the example, or to turbo.json" },
    dryRun: { help: "say what --write would do, and write nothing" },
    check: { help: "show only the findings, and exit 1 if something is missing" },
    turbo: { help: "hold turbo.json against them, in place of the example" },
    task: { value: "A,B", help: "the tasks for --turbo (default: build)" },
    ...BASELINE_FLAGS,
    ...FORMAT_FLAGS,
  },
  examples: [
    "envtree scan",
    "envtree scan --workspace --write",
    "envtree scan --turbo --write",
    "envtree scan --workspace --check --format github",
  ],

  run(args) {
    args.oneOf("write", "check");
    args.oneOf("write", "updateBaseline");
    args.oneOf("dryRun", "updateBaseline");
    const format = formatFrom(args);
    if (args.all("task").length && !args.isOn("turbo")) throw usageError("--task goes with --turbo.");
    if (args.list("task")?.length === 0) throw usageError("--task takes the name of a task.");
    const isSound = args.isOn("turbo") ? scanTasks(args, format) : scanSource(args, format);
    return args.isOn("check") && !isSound ? 1 : 0;
  },
};

function scanSource(args: Arguments, format: ReportFormat): boolean {
  const [workspace = false, write = false, dryRun = false] = ["workspace", "write", "dryRun"].map((name) =>
    args.isOn(name),
  );
  const progress = new ProgressLine();
  const report = scan({
    ...optionsFrom(args),
    ...baselineOptionsFrom(args),
    workspace,
    write,
    dryRun,
    onProgress: ({ name, done, total }) =>
      workspace && progress.show(`scanning ${done + 1}/${total}: ${printable(name)}`),
  });
  progress.clear();
  if (format !== "github") for (const place of report.unparsed) say(`${shortPlace(place)}: ${UNPARSED[place.reason]}`);
  const findingsOnly = Boolean(args.isOn("check") || args.isOn("updateBaseline"));
  if (format === "json") printJson(report);
  else if (format === "github") print(scanAsAnnotations(report));
  else print(scanAsText(report, { findingsOnly, isWritten: write && !dryRun }));
  for (const change of report.changes) {
    const lists = (["added", "updated"] as const).filter((name) => change[name].length);
    const keys = lists.flatMap((name) => wrapped(`${name}: ${change[name].join(", ")}`, "  "));
    say([describeChange(change, dryRun), ...keys].join("\n"));
  }
  return report.ok;
}

function scanTasks(args: Arguments, format: ReportFormat): boolean {
  const [workspace, write, dryRun] = ["workspace", "write", "dryRun"].map((name) => args.isOn(name));
  const report = scanTurbo({
    ...optionsFrom(args),
    ...baselineOptionsFrom(args),
    tasks: args.list("task"),
    workspace,
    write,
    dryRun,
  });
  for (const place of report.unparsed) say(`${shortPlace(place)}: ${UNPARSED[place.reason]}`);
  if (format === "json") printJson(report);
  else print(format === "github" ? turboAnnotations(report) : turboText(report, Boolean(write && !dryRun)));
  for (const message of turboChanges(report, Boolean(dryRun))) say(message);
  return report.ok;
}
