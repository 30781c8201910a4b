// The plan of `envtree init`, for a person. It fits a screen or two, and `--json` has whatever is cut.
import path from "node:path";
import { abridged } from "../../core/support/abridge";
import { remember } from "../../core/support/memo";
import { printable } from "../../core/support/printable";
import type { InitReport, ScriptReport } from "../../toolkit/init/init";
import { differenceSize, type LoadDifference } from "../../toolkit/init/proof/proof";
import { paint, table, terminalWidth, wrapped } from "./layout";
import { counted, shortPath } from "./stdout";

const MOST_COLUMNS = 80;
/** Of the names in one list, and of the entries in one section. */
const MOST_NAMES = 3;
const MOST_ENTRIES = 6;

type Shown = (file: string) => string;

export function initReportLines(report: InitReport): string[] {
  const { root, packages, envFiles, examples, options, notes, ignoreLines, newExamples, scripts, changedFiles } =
    report;
  const shown: Shown = (file) => shortPath(file, root);
  const [left, translated] = [scripts.filter((script) => script.left), scripts.filter((script) => !script.left)];
  const place = packages.length ? `workspace of ${counted(packages.length, "package")}` : "package";
  const files = counted(changedFiles.length, "file");
  const outcome = report.written
    ? `Changed ${files}.`
    : `Nothing is written yet. envtree init --write changes ${files}.`;

  return [
    `${printable(root)}: ${report.packageManager} ${place}, ${counted(envFiles.length, ".env file")}, ${counted(examples.length, "example")}`,
    ...section(
      "Set-up",
      [
        options && paragraph(`package.json gets "envtree": ${JSON.stringify(options, null, 1).replace(/\s+/g, " ")}`),
        ignoreLines.length && paragraph(`.gitignore gets ${ignoreLines.join(", ")}`),
        ...report.turboAdditions.map(({ list, items }) => paragraph(`turbo.json gets ${items.join(", ")} in ${list}`)),
        newExamples.length && paragraph(`New, with keys and no values: ${newExamples.map(shown).join(", ")}`),
        ...notes.map((note) => paragraph(note)),
      ].map((lines) => lines || []),
    ),
    ...section("Scripts that move to envtree", [
      ...cut(scriptEntries(translated, shown)),
      whyNotShorter(translated, shown),
    ]),
    ...section("Scripts left as they are", cut(scriptEntries(left, shown))),
    ...section("To add yourself, for each framework", cut(adviceEntries(report.advice, shown))),
    ...section("Imports left as they are", importEntries(report.imports, shown)),
    "",
    ...(scripts.length ? paragraph(summaryOf(translated, left, report.modes), "", "") : []),
    changedFiles.length ? outcome : "There is nothing to change.",
    ...section(report.written || !changedFiles.length ? "Next, at the root" : "After that, at the root", [
      table(
        report.nextSteps.map(({ command, purpose }) => [printable(command), paint("dim", `# ${purpose}`)]),
        "  ",
      ),
    ]),
  ];
}

/** Each entry is a few lines that belong together. */
function section(title: string, entries: string[][]): string[] {
  return entries.flat().length ? ["", paint("bold", title), ...entries.flat()] : [];
}

function cut(entries: string[][]): string[][] {
  const more = entries.length - MOST_ENTRIES;
  return more > 0 ? [...entries.slice(0, MOST_ENTRIES), [`  and ${more} more, which --json lists`]] : entries;
}

function summaryOf(translated: ScriptReport[], left: ScriptReport[], modes: string[]): string {
  const walks = translated.some(({ changes }) => changes.some(({ after }) => !/ (?:-e|--path) /.test(after)));
  const sentences = [
    `${counted(translated.length, "script")} translated, ${left.length} left.`,
    translated.length && `Each translated script keeps its values in the modes ${modes.join(", ")}.`,
    walks &&
      "A command without -e also loads any .env, .env.local or file of its mode that a developer has in its package or above.",
    "--json lists every script, file and key.",
  ];
  return sentences.filter(Boolean).join(" ");
}

