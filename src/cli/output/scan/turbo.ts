// The report of `envtree scan --turbo`, as text or for GitHub Actions.

import { MARKER_PREFIX } from "../../../core/inherited/markers";
import { changeVerb } from "../../../core/safe-writes/summary";
import { PRIVATE_NAME } from "../../../core/secrets/encryption/format";
import { abridged } from "../../../core/support/abridge";
import { remember } from "../../../core/support/memo";
import { printable } from "../../../core/support/printable";
import type { TurboFinding } from "../../../toolkit/scan/turbo/findings";
import type { TurboReport } from "../../../toolkit/scan/turbo/scan-turbo";
import { type Annotation, githubAnnotations } from "../annotations";
import { baselineAnnotations, baselineLines } from "../baseline-report";
import { paint, wrapped } from "../layout";
import { counted, shortPath, shortPlace } from "../stdout";

function problemOf({ code, name, effect, excluded }: TurboFinding): string {
  if (code === "TURBO_UNUSED_KEY") return "Listed, but nothing in the repository reads them";
  const consequence =
    effect === "stripped" ? "stripped from the task" : "not hashed, so a change gives a stale cache hit";
  const use = name.startsWith(MARKER_PREFIX) ? "Needed from an outer envtree run" : "Read";
  const subject = {
    TURBO_MISSING_KEY: name.startsWith(PRIVATE_NAME) ? "Needed to decrypt a file, but" : `${use}, but`,
    TURBO_MISSING_MODE: "Chooses the mode, but is",
    TURBO_MISSING_INPUT: "May be loaded, but",
  };
  return `${subject[code]} ${consequence}${excluded ? ' (a "!" pattern excludes it)' : ""}`;
}

const headingOf = ({ package: name, task, file }: TurboFinding): string =>
  task ? printable(`${name}#${task}`) : shortPlace({ file });

/** A longer report is cut down, unless it is about one task. */
const MOST_LINES = 50;
const MOST_NAMES = 12;
const MOST_TASKS = 7;

export function turboText(report: TurboReport, isWritten: boolean): string[] {
  const fresh = report.findings.filter(({ accepted }) => !accepted);
  const sure = sectionsOf(fresh.filter(({ changesOutput }) => changesOutput));
  const unused = sectionsOf(fresh.filter(({ task }) => !task));
  const body = (isCut: boolean): string[] => {
    const mostNames = isCut ? MOST_NAMES : Number.POSITIVE_INFINITY;
    const part = (title: string, sections: ReportSection[]): string[] => {
      const shown = isCut ? sections.slice(0, MOST_TASKS) : sections;
      const others = sections.slice(shown.length).flatMap(({ headings }) => headings);
      const lines = [
        ...shown.flatMap((section) => sectionLines(section, mostNames)),
        ...(others.length ? wrapped(`Also in ${abridged(others, MOST_TASKS)}.`) : []),
      ];
      return sections.length
        ? [...(title ? [...wrapped(title), ""] : []), ...lines, ...(lines.at(-1) ? [""] : [])]
        : [];
    };
    return [
      ...part("These change what a task produces:", sure),
      ...possibleLines(fresh.filter(({ task, changesOutput }) => task && !changesOutput)),
      ...part("", unused),
      ...(isCut ? wrapped("For all of them, run this in one package, or add --json.") : []),
    ];
  };
  const whole = body(false);
  return [
    ...(whole.length > MOST_LINES && report.tasks.length > 1 ? body(true) : whole),
    ...baselineLines(report.baseline),
    ...summaryOf(report, isWritten).flatMap((line) => wrapped(line)),
  ];
}

/** Most of these never matter, so they are only counted. */
function possibleLines(findings: TurboFinding[]): string[] {
  if (!findings.length) return [];
  const names = counted(new Set(findings.map(({ name }) => name)).size, "name");
  const tasks = counted(new Set(findings.map(headingOf)).size, "task");
  const condition = "as when a build prerenders the code that reads a key";
  return [...wrapped(`Not shown: ${names} in ${tasks} that may matter, ${condition}. --json lists them.`), ""];
}

