// Says what an edit did, or would do.
import { Source } from "../edit/source";
import { printable } from "../printable";
import { say } from "../resolve/report";
import type { EditResult } from "../store/files";
import { type ChangeSummary, countChanges, summarize } from "../store/summary";
import type { Entry } from "../syntax/scan";
import type { Arguments } from "./arguments";
import { paint } from "./layout";
import { MASK, print, printJson, shortPath } from "./output";

export function reportEdits(results: EditResult[], args: Arguments, isCheck = false): 0 {
  const summaries = results.map(summarize);
  if (args.isOn("json")) return printJson(summaries);
  for (const [index, summary] of summaries.entries()) {
    if (args.isOn("dryRun")) print(changedLines(results[index] as EditResult, args.isOn("reveal")));
    say(describeChange(summary, isCheck || args.isOn("dryRun")));
  }
  return 0;
}

export function describeChange(summary: ChangeSummary, isDryRun = false): string {
  const { path, changed, created, backup } = summary;
  const name = path === "-" ? "stdout" : shortPath(path);
  if (!changed) return `${name} is unchanged`;
  const verb = isDryRun ? `would ${created ? "create" : "change"}` : created ? "created" : "changed";
  return `${verb} ${name}: ${countChanges(summary)}${backup ? `; the old file is ${shortPath(backup)}` : ""}`;
}

/** The lines that only one of the texts has. A line that merely moved is in both. */
export function changedLines({ before, after }: Pick<EditResult, "before" | "after">, reveal = false): string[] {
  const [old, changed] = [new Source(before), new Source(after)];
  const onlyIn = (source: Source, other: Source, sign: string): string[] => {
    const counts = new Map<string, number>();
    for (const entry of other.entries) counts.set(other.content(entry), (counts.get(other.content(entry)) ?? 0) + 1);
    return source.entries.flatMap((entry) => {
      const text = source.content(entry);
      const left = counts.get(text) ?? 0;
      counts.set(text, left - 1);
      return left > 0 || entry.kind === "blank"
        ? []
        : `${sign} ${entry.line}: ${reveal ? printable(text) : masked(entry)}`;
    });
  };
  return [
    ...onlyIn(old, changed, "-").map((line) => paint("red", line)),
    ...onlyIn(changed, old, "+").map((line) => paint("green", line)),
  ];
}

/** A comment may be an old secret, so it is masked too. */
function masked(entry: Entry): string {
  return entry.kind === "variable" ? `${entry.key}=${MASK}` : entry.kind === "comment" ? `# ${MASK}` : MASK;
}