/** The scripts with the same outcome make one entry, whichever packages they are in. */
function scriptEntries(scripts: ScriptReport[], shown: Shown): string[][] {
  const byOutcome = new Map<string, Map<string, Set<string>>>();
  for (const script of scripts) {
    for (const outcome of outcomesOf(script, shown)) {
      const namesByFile = remember(byOutcome, outcome.join("\n"), () => new Map<string, Set<string>>());
      remember(namesByFile, script.file, () => new Set<string>()).add(script.name);
    }
  }
  return [...byOutcome].map(([outcome, namesByFile]) => {
    const places = [...namesByFile].map(
      ([file, names]) => `${placeOf(file, shown)} (${abridged([...names], MOST_NAMES)})`,
    );
    return [...paragraph(abridged(places, MOST_NAMES)), ...outcome.split("\n")];
  });
}

function outcomesOf({ changes, left }: ScriptReport, shown: Shown): string[][] {
  if (left) {
    const closest = left.difference ? ` At best, envtree would ${describe(left.difference, shown)}.` : "";
    return [paragraph(`Cause: ${left.reason}.${closest}`, "      ", "")];
  }
  return changes.map(({ before, after }) => [
    `      ${paint("red", `- ${printable(before)}`)}`,
    `      ${paint("green", `+ ${printable(after)}`)}`,
  ]);
}

function placeOf(file: string, shown: Shown): string {
  return shown(file)
    .replace(/[\\/]package\.json$/, "")
    .replace(/^package\.json$/, "the root");
}

/** Scripts mostly keep their flags for the same reason, so only the smallest difference is shown. */
function whyNotShorter(scripts: ScriptReport[], shown: Shown): string[] {
  const [example] = scripts
    .flatMap(({ name, file, changes }) => changes.flatMap(({ avoided }) => (avoided ? { name, file, avoided } : [])))
    .sort((one, other) => differenceSize(one.avoided) - differenceSize(other.avoided));
  if (!example) return [];
  const { name, file, avoided } = example;
  return paragraph(
    `Each flag is needed. With a shorter command, "${name}" in ${placeOf(file, shown)} would ${describe(avoided, shown)}.`,
    "  ",
    "",
  );
}

function adviceEntries(all: InitReport["advice"], shown: Shown): string[][] {
  const byAdvice = new Map<string, { tool: string; places: string[] }>();
  for (const { directory, tool, advice } of all) {
    const place = placeOf(path.join(directory, "package.json"), shown);
    remember(byAdvice, advice, () => ({ tool, places: [] })).places.push(place);
  }
  return [...byAdvice].map(([advice, { tool, places }]) => [
    ...paragraph(`${tool} in ${abridged(places, MOST_NAMES)}`),
    ...paragraph(advice, "      ", ""),
  ]);
}

function importEntries(imports: InitReport["imports"], shown: Shown): string[][] {
  const byModule = new Map<string, string[]>();
  for (const { file, line, module } of imports) remember(byModule, module, () => []).push(`${shown(file)}:${line}`);
  return [...byModule].map(([module, places]) => paragraph(`${module} in ${abridged(places, MOST_NAMES)}`));
}

function describe({ keys, unsure, added, lost, reordered, unset, stops }: LoadDifference, shown: Shown): string {
  const named = (names: string[]): string => abridged(names, MOST_NAMES);
  const effects = [
    added.length && `also load ${named(added.map(shown))}`,
    lost.length && `not load ${named(lost.map(shown))}`,
    reordered.length && `load ${named(reordered.map(shown))} in another order`,
    keys.length && `change ${keys.length > MOST_NAMES ? `${keys.length} keys` : named(keys)}`,
    unsure.length && `perhaps change ${named(unsure)}, where the old tool has rules of its own`,
    unset.length && `stop where ${named(unset)} is not set`,
    stops && "not stop in the same cases",
  ];
  return effects.filter(Boolean).join(", and ");
}

/** `hanging` is added to the indent of every line but the first. */
function paragraph(text: string, indent = "  ", hanging = "  "): string[] {
  const lines = wrapped(printable(text), indent, Math.min(terminalWidth(), MOST_COLUMNS) - hanging.length);
  return lines.map((line, at) => (at ? hanging + line : line));
}
