// `envtree init`: reads a repository's present set-up, plans the change, proves it, and writes it if asked.
import fs from "node:fs";
import path from "node:path";
import { appendProperty, type Location, replaceStrings } from "../../core/edit/json";
import { Disk } from "../../core/resolve/disk";
import { Manifest } from "../../core/resolve/manifest";
import { resolveSettings } from "../../core/resolve/options/settings";
import { changeFiles, type TextChange } from "../../core/safe-writes/change";
import { SHARED_MODE } from "../../core/safe-writes/replace";
import { EnvtreeError } from "../../core/support/errors";
import { unnamedExamplesIn } from "../../integrations/workspace/examples/unnamed";
import { type Package, packageAt } from "../../integrations/workspace/package";
import { type ListAddition, withAdditions } from "../scan/turbo/additions";
import { adviceAfter, deployedModesHint, lackingAtStart, type PackageAdvice, scopedHint, startHint } from "./advice";
import { missingIgnoreLines, withIgnoreLines } from "./ignore-lines";
import { newExamples } from "./new-examples";
import { type ManagerProgram, managerProgramOf, type NextStep, nextSteps } from "./next-steps";
import { anyManifestStats, PlannedDisk, realPathOf } from "./proof/planned-disk";
import type { LoadDifference } from "./proof/proof";
import { Scenarios } from "./proof/scenarios";
import { membersUsing, otherProjectsNote, type Repository, type SourceImport, surveyRepository } from "./repository";
import { proposeOptions, type RootOptions } from "./root-options";
import {
  findOldScripts,
  nestingConflicts,
  planScripts,
  rewriteScript,
  type ScriptPlan,
  turnNestingOff,
} from "./scripts/plan-scripts";
import { replacementFor } from "./scripts/translate";
import { planTurboChange } from "./turbo-change";

export interface InitOptions {
  cwd: string;
  write: boolean;
  /** A program of such a name needs `--` before it. */
  isCommandName(word: string): boolean;
}

export interface ScriptReport {
  /** The package.json or project.json. */
  file: string;
  name: string;
  /** Each replaced part of the script. `avoided` is what a shorter command would have changed. Empty if it is left. */
  changes: { before: string; after: string; avoided?: LoadDifference }[];
  left?: ScriptPlan["left"];
}

/** No field holds a value. Paths are absolute. */
export interface InitReport {
  root: string;
  packageManager: ManagerProgram;
  packages: string[];
  envFiles: string[];
  examples: string[];
  /** The modes in which the scripts were compared. */
  modes: string[];
  /** The root's new options. */
  options: RootOptions["options"] | undefined;
  notes: string[];
  ignoreLines: string[];
  /** What the root's turbo.json gets, so that the mode and envtree's markers reach each task. */
  turboAdditions: ListAddition[];
  newExamples: string[];
  scripts: ScriptReport[];
  imports: SourceImport[];
  /** What each package has yet to add for its framework. */
  advice: PackageAdvice[];
  /** The files that are changed or created, or would be. */
  changedFiles: string[];
  written: boolean;
  nextSteps: NextStep[];
}

