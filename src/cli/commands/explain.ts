import { type Evaluation, evaluate } from "../../core/resolve/evaluate";
import { filesOnlyInMainCheckout, mainWorktreeAdvice } from "../../core/resolve/git/main-worktree-hint";
import { isStrict } from "../../core/resolve/options/deployed-modes";
import { reportOrThrow } from "../../core/resolve/report";
import { unloadedFiles } from "../../core/resolve/unloaded-files";
import { printable } from "../../core/support/printable";
import { printWarning, say } from "../../core/support/stderr";
import { didYouMean } from "../../core/support/suggest";
import { APP_FALLBACKS, vitePriorities } from "../../integrations/adapters/app-settings";
import { type Arguments, usageError } from "../arguments/arguments";
import { optionsFrom, settingsFrom } from "../arguments/resolver-flags";
import { type Command, JSON_FLAG, REVEAL_FLAG } from "../command";
import { configWithVitePlugin, noteOnVitePlugin, notesOn } from "../output/explain/notes";
import { ResolutionView } from "../output/explain/resolution-view";
import { whyWithheld } from "../output/explain/withheld";
import { print, printJson, shortPath, shortPlace } from "../output/stdout";

export const command: Command = {
  summary: "show which files were loaded, and why a key has its value",
  usage: "[KEY] [--workspace | --mode A,B]",
  operands: [0, 1],
  flags: {
    workspace: { help: "show which package gets which key" },
    mode: { value: "A,B", help: "with several modes, show them side by side" },
    ...REVEAL_FLAG,
    ...JSON_FLAG,
  },
  examples: [
    "envtree explain",
    "envtree explain DATABASE_URL --reveal",
    "envtree explain --workspace --mode production",
    "envtree explain --mode development,staging,production",
  ],

  run(args) {
    const [key] = args.operands;
    const modes = modesFrom(args);
    if (modes.length || args.isOn("workspace")) return explainTable(key, args, modes);
    // Nothing is thrown before the report, as a broken tree is when people need it most.
    const evaluation = evaluate(settingsFrom(args));
    const view = new ResolutionView(evaluation, args.isOn("reveal"));
    const explanation = key === undefined ? undefined : view.explain(key);
    const notes = [...(key && explanation ? notesOn(key, evaluation) : []), ...notesOnPlugin(evaluation, args, key)];
    if (key !== undefined && !explanation)
      say([whyWithheld(key, evaluation) ?? notSet(key, evaluation), ...notes].join(" "));
    else if (args.isOn("json")) printJson({ ...(explanation ?? view.toJson()), notes });
    else print([...(explanation ? view.details(explanation) : view.overview()), ...paragraphs(notes)]);
    const inMainCheckout = filesOnlyInMainCheckout(evaluation.settings).map((file) => shortPath(file));
    if (inMainCheckout.length) say(mainWorktreeAdvice(inMainCheckout));
    reportOrThrow(evaluation, printWarning);
    return (key !== undefined && !explanation) || evaluation.fileErrors.length ? 1 : 0;
  },
};

/** Empty unless several are named. Of a repeated flag the last counts, as in every command. */
function modesFrom(args: Arguments): string[] {
  const list = args.text("mode") ?? "";
  // PowerShell hands `a,b` on as `a b`.
  if (!/[, ]/.test(list.trim())) return [];
  for (const flag of ["workspace", "reveal"]) if (args.isOn(flag)) throw usageError(`--${flag} takes one mode.`);
  return [...new Set(list.split(/[, ]/).filter(Boolean))];
}

/** Packages or modes side by side. `modes` is empty for packages. */
async function explainTable(key: string | undefined, args: Arguments, modes: string[]): Promise<number> {
  // These bring in the reader of source files, which one package's explanation does not need.
  const { keysByMode, keysByPackage } = await import("../../toolkit/check/key-table");
  const { TableView } = await import("../output/explain/table-view");
  const [mode, ...otherModes] = modes;
  const start = settingsFrom(args, mode ? { mode } : {});
  const others = otherModes.map((other) => settingsFrom(args, { mode: other }, { disk: start.disk }));
  const found = mode ? keysByMode([start, ...others]) : keysByPackage(optionsFrom(args), start);
  const view = new TableView(found, mode ? undefined : start.mode, Boolean(args.isOn("reveal")));
  const notes = found.columns.flatMap(({ name, evaluation }) =>
    notesOnPlugin(evaluation, args, key).map((note) => `${name}: ${note}`),
  );
  const isUnknown = key !== undefined && !found.keys.has(key);
  const width = process.stdout.columns || 80;
  if (isUnknown) {
    say(`no ${mode ? "mode" : "package"} gets ${key.split("=")[0]}.${didYouMean(key, found.keys.keys())}`);
    for (const note of notes) say(note);
  } else if (args.isOn("json")) printJson({ ...view.toJson(key), ...(notes.length > 0 && { notes }) });
  else print([...(key === undefined ? view.grid(width) : view.details(key, width)), ...paragraphs(notes)]);
  // Each column that loads a line has its own copy of the warning, which may differ in the places that it suggests.
  const warnings = new Map(found.warnings.map((one) => [[one.code, one.file, one.line, one.column].join(), one]));
  for (const warning of warnings.values()) printWarning(warning);
  for (const message of new Set(found.errors.map((error) => error.message))) say(message);
  const failsStrict = ({ settings, resolution }: Evaluation): unknown =>
    isStrict(settings) && resolution.diagnostics[0];
  return isUnknown || found.errors.length || found.columns.some(({ evaluation }) => failsStrict(evaluation)) ? 1 : 0;
}

function notesOnPlugin(evaluation: Evaluation, args: Arguments, key: string | undefined): string[] {
  const { cwd, mode, disk } = evaluation.settings;
  const config = configWithVitePlugin(evaluation.settings);
  if (!config || args.text("path") !== undefined) return [];
  const settings = settingsFrom(args, { cwd, mode }, { disk, fallbacks: APP_FALLBACKS });
  return noteOnVitePlugin(config, evaluation, evaluate({ ...settings, priorities: vitePriorities(settings) }), key);
}

const paragraphs = (notes: string[]): string[] => notes.flatMap((note) => ["", printable(note)]);

function notSet(key: string, evaluation: Evaluation): string {
  const holders = unloadedFiles(evaluation.resolution.candidates, evaluation.settings).flatMap(
    ({ path, variables }) => {
      const variable = variables.findLast((one) => one.key === key);
      return variable ? shortPlace({ file: path, line: variable.line }) : [];
    },
  );
  const hint = holders.length
    ? ` It is in ${holders.join(" and ")}, which this run does not load. Try --strategy cascade.`
    : didYouMean(key, Object.keys(evaluation.resolution.env));
  return `${key.split("=")[0]} is not set.${hint}`;
}
