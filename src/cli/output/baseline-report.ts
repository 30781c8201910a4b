import { printable } from "../../core/support/printable";
import type { BaselineEntry, BaselineReport } from "../../integrations/workspace/baseline";
import type { Annotation } from "./annotations";
import { counted, shortPath } from "./stdout";

const STALE_LISTED = 10;

function describe({ code, key, file, package: directory, mode }: BaselineEntry): string {
  const parts = [code, key, file && shortPath(file), directory && `in ${shortPath(directory)}`, mode && `(${mode})`];
  return printable(parts.filter(Boolean).join(" "));
}

/** What the baseline did, for a text report. */
export function baselineLines(report: BaselineReport | undefined): string[] {
  if (!report) return [];
  const { file, accepted, stale, updated } = report;
  if (updated) return [`Recorded ${counted(accepted, "finding")} in ${shortPath(file)}.`];
  const lines = accepted ? [`${shortPath(file)} accepts ${counted(accepted, "finding")}.`] : [];
  if (!stale.length) return lines;
  return [
    ...lines,
    `Stale in ${shortPath(file)}, as they are no longer found. Remove them with --update-baseline:`,
    ...stale.slice(0, STALE_LISTED).map((entry) => `  ${describe(entry)}`),
    ...(stale.length > STALE_LISTED ? [`  and ${stale.length - STALE_LISTED} more`] : []),
  ];
}

/** The same as one notice, where there is something to do. */
export function baselineAnnotations(report: BaselineReport | undefined): Annotation[] {
  if (!report?.stale.length && !report?.updated) return [];
  return [{ severity: "notice", code: "BASELINE", message: baselineLines(report).join("\n") }];
}