/** The tasks, or the files, that have the very same findings. */
interface ReportSection {
  headings: string[];
  problems: Map<string, string[]>;
}

function sectionsOf(findings: TurboFinding[]): ReportSection[] {
  const byHeading = new Map<string, ReportSection["problems"]>();
  for (const finding of findings) {
    const problems = remember(byHeading, headingOf(finding), () => new Map<string, string[]>());
    const names = remember(problems, problemOf(finding), () => []);
    if (!names.includes(printable(finding.name))) names.push(printable(finding.name));
  }
  const sections = new Map<string, ReportSection>();
  for (const [heading, problems] of byHeading)
    remember(sections, JSON.stringify([...problems]), () => ({ headings: [], problems })).headings.push(heading);
  return [...sections.values()];
}

function sectionLines({ headings, problems }: ReportSection, mostNames: number): string[] {
  return [
    ...wrapped(abridged(headings, mostNames)).map((line) => paint("bold", line)),
    ...[...problems].flatMap(([problem, names]) => [
      ...wrapped(`${problem}:`, "  "),
      ...wrapped(abridged(names, mostNames), "    "),
    ]),
    "",
  ];
}

function summaryOf({ findings, tasks }: TurboReport, isWritten: boolean): string[] {
  const fresh = findings.filter(({ accepted }) => !accepted);
  const gaps = fresh.filter(({ task }) => task);
  const count = (code: TurboFinding["code"]): number =>
    new Set(fresh.filter((one) => one.code === code).map(({ name }) => name)).size;
  const lacking = [
    count("TURBO_MISSING_KEY") && counted(count("TURBO_MISSING_KEY"), "key"),
    count("TURBO_MISSING_INPUT") && counted(count("TURBO_MISSING_INPUT"), "file"),
    count("TURBO_MISSING_MODE") && "the mode variable",
  ].filter(Boolean);
  if (!tasks.length) return ["No task was examined, as no package here has a script of that name. See --task."];
  const state = gaps.length
    ? `${isWritten ? "Was missing" : "Missing"} in ${new Set(gaps.map(headingOf)).size} of ${counted(tasks.length, "task")}: ${lacking.join(", ")}.`
    : `Nothing is missing in ${counted(tasks.length, "task")}.`;
  return [
    ...(gaps.some(({ excluded }) => excluded)
      ? ['--write leaves what a "!" pattern excludes. Narrow the pattern, or accept it with --update-baseline.']
      : []),
    ...(!isWritten && gaps.some(({ excluded }) => !excluded)
      ? ["Add what is missing with --write, or accept it for now with --update-baseline."]
      : []),
    state + (count("TURBO_UNUSED_KEY") ? ` Unused: ${counted(count("TURBO_UNUSED_KEY"), "listed key")}.` : ""),
  ];
}

export function turboAnnotations(report: TurboReport): string[] {
  const annotations = report.findings.flatMap((finding): Annotation | [] => {
    const { code, name, task, file, line, accepted, excluded } = finding;
    if (accepted) return [];
    if (!task)
      return {
        severity: "warning",
        code,
        file,
        line,
        message: `${name} is listed, but nothing in the repository reads it.`,
      };
    const advice = excluded ? "" : ` Run: envtree scan --turbo --task ${task} --write`;
    return {
      severity: "error",
      code,
      file,
      line,
      message: `${headingOf(finding)}: ${problemOf(finding)}: ${name}.${advice}`,
    };
  });
  return [
    ...githubAnnotations([...annotations, ...baselineAnnotations(report.baseline)]),
    ...summaryOf(report, false).slice(-1),
  ];
}

export function turboChanges({ changes }: TurboReport, isDryRun: boolean): string[] {
  return changes.map(({ path, created, additions }) => {
    const lists = additions.flatMap(({ task, list, items }) =>
      wrapped(printable(`${task ? `${task}.` : ""}${list}: ${items.join(", ")}`), "  "),
    );
    return [`${changeVerb({ created }, isDryRun)} ${shortPath(path)}`, ...lists].join("\n");
  });
}
