import { abridged } from "../../core/support/abridge";
import { groupBy } from "../../core/support/groups";
import { printable } from "../../core/support/printable";
import type { CheckProblem, CheckReport, CheckResult } from "../../toolkit/check/check";
import type { Rule } from "../../toolkit/check/rule";
import { RULES } from "../../toolkit/check/rule-list";
import { githubAnnotations } from "./annotations";
import { baselineAnnotations, baselineLines } from "./baseline-report";
import { paint, table, wrapped } from "./layout";
import { counted, shortPath, shortPlace } from "./stdout";

const NAMED = 3;
/** More packages than this share rows, so that the findings stay on the screen. */
const MOST_ROWS = 10;

const modesOf = (items: { mode: string }[]): string[] => [...new Set(items.map(({ mode }) => mode))];

export function checkAsText({ problems, results, contracts, notes = [], baseline }: CheckReport): string[] {
  const modes = modesOf(results);
  const linesOf = (found: CheckProblem): string[] => [
    [labelOf(found), shortPlace(found), paint("dim", `[${found.code}]`)].filter(Boolean).join(" "),
    ...fitted(printable(found.message), "  "),
    ...(results.length > 1 ? fitted(`in ${affectedBy(found, modes)}`, "  ").map((line) => paint("dim", line)) : []),
  ];
  const { shown, rest } = selectFindings(problems, (found) => linesOf(found).length);
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const summary = verdict({ errors, warnings: problems.length - errors });
  const shownNotes =
    notes.length > NAMED
      ? [...notes.slice(0, NAMED), `--json has ${counted(notes.length - NAMED, "more note")}.`]
      : notes;
  const blocks = [
    shown.flatMap(linesOf),
    rest.length ? ["Not shown, and listed by --json:", ...rest.flatMap((kind) => fitted(countOf(kind), "  "))] : [],
    results.length > 1 ? grid(results, modes) : [],
    [
      ...shownNotes.flatMap((note) => fitted(printable(note))),
      ...baselineLines(baseline).flatMap((line) => fitted(line)),
    ],
    [contracts.length ? summary : `${summary} (lint only: no .env.example)`],
  ];
  return blocks.filter((block) => block.length).flatMap((block, index) => (index ? ["", ...block] : block));
}

const labelOf = ({ severity }: CheckProblem): string => paint(severity === "error" ? "red" : "yellow", severity);

/** A pipe or a log gets each message on one line, so that it can be searched. */
function fitted(text: string, indent = ""): string[] {
  return process.stdout.isTTY || process.env.COLUMNS ? wrapped(text, indent) : [indent + text];
}

/** For findings of one code and severity. */
function countOf(kind: CheckProblem[]): string {
  const [{ severity, code } = { severity: "", code: "" }] = kind;
  const names = new Set(kind.flatMap(({ key, file }) => key ?? (file ? shortPath(file) : [])));
  return printable(
    `${counted(kind.length, `${code} ${severity}`)}${names.size ? `: ${abridged([...names], NAMED)}` : ""}`,
  );
}

function affectedBy({ affects }: CheckProblem, allModes: string[]): string {
  const names = [...new Set(affects.map(({ name }) => name))];
  const modes = modesOf(affects);
  return printable(abridged(names, NAMED) + (modes.length < allModes.length ? ` (${modes.join(", ")})` : ""));
}

function verdict({ errors, warnings }: Pick<CheckResult, "errors" | "warnings">): string {
  const counts = [errors && counted(errors, "error"), warnings && counted(warnings, "warning")]
    .filter(Boolean)
    .join(", ");
  return errors ? paint("red", `✘ ${counts}`) : warnings ? paint("yellow", `! ${counts}`) : paint("green", "✔ ok");
}

