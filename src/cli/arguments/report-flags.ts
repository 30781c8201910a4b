// The flags of the commands that report findings.
import { BASELINE_NAME, type BaselineOptions } from "../../integrations/workspace/baseline";
import { JSON_FLAG } from "../command";
import { type Arguments, type Flags, usageError } from "./arguments";

const FORMATS = ["text", "json", "github"] as const;
export type ReportFormat = (typeof FORMATS)[number];

/** For a command whose findings CI may want as annotations. */
export const FORMAT_FLAGS: Flags = { format: { value: "NAME", help: "text (default), json or github" }, ...JSON_FLAG };

export function formatFrom(args: Arguments): ReportFormat {
  const given = args.text("format") ?? (args.isOn("json") ? "json" : "text");
  const format = FORMATS.find((name) => name === given);
  if (!format) throw usageError(`--format takes one of: ${FORMATS.join(", ")}.`);
  return format;
}

export const BASELINE_FLAGS: Flags = {
  baseline: { value: "FILE", help: `the accepted findings (default: ${BASELINE_NAME} at the root)` },
  updateBaseline: { help: "accept today's findings, so that only new ones fail" },
};

export function baselineOptionsFrom(args: Arguments): BaselineOptions {
  const baseline = args.path("baseline");
  if (baseline === "-") throw usageError("--baseline takes a file, not -.");
  return { baseline, updateBaseline: args.isOn("updateBaseline") };
}
