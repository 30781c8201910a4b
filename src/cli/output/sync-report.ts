// Says what a sync did, in a screen or two however many files it had.
import path from "node:path";
import { abridged } from "../../core/support/abridge";
import type { Diagnostic } from "../../core/support/diagnostics";
import { printWarning, say } from "../../core/support/stderr";
import type { SyncDetails, SyncResult, SyncRun } from "../../toolkit/sync/sync";
import type { Arguments } from "../arguments/arguments";
import { changedLines, describeChange } from "./change-report";
import { counted, print, shortPath } from "./stdout";

const MOST_FILES = 10;
const MOST_KEYS = 12;
const MOST_WARNINGS_OF_A_CODE = 3;

/** Prints the first warnings of each code as they come, and counts the rest. */
export class FewWarnings {
  readonly #counts = new Map<string, number>();

  constructor(private readonly showsAll = false) {}

  say(diagnostic: Diagnostic): void {
    const count = (this.#counts.get(diagnostic.code) ?? 0) + 1;
    if (!this.showsAll) this.#counts.set(diagnostic.code, count);
    if (count <= MOST_WARNINGS_OF_A_CODE) printWarning(diagnostic);
  }

  sayRest(): void {
    for (const [code, count] of this.#counts) {
      const rest = count - MOST_WARNINGS_OF_A_CODE;
      if (rest > 0) say(`${counted(rest, `more ${code} warning`)}. With --json, all are printed.`);
    }
  }
}

export function showSync({ report, details }: SyncRun, args: Arguments): void {
  const files = report.files.map((result, index) => ({ result, details: details[index] as SyncDetails }));
  // A file that was left alone has had its warning.
  const unchanged = files.filter(({ result, details }) => !result.changed && !result.lacking && !details.isNotCreated);
  const changed = files
    .filter(({ result }) => result.changed)
    .sort((one, other) => rankOf(one.result) - rankOf(other.result));
  const isLong = changed.length + unchanged.length > MOST_FILES;
  // A dry run is asked for in order to see every change.
  const most = args.isOn("dryRun") ? changed.length : MOST_FILES;
  for (const { result, details } of [...changed.slice(0, most), ...(isLong ? [] : unchanged)])
    showFile(result, details, args);
  const rest = changed.slice(most).map(({ result }) => result);
  if (rest.length) {
    const ignored = rest.filter(({ ignoredIn }) => ignoredIn).length;
    const verb = args.isOn("check") ? "would change" : "changed";
    const names = abridged(
      rest.map((result) => shortPath(result.path)),
      3,
    );
    say(
      `${verb} ${counted(rest.length, "more file")}: ${names}. --json lists each.${ignored ? `\n  git: ${ignored} of them ${args.isOn("check") ? "would get" : "got"} a line in the .gitignore beside it` : ""}`,
    );
  }
  if (isLong && unchanged.length)
    say(`${counted(unchanged.length, "file")} ${unchanged.length > 1 ? "are" : "is"} unchanged`);
  const notCreated = details.filter(({ isNotCreated }) => isNotCreated).map(({ edit }) => shortPath(edit.path));
  if (notCreated.length) say(`not created, as there is no value to write: ${abridged(notCreated, 3)}`);
  const unneeded = new Set(details.flatMap((one) => one.unneeded));
  if (unneeded.size)
    say(
      `the program runs from committed files, so sync sets no value for ${counted(unneeded.size, "key")} that the source does not require. To copy the example's values, use --no-commented.`,
    );
}

/** What was lost or replaced matters most, then any change to a file that was there. */
function rankOf({ created, updated, removed }: SyncResult): number {
  return created ? 2 : updated.length + removed.length ? 0 : 1;
}

function showFile(result: SyncResult, { edit, sources, generated, unneeded }: SyncDetails, args: Arguments): void {
  const { added, updated, removed, commentedOut = [], ignoredIn } = result;
  if (args.isOn("dryRun")) print(changedLines(edit, args.isOn("reveal")));
  const blanks = commentedOut.filter((key) => !unneeded.includes(key));
  const usual = [".env", ".env.example"].map((name) => path.join(path.dirname(result.path), name));
  const isObvious = args.text("from") || [result.path, ...sources].every((file) => usual.includes(file));
  const isPreview = args.isOn("dryRun") || args.isOn("check");
  // A new file has the keys of its source, so a few of a long list would tell nothing.
  const isPlainCopy = result.created && !isPreview && added.length > MOST_KEYS;
  const listed = (title: string, names: string[], most = MOST_KEYS): string[] =>
    names.length ? [`${title}: ${abridged(names, most)}${names.length > most ? " (see --json)" : ""}`] : [];
  const lines = [
    describeChange(result, isPreview),
    ...listed("from", isObvious ? [] : sources.map((file) => shortPath(file))),
    ...listed("added", isPlainCopy ? [] : added),
    ...listed("updated", updated),
    ...listed("removed", removed, removed.length),
    ...listed("generated", generated, generated.length),
    ...listed("commented out", unneeded, MOST_KEYS / 2),
    ...listed("commented out, as a blank would hide another value or fail a schema", blanks, MOST_KEYS / 2),
    ...(ignoredIn
      ? [`git did not ignore it, so a line ${isPreview ? "would be" : "was"} added to ${shortPath(ignoredIn)}`]
      : []),
  ];
  say(lines.join("\n  "));
}
