import path from "node:path";
import { checkList } from "../../core/edit/input";
import { compareText } from "../../core/edit/operations/key-order";
import { type Shell, shellFrom, shellOf } from "../../core/inherited/shell";
import { Disk } from "../../core/resolve/disk";
import { readSettings, resolveSettings, type Settings } from "../../core/resolve/options/settings";
import { checkOptions } from "../../core/resolve/options/table";
import type { Options } from "../../core/resolve/options/types";
import { priorityTable } from "../../core/resolve/rank";
import { EnvtreeError } from "../../core/support/errors";
import { remember } from "../../core/support/memo";
import { absolutePath } from "../../core/support/paths";
import { didYouMean } from "../../core/support/suggest";
import {
  applyBaseline,
  type BaselineEntry,
  type BaselineOptions,
  type BaselineReport,
} from "../../integrations/workspace/baseline";
import { choicesOnWalk, describeChoice, innerExampleHint } from "../../integrations/workspace/examples/examples";
import { type Package, packageAt } from "../../integrations/workspace/package";
import { workspaceOf } from "../../integrations/workspace/workspace";
import { problem } from "../contract/problem";
import { coverageOf, entryOf } from "./baseline-entries";
import { type CheckedPackage, CheckRun } from "./checked-package";
import { type Problem, type ProblemCode, RULES, SEVERITIES } from "./rule-list";
import { privateFilesOf } from "./rules/git";

/** The options of `check`: those of a load, those of the baseline, and these. */
export interface CheckOptions extends Options, BaselineOptions {
  /** Checks the workspace's packages, its root, and every other directory in it that holds an example. Default: false. */
  workspace?: boolean;
  /** Checks in each of these modes. Default: the one mode that a load would use. */
  modes?: readonly string[];
  /** Fetches references from the `secretStores`, and validates those values too. Default: false. */
  fetch?: boolean;
  /** The rules to turn off. Default: none. */
  ignore?: readonly ProblemCode[];
}

/** One package in one mode. */
export interface CheckResult {
  /** From its manifest, else its directory's. */
  name: string;
  /** For a linked package, the link's target: that is the working directory of its scripts. */
  directory: string;
  /** The mode that it was checked in. */
  mode: string;
  /** How many errors affect it. */
  errors: number;
  /** How many warnings affect it. */
  warnings: number;
}

/** A finding, with the packages that it affects. */
export interface CheckProblem extends Problem {
  /** The results that it counts in. */
  affects: { name: string; mode: string }[];
}

/** What `check` found. Nothing in it holds a value. */
export interface CheckReport {
  /** No errors, and under `strict` no warnings. */
  ok: boolean;
  /** Each once, however many packages it affects. Those that the baseline accepts are left out. */
  problems: CheckProblem[];
  /** One for each package in each mode. */
  results: CheckResult[];
  /** The example files that were used. With none, the files were only linted. */
  contracts: string[];
  /** Sentences that say which example was taken. Present only where several could have been meant. */
  notes?: string[];
  /** What the baseline accepted, and its stale entries. Present only where a baseline was used. */
  baseline?: BaselineReport;
}

/** One problem, in all of the results where it has one entry of the baseline. */
interface Occurrence {
  problem: Problem;
  entry: BaselineEntry;
  results: Set<CheckResult>;
}

/**
 * Validates the environment against the example files, and lints the files. What it finds is reported, not thrown.
 * It writes nothing but the baseline, and that only with `updateBaseline`.
 *
 * @throws `INVALID_OPTION`, `INVALID_WORKSPACE` or `INVALID_BASELINE`.
 * @example
 * const { ok, problems } = check({ workspace: true, modes: ["development", "production"] });
 * for (const { file, line, message } of problems) console.error(file, line, message);
 * process.exitCode = ok ? 0 : 1;
 */
