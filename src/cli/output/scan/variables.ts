// The report of `envtree scan`, as text or for GitHub Actions.
import { compareText } from "../../../core/edit/operations/key-order";
import { abridged } from "../../../core/support/abridge";
import { groupBy } from "../../../core/support/groups";
import { remember } from "../../../core/support/memo";
import { printable } from "../../../core/support/printable";
import { placeKey } from "../../../toolkit/scan/flow/read-log";
import { misnamedKeys } from "../../../toolkit/scan/misnamed";
import { UNDECLARED_KEY } from "../../../toolkit/scan/scan";
import type { ScannedVariable, ScanReport, UnparsedFile, UntracedRead } from "../../../toolkit/scan/scan-types";
import { type Annotation, githubAnnotations } from "../annotations";
import { baselineAnnotations, baselineLines } from "../baseline-report";
import { type Style, terminalWidth, wrapped } from "../layout";
import { counted, shortPlace } from "../stdout";
import { fittedTable } from "./fitted-table";

export interface View {
  /** Lists every finding, however many, and leaves out the keys that need no action. */
  findingsOnly: boolean;
  isWritten: boolean;
}

/** In the order of the table. */
const STYLES = {
  undeclared: "red",
  added: "green",
  unused: "yellow",
  accepted: "dim",
  declared: "dim",
  system: "dim",
} satisfies Record<string, Style>;

/** A table with more rows than this is cut down to what matters most. */
const MOST_ROWS = 40;
const MOST_UNDECLARED = 25;
const MOST_UNUSED = 8;
const MOST_PLACES = 5;

/** The room that the status, the place and the requirement or the package take at least. A name is cut only to leave them that. */
const BESIDE_NAME = 48;

type Label = keyof typeof STYLES;
const LABELS = Object.keys(STYLES) as Label[];

/** One key with one status, in all the packages that read it. */
interface Row extends ScannedVariable {
  label: Label;
  packages: string[];
}

/** These keys follow the application's, each group under its heading. */
const SECTIONS = [
  { group: "tooling", heading: "Read only by scripts and tools" },
  { group: "tests", heading: "Read only by tests" },
];

/** 0 for the main table. */
const sectionOf = ({ group }: Pick<ScannedVariable, "group">): number =>
  SECTIONS.findIndex((one) => one.group === group) + 1;
const isFinding = ({ label }: Row): boolean => label === "undeclared" || label === "added" || label === "unused";

function rowsOf(variables: ScannedVariable[], isWritten = false): Row[] {
  const labelOf = ({ status, accepted }: ScannedVariable): Label =>
    status === "undeclared" && isWritten ? "added" : accepted ? "accepted" : status;
  const members = groupBy(variables, (variable) => `${labelOf(variable)} ${variable.name}`);
  const rows = [...members.values()].map((unsorted): Row => {
    const rank = ({ group, required, via }: ScannedVariable): number =>
      sectionOf({ group }) * 4 + (required ? 0 : 2) + (via ? 1 : 0);
    const list = unsorted.toSorted((one, other) => rank(one) - rank(other));
    const [first] = list as [ScannedVariable];
    const uses = new Map(list.flatMap((one) => one.uses).map((use) => [placeKey(use), use]));
    return { ...first, label: labelOf(first), uses: [...uses.values()], packages: list.map((one) => one.package) };
  });
  // Among the undeclared keys, those that the program needs come first, and those that have a default last.
  const urgency = ({ label, required, default: fallback }: Row): number =>
    LABELS.indexOf(label) * 3 + (label !== "undeclared" || required ? 0 : fallback === undefined ? 1 : 2);
  return rows.sort(
    (one, other) =>
      sectionOf(one) - sectionOf(other) || urgency(one) - urgency(other) || compareText(one.name, other.name),
  );
}

const withMore = (first: string, count: number): string => (count > 1 ? `${first} +${count - 1}` : first);

