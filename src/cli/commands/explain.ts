import { type Evaluation, evaluate } from "../../core/resolve/evaluate";
import { filesOnlyInMainCheckout, mainWorktreeAdvice } from "../../core/resolve/git/main-worktree-hint";
import { reportOrThrow } from "../../core/resolve/report";
import { unloadedFiles } from "../../core/resolve/unloaded-files";
import { printWarning, say } from "../../core/support/stderr";
import { didYouMean } from "../../core/support/suggest";
import type { Arguments } from "../arguments/arguments";
import { optionsFrom, settingsFrom } from "../arguments/resolver-flags";
import { type Command, JSON_FLAG, REVEAL_FLAG } from "../command";
import { notesOn } from "../output/explain/notes";
import { ResolutionView } from "../output/explain/resolution-view";
import { whyWithheld } from "../output/explain/withheld";
import { print, printJson, shortPath, shortPlace } from "../output/stdout";

export const command: Command = {
  summary: "show which files were loaded, and why a key has its value",
  usage: "[KEY] [--workspace]",
  operands: [0, 1],
  flags: { workspace: { help: "show which package gets which key" }, ...REVEAL_FLAG, ...JSON_FLAG },
  examples: [
    "envtree explain",
    "envtree explain DATABASE_URL --reveal",
    "envtree explain --workspace --mode production",
  ],

  run(args) {
    const [key] = args.operands;
    if (args.isOn("workspace")) return explainWorkspace(key, args);
    // Nothing is thrown before the report, as a broken tree is when people need it most.
    const evaluation = evaluate(settingsFrom(args));
    const view = new ResolutionView(evaluation, args.isOn("reveal"));
    const explanation = key === undefined ? undefined : view.explain(key);
    if (key === undefined) args.isOn("json") ? printJson(view.toJson()) : print(view.overview());
    else if (!explanation) say(whyWithheld(key, evaluation) ?? notSet(key, evaluation));
    else if (args.isOn("json")) printJson({ ...explanation, notes: notesOn(key, evaluation) });
    else print(view.details(explanation, notesOn(key, evaluation)));
    const inMainCheckout = filesOnlyInMainCheckout(evaluation.settings).map((file) => shortPath(file));
    if (inMainCheckout.length) say(mainWorktreeAdvice(inMainCheckout));
    reportOrThrow(evaluation, printWarning);
    return (key !== undefined && !explanation) || evaluation.fileErrors.length ? 1 : 0;
  },
};

async function explainWorkspace(key: string | undefined, args: Arguments): Promise<number> {
  // These bring in the reader of source files, which one package's explanation does not need.
  const { workspaceKeys } = await import("../../toolkit/check/workspace-keys");
  const { WorkspaceView } = await import("../output/explain/workspace-view");
  const start = settingsFrom(args);
  const found = workspaceKeys(optionsFrom(args), start);
  const view = new WorkspaceView(found, start.mode, Boolean(args.isOn("reveal")));
  const isUnknown = key !== undefined && !found.keys.has(key);
  const width = process.stdout.columns || 80;
  if (isUnknown) say(`no package gets ${key.split("=")[0]}.${didYouMean(key, found.keys.keys())}`);
  else if (args.isOn("json")) printJson(view.toJson(key));
  else print(key === undefined ? view.grid(width) : view.details(key, width));
  // Each package that loads a line has its own copy of the warning, which may differ in the places that it suggests.
  const warnings = new Map(found.warnings.map((one) => [[one.code, one.file, one.line, one.column].join(), one]));
  for (const warning of warnings.values()) printWarning(warning);
  for (const message of new Set(found.errors.map((error) => error.message))) say(message);
  return isUnknown || found.errors.length || (start.strict && found.warnings.length) ? 1 : 0;
}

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
