import { BASELINE_NAME, type BaselineOptions } from "../../integrations/workspace/baseline";
import { type Arguments, type Flags, usageError } from "./arguments";

export const BASELINE_FLAGS: Flags = {
  baseline: { value: "FILE", help: `the accepted findings (default: ${BASELINE_NAME} at the root)` },
  updateBaseline: { help: "accept today's findings, so that only new ones fail" },
};

export function baselineOptionsFrom(args: Arguments): BaselineOptions {
  const baseline = args.path("baseline");
  if (baseline === "-") throw usageError("--baseline takes a file, not -.");
  return { baseline, updateBaseline: args.isOn("updateBaseline") };
}