export function scanAsText({ variables, untraced, unparsed, baseline }: ScanReport, view: View): string[] {
  const all = rowsOf(variables, view.isWritten);
  const isCut = !view.findingsOnly && all.length > MOST_ROWS;
  const shown = view.findingsOnly ? all.filter(isFinding) : isCut ? mostUrgent(all) : all;
  const hasSeveralPackages = new Set(variables.map((one) => one.package)).size > 1;
  const paragraphs = [
    misnamedLines(variables),
    tableOf(shown, view, hasSeveralPackages),
    isCut ? leftOut(all, shown).flatMap((line) => wrapped(line)) : [],
    untracedLines(untraced, view.findingsOnly ? untraced.length : MOST_PLACES),
    [
      ...baselineLines(baseline),
      ...[...adviceOn(all), totalsOf(all, untraced.length + unparsed.length > 0)].flatMap((line) => wrapped(line)),
    ],
  ];
  return paragraphs.filter(({ length }) => length).flatMap((lines, index) => (index ? ["", ...lines] : lines));
}

function misnamedLines(variables: ScannedVariable[]): string[] {
  const lines = misnamedKeys(variables).flatMap(({ undeclared, unused }) => {
    const [read, declared] = [shortPlace(undeclared.uses[0] ?? {}), shortPlace(unused.declaredAt ?? {})];
    return wrapped(
      `${read} reads ${printable(undeclared.name)}, but ${declared} has ${printable(unused.name)}`.trim(),
      "  ",
    );
  });
  return lines.length ? ["These may be one key under two names:", ...lines] : [];
}

function mostUrgent(rows: Row[]): Row[] {
  const findings = rows.filter(isFinding);
  if (findings.length <= MOST_UNDECLARED) return findings;
  const ofApp = findings.filter((row) => !sectionOf(row));
  return [
    ...ofApp.filter(({ label }) => label !== "unused").slice(0, MOST_UNDECLARED),
    ...ofApp.filter(({ label }) => label === "unused").slice(0, MOST_UNUSED),
  ];
}

/** A line for each kind of finding that the table lacks. */
function leftOut(all: Row[], shown: Row[]): string[] {
  const rest = all.filter((row) => isFinding(row) && !shown.includes(row));
  const kinds = new Map<string, string[]>();
  for (const row of rest) {
    const heading = SECTIONS[sectionOf(row) - 1]?.heading.toLowerCase();
    remember(kinds, heading ? `${row.label}, ${heading}` : `more ${row.label}`, () => []).push(printable(row.name));
  }
  return [
    ...[...kinds].map(([kind, names]) => `${names.length} ${kind}: ${abridged(names, 3)}`),
    rest.length ? "Add --check to list every finding, or --json for every key." : "Add --json to list every key.",
  ];
}

const UNTRACED: Record<UntracedRead["reason"], string> = {
  "computed-name": "reads a name that is only known when it runs",
  listed: "goes through all the variables",
  "passed-on": "gives the environment to code that scan cannot follow",
  "unknown-schema": "gives the environment to a schema that scan cannot read",
};

function untracedLines(untraced: UntracedRead[], most: number): string[] {
  if (!untraced.length) return [];
  return [
    `The source may read other variables, at ${counted(untraced.length, "place")}:`,
    ...untraced.slice(0, most).flatMap((one) => wrapped(`${shortPlace(one)} ${UNTRACED[one.reason]}`, "  ")),
    ...(untraced.length > most ? [`  and ${untraced.length - most} more, which --check lists`] : []),
  ];
}

function tableOf(rows: Row[], view: View, withPackage: boolean): string[] {
  const cells = (cellOf: (row: Row) => string | undefined): string[] => rows.map((row) => printable(cellOf(row) ?? ""));
  const place = ({ uses, declaredAt }: Row): string => withMore(shortPlace(uses[0] ?? declaredAt ?? {}), uses.length);
  const table = fittedTable([
    {
      title: "name",
      cells: cells(({ name }) => name),
      narrowest: Math.max(20, terminalWidth() - BESIDE_NAME),
      keeps: "ends",
    },
    { title: "status", cells: cells(({ label }) => label), styles: rows.map(({ label }) => STYLES[label]) },
    {
      title: "required",
      cells: cells(({ required }) => (required === true ? "yes" : required || "")),
      narrowest: 8,
      // A key is undeclared for one package and declared for another, so the package matters more.
      isOptional: withPackage,
    },
    { title: "where", cells: cells(place), narrowest: withPackage ? 18 : 24, keeps: "end" },
    {
      title: "package",
      cells: cells(({ packages }) => (withPackage ? withMore(packages[0] ?? "", packages.length) : "")),
      narrowest: 12,
      keeps: "end",
    },
    { title: "default", cells: cells((row) => row.default), narrowest: 10, isOptional: true },
    {
      title: "description",
      cells: cells(({ description }) => (view.findingsOnly ? "" : description)),
      narrowest: 24,
      isOptional: true,
    },
  ]);
  // The first line of the table holds the titles.
  return table.flatMap((line, index) => {
    const [previous, row] = [rows[index - 2], rows[index - 1]];
    const section = row && row.group !== previous?.group ? SECTIONS[sectionOf(row) - 1] : undefined;
    return section ? [...(previous ? [""] : []), `${section.heading}:`, line] : line;
  });
}