export function check(given: CheckOptions = {}): CheckReport {
  const { workspace, modes, fetch, ignore = [], baseline: baselineFile, updateBaseline, ...rest } = given;
  const options = checkOptions(rest);
  const ignored = new Set(checkList("ignore", ignore).map(checkCode));
  const disk = new Disk();
  // Each mode is refused by itself, below.
  const start = (modes?.length ? readSettings : resolveSettings)(options, { disk });
  const { cwd } = start;
  // The option counts from where the check starts, not from each package.
  if (options.example) options.example = absolutePath(options.example, cwd);
  const shell = cachedShell(options);
  const targets = workspace ? workspaceTargets(start) : [packageAt(cwd, disk)];
  const modeList = modes?.length ? [...new Set(checkList("modes", modes))] : [options.mode];
  for (const mode of modeList) checkOptions({ mode });

  const run = new CheckRun(cwd, disk, { ignored, isWorkspace: Boolean(workspace), fetches: fetch === true });
  const loads = targets.flatMap((target) =>
    modeList.map((mode) => {
      const result: CheckResult = { ...target, mode: mode ?? start.mode, errors: 0, warnings: 0 };
      const checked = orFailure(() => {
        const settings = resolveSettings({ ...options, cwd: target.directory, mode }, { disk, shell });
        result.mode = settings.mode;
        return run.add(settings);
      });
      return { result, checked };
    }),
  );
  const inspected = loads.map(({ result, checked }) => {
    const { mode, directory } = result;
    if (Array.isArray(checked)) return { result, mode, scope: directory, problems: checked };
    return { result, mode, scope: decidingDirectoryOf(checked), problems: orFailure(() => applyRules(checked)) };
  });

  const findings = new Map<string, Occurrence>();
  for (const one of inspected) {
    for (const problem of one.problems.filter(({ code }) => !ignored.has(code))) {
      const entry = entryOf(problem, one);
      const identity = [identityOf(problem), entry.package, entry.mode].join("\0");
      remember(findings, identity, () => ({ problem, entry, results: new Set<CheckResult>() })).results.add(one.result);
    }
  }
  const covers = coverageOf({ inspected, examined: new Set(run.packages.flatMap(examinedFiles)), ignored, disk });
  const { fresh, baseline } = applyBaseline(
    { command: "check", cwd, disk, findings: [...findings.values()], entryOf: ({ entry }) => entry, covers },
    { baseline: baselineFile, updateBaseline },
  );
  const problems = distinctProblems(fresh);
  const notes = new Set(run.packages.flatMap(notesOnExamples));
  return {
    ok: !problems.some(({ severity }) => start.strict || severity === "error"),
    problems,
    results: inspected.map(({ result }) => result),
    contracts: [...new Set(run.packages.flatMap(({ contract }) => contract.files.map((file) => file.path)))],
    ...(notes.size > 0 && { notes: [...notes] }),
    ...(baseline && { baseline }),
  };
}

/** One package that cannot load must not hide the state of the others, so what it throws is a finding too. */
function orFailure<Result>(step: () => Result): Result | Problem[] {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof EnvtreeError)) throw error;
    return [problem(error.code as ProblemCode, error.reason, error)];
  }
}

function applyRules(checked: CheckedPackage): Problem[] {
  const { links, options } = checked.run;
  return RULES.filter(({ code }) => !options.ignored.has(code)).flatMap(({ code, severity, find }) =>
    find(checked).map((found) =>
      problem(code, found.message, {
        ...found,
        severity: found.severity ?? severity,
        file: found.file && links.resolve(found.file),
      }),
    ),
  );
}

function decidingDirectoryOf({ evaluation, contract, needs }: CheckedPackage): string {
  const shared = evaluation.resolution.winner ?? contract.files[0]?.path;
  return needs.hasOwnExample || !shared ? needs.directory : path.dirname(shared);
}

function examinedFiles(checked: CheckedPackage): string[] {
  const { evaluation, contract, otherExamples, run } = checked;
  const files = [...evaluation.resolution.candidates, ...contract.files, ...otherExamples].map((file) => file.path);
  return [...files, ...files.map((file) => run.links.resolve(file)), ...privateFilesOf(checked).keys()];
}

/** Says which example was taken, where several could be meant. */
function notesOnExamples({ settings, run }: CheckedPackage): string[] {
  const hint = run.options.isWorkspace ? undefined : innerExampleHint(settings);
  const choices = choicesOnWalk(settings).map((choice) => describeChoice(choice, settings.mode, run.cwd));
  return [hint, ...choices].filter((note) => note !== undefined);
}

/** The packages, the directories that hold an example, and the root if it has a file to load. */
function workspaceTargets(settings: Settings): Package[] {
  const { cwd, disk } = settings;
  const { root, places, withExamples } = workspaceOf(cwd, disk);
  const hasFile = Object.keys(priorityTable(settings)).some((name) => disk.hasFile(path.join(root.directory, name)));
  return places.filter((place) => place !== root || hasFile || withExamples.includes(root) || places.length === 1);
}

/** Lists each problem once, and counts it in each result that it affects. */
function distinctProblems(findings: Occurrence[]): CheckProblem[] {
  const distinct = new Map<string, CheckProblem>();
  for (const { problem, results } of findings) {
    const { affects } = remember(distinct, identityOf(problem), () => ({ ...problem, affects: [] }));
    for (const result of results) {
      affects.push({ name: result.name, mode: result.mode });
      result[problem.severity === "error" ? "errors" : "warnings"]++;
    }
  }
  return [...distinct.values()].sort(byPlace);
}

export function checkCode(code: string): ProblemCode {
  if (Object.hasOwn(SEVERITIES, code)) return code as ProblemCode;
  throw new EnvtreeError(
    "INVALID_OPTION",
    `there is no rule ${code} to ignore.${didYouMean(code, Object.keys(SEVERITIES))}`,
  );
}

/** Each read of process.env is a call into the system, and every package asks for the same keys. */
function cachedShell({ processEnv }: Options): Shell {
  const shell = shellOf(processEnv);
  const values = new Map<string, string | undefined>();
  return shellFrom((key) => remember(values, key, shell), shell.keys);
}

function identityOf({ code, file, line, column, key, message }: Problem): string {
  // Two packages may suggest different spellings for one unknown key.
  return [code, file, line, column, code === "UNKNOWN_KEY" ? key : message].join("\0");
}

function byPlace(one: Problem, other: Problem): number {
  return compareText(one.file ?? "", other.file ?? "") || (one.line ?? 0) - (other.line ?? 0);
}