export function init({ cwd, write, isCommandName }: InitOptions): InitReport {
  const repository = surveyRepository(fs.realpathSync(cwd), new Disk());
  const { root, members, directories, imports, disk } = repository;
  // Wrong options in the root are an error of their own, and not a reason to leave each script.
  const settings = resolveSettings({ cwd: root.directory, processEnv: {} }, { disk });
  const examples = newExamples(repository);
  const { proposal, plans, modes } = planOptionsAndScripts(repository, examples);
  const ignoreLines = missingIgnoreLines(repository, [...examples.keys()]);
  const turbo = planTurboChange(repository, settings);

  const rewritten = plans.filter(({ left }) => !left);
  const changes = new Map<string, TextChange>();
  for (const member of members) {
    const own = rewritten.filter((plan) => plan.member === member);
    const scripts = own.map((plan): [Location, string] => [plan.location, rewriteScript(plan, isCommandName)]);
    const options = member === root ? proposal?.options : undefined;
    if (member.manifest && (scripts.length || options))
      changes.set(member.manifest, manifestChange(member, scripts, options));
  }
  if (ignoreLines.length)
    changes.set(path.join(root.directory, ".gitignore"), (text) => withIgnoreLines(text, ignoreLines));
  for (const { file } of turbo.additions) changes.set(file, (text) => withAdditions(text, true, turbo.additions));
  for (const [file, example] of examples) changes.set(file, (text, exists) => (exists ? text : example));
  const results = changeFiles(changes, { create: true, newMode: SHARED_MODE, dryRun: !write });

  const overlay = new Map(results.map((result) => [realPathOf(result.path), result.after]));
  const afterwards = new PlannedDisk(overlay, anyManifestStats(members));
  const servers = lackingAtStart(afterwards, repository);
  const advice = adviceAfter(
    afterwards,
    repository,
    plans.map(({ member }) => member),
  );
  const users = [
    ...rewritten.flatMap(({ member, translated }) =>
      translated.map(({ use }) => ({ member, replaced: use.call.loader })),
    ),
    ...membersUsing("envtree", repository).map((member) => ({ member })),
  ];
  const hint = scopedHint(
    repository,
    users.map(({ member }) => member),
  );
  const advised = advice.map(({ directory }) => ({ member: packageAt(directory, disk) }));
  const hasExamples = examples.size > 0 || directories.some((directory) => unnamedExamplesIn(directory, disk).length);
  return {
    root: root.directory,
    packageManager: managerProgramOf(repository),
    packages: members.slice(1).map(({ directory }) => directory),
    envFiles: repository.envFiles,
    examples: repository.examples,
    modes,
    options: proposal?.options,
    notes: [
      proposal?.notes,
      turbo.note,
      startHint(servers),
      deployedModesHint(repository),
      hint,
      otherProjectsNote(repository.workspace),
    ].flatMap((note) => note ?? []),
    ignoreLines,
    turboAdditions: turbo.additions,
    newExamples: [...examples.keys()],
    scripts: plans.map((plan) => reportOn(plan, isCommandName)),
    imports: imports.filter(({ module }) => !module.startsWith("envtree")),
    advice,
    changedFiles: results.filter(({ changed }) => changed).map((result) => result.path),
    written: write,
    nextSteps: nextSteps(repository, [...users, ...advised], servers, hasExamples || repository.examples.length > 0),
  };
}

function planOptionsAndScripts(
  repository: Repository,
  examples: Map<string, string>,
): { proposal: RootOptions | undefined; plans: ScriptPlan[]; modes: string[] } {
  const { root } = repository;
  const scripts = findOldScripts(repository);
  const calls = scripts.flatMap(({ uses }) => uses.flatMap((use) => [use, ...use.whenCalled]).map(({ call }) => call));
  const proposal = proposeOptions(repository, new Scenarios(repository, calls, examples));
  const planned = new Map(examples);
  if (proposal && root.manifest)
    planned.set(realPathOf(root.manifest), JSON.stringify({ ...root.fields, envtree: proposal.options }));
  const scenarios = new Scenarios(repository, calls, planned);
  const plans = planScripts(scripts, repository, scenarios);

  const outerScripts: string[] = [];
  const keys = new Set<string>();
  for (const conflict of nestingConflicts(plans, membersUsing("envtree", repository), scenarios)) {
    const { name, member } = conflict.script;
    if (!proposal || Object.hasOwn(member.fields, "envtree")) turnNestingOff(conflict);
    else {
      outerScripts.push(`"${name}" of ${member.name}`);
      for (const key of conflict.keys) keys.add(key);
    }
  }
  if (proposal && outerScripts.length) {
    delete proposal.options.nested;
    proposal.notes.push(
      `"nested" stays off. With it, the scripts that run inside ${[...new Set(outerScripts)].join(", ")} would get their own values of ${[...keys].join(", ")}. Turn it on if you want that.`,
    );
  }
  return { proposal, plans, modes: scenarios.modes };
}

function manifestChange({ fields }: Package, scripts: [Location, string][], options: object | undefined): TextChange {
  return (text) => {
    if (!holdsFields(text, fields))
      throw new EnvtreeError("WRITE_FAILED", "changed while init ran, so nothing is written. Run init again.");
    const edited = replaceStrings(text, scripts);
    return options ? appendProperty(edited, "envtree", options) : edited;
  };
}

function holdsFields(text: string, fields: object): boolean {
  return JSON.stringify(new Manifest("", text).fields) === JSON.stringify(fields);
}

function reportOn(
  { file, name, translated, left }: ScriptPlan,
  isCommandName: InitOptions["isCommandName"],
): ScriptReport {
  const changes = translated.map(({ use, flagSet, avoided }) => ({
    before: use.shown,
    after: replacementFor(use, flagSet, isCommandName).shown,
    avoided,
  }));
  return { file, name, changes, left };
}