function adviceOn(rows: Row[]): string[] {
  const has = (wanted: Label): boolean => rows.some(({ label }) => label === wanted);
  return [
    ...(has("undeclared")
      ? ["Declare the undeclared keys with --write, or accept them for now with --update-baseline."]
      : []),
    ...(has("unused")
      ? ["Before you remove an unused key, make sure that no installed package reads it by itself."]
      : []),
  ];
}

function totalsOf(rows: Row[], hasGaps: boolean): string {
  if (!rows.length) return hasGaps ? "No variable was found by its name." : "The source reads no variables.";
  const count = (label: Label): number => rows.filter((row) => row.label === label).length;
  const undeclared = rows.filter(({ label }) => label === "undeclared");
  const details = [
    [undeclared.filter(({ required }) => required === true).length, "required"],
    [undeclared.filter(({ group }) => group === "tooling").length, "only in tooling"],
    [undeclared.filter(({ group }) => group === "tests").length, "only in tests"],
  ].flatMap(([number, words]) => (number ? `${number} ${words}` : []));
  const parts = LABELS.filter(count).map(
    (label) => `${count(label)} ${label}${label === "undeclared" && details.length ? ` (${details.join(", ")})` : ""}`,
  );
  return `${parts.join(", ")}.`;
}

export function scanAsAnnotations({ variables, unparsed, untraced, baseline }: ScanReport): string[] {
  const similar = new Map(misnamedKeys(variables).map(({ undeclared, unused }) => [undeclared.name, unused.name]));
  // GitHub shows only the first few annotations.
  const rows = rowsOf(variables).sort((one, other) => Number(similar.has(other.name)) - Number(similar.has(one.name)));
  const annotations = rows.flatMap(({ label, name, uses, packages, declaredAt }): Annotation | [] => {
    if (label === "unused") {
      const message = `${name} stands in no code or configuration. Remove it, unless an installed package reads it.`;
      return { severity: "warning", code: "UNUSED_KEY", message, ...declaredAt };
    }
    if (label !== "undeclared") return [];
    const readers = packages.length > 3 ? counted(packages.length, "package") : packages.join(", ");
    const remedy = similar.has(name) ? `Is it the unused ${similar.get(name)}?` : "Run: envtree scan --write";
    const message = `${name} is read by ${readers}, but no example declares it there. ${remedy}`;
    return { severity: "error", code: UNDECLARED_KEY, message, ...uses[0] };
  });
  const failures = unparsed.map(
    ({ reason, ...place }): Annotation => ({
      severity: "warning",
      code: "UNPARSED_FILE",
      message: UNPARSED[reason],
      ...place,
    }),
  );
  const notices = untraced.map(
    ({ reason, ...place }): Annotation => ({
      severity: "notice",
      code: "UNTRACED_READ",
      message: `This ${UNTRACED[reason]}.`,
      ...place,
    }),
  );
  return [
    ...githubAnnotations([...annotations, ...failures, ...notices, ...baselineAnnotations(baseline)]),
    totalsOf(rows, untraced.length + unparsed.length > 0),
  ];
}

export const UNPARSED: Record<UnparsedFile["reason"], string> = {
  syntax: "does not parse, so only its plain process.env.KEY reads were found.",
  size: "is larger than 2 MiB, so it was skipped. If it is a build's output, add it to .gitignore.",
  "import-chain": "has an import that passes through more than 100 files, so reads through that import were not found.",
};