function grid(results: CheckResult[], modes: string[]): string[] {
  const all: CheckResult[][] = [...groupBy(results, ({ directory }) => directory).values()];
  const total = (ofPackage: CheckResult[], kind: "errors" | "warnings"): number =>
    ofPackage.reduce((sum, result) => sum + result[kind], 0);
  const failing = all.filter((one) => total(one, "errors"));
  const warned = all.filter((one) => !total(one, "errors") && total(one, "warnings"));
  const clean = all.length - failing.length - warned.length;
  const heading = ["package", ...modes].map((title) => paint("bold", printable(title)));
  const cellsOf = (ofPackage: CheckResult[] = []): string[] =>
    modes.map((mode) =>
      ofPackage
        .filter((result) => result.mode === mode)
        .map(verdict)
        .join(),
    );
  if (all.length > MOST_ROWS && new Set(all.map((one) => cellsOf(one).join())).size === 1)
    return table([heading, [`all ${all.length}`, ...cellsOf(all[0])]]);
  const listed = all.length > MOST_ROWS ? [...failing, ...warned].slice(0, MOST_ROWS) : all;
  const rows = listed.map((ofPackage) => [printable(ofPackage[0]?.name ?? ""), ...cellsOf(ofPackage)]);
  const unlisted = (some: CheckResult[][]): number => some.filter((one) => !listed.includes(one)).length;
  if (unlisted(failing)) rows.push([`${unlisted(failing)} more`, paint("red", "✘ errors")]);
  if (unlisted(warned)) rows.push([`${unlisted(warned)} more`, paint("yellow", "! warnings")]);
  const ok = modes.map(() => verdict({ errors: 0, warnings: 0 }));
  if (clean && listed !== all) rows.push([`the other ${clean}`, ...ok]);
  return table([heading, ...rows]);
}

export function checkAsAnnotations({ problems, results, notes = [], baseline }: CheckReport): string[] {
  const modes = modesOf(results);
  return githubAnnotations([
    ...problems.map((found) =>
      results.length > 1 ? { ...found, message: `${found.message} In ${affectedBy(found, modes)}.` } : found,
    ),
    ...notes.map((message) => ({ severity: "notice" as const, code: "EXAMPLE", message })),
    ...baselineAnnotations(baseline),
  ]);
}

const CONCERNS = new Map(RULES.map(({ code, concerns }: Rule) => [code, concerns]));
/** The findings get this many lines, which leaves room on two small screens for the table and the counts. */
const LINES = 30;
/** In a long report, more of one kind than this tell nothing new. */
const MOST_OF_A_KIND = 3;

/** Errors come before warnings. Among each, secrets come first and matters of tidiness last. */
function rankOf({ severity, code }: CheckProblem): number {
  const concern = CONCERNS.get(code);
  return (severity === "error" ? 0 : 3) + (concern === "secrets" ? 0 : concern === "tidiness" ? 2 : 1);
}

/** `rest` has one list for each code and severity. */
function selectFindings(
  problems: CheckProblem[],
  linesOf: (found: CheckProblem) => number,
): { shown: CheckProblem[]; rest: CheckProblem[][] } {
  const ordered = problems.toSorted((one, other) => rankOf(one) - rankOf(other));
  if (ordered.reduce((sum, found) => sum + linesOf(found), 0) <= LINES) return { shown: ordered, rest: [] };
  const kinds = groupBy(ordered, ({ severity, code }) => `${severity} ${code}`);
  // One of each kind goes first, so that a flood of one kind does not hide another.
  const firsts = [...kinds.values()].flatMap((kind) => kind.slice(0, 1));
  const seconds = [...kinds.values()].flatMap((kind) => kind.slice(1, MOST_OF_A_KIND));
  const shown = new Set<CheckProblem>();
  let room = LINES - kinds.size;
  for (const found of [...firsts, ...seconds]) {
    room -= linesOf(found);
    if (room >= 0 || !shown.size) shown.add(found);
  }
  const rest = [...kinds.values()].map((kind) => kind.filter((found) => !shown.has(found)));
  return { shown: ordered.filter((found) => shown.has(found)), rest: rest.filter(({ length }) => length) };
}
