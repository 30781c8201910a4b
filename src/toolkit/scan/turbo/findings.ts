// Compares what a task needs with what turbo hashes and passes to it.
import path from "node:path";
import { compareText } from "../../../core/edit/operations/key-order";
import { MARKER_PREFIX } from "../../../core/inherited/markers";
import type { Disk } from "../../../core/resolve/disk";
import { sharedGitDirectoryOf } from "../../../core/resolve/git/repository";
import { loadIgnore, loadJsoncParser } from "../../../core/support/libraries";
import { isWithin, slashedPath } from "../../../core/support/paths";
import { ALWAYS_PASSED, FRAMEWORK_FIELDS, inferredKeys, PASSED_SINCE_2_9 } from "../../../integrations/tools/turborepo";
import { isInIndex, repositoryOf } from "../../../integrations/workspace/git/git";
import { ignoreVerdicts } from "../../../integrations/workspace/git/ignore";
import type { Package } from "../../../integrations/workspace/package";
import type { Declarations } from "../declarations";
import type { PackageReads } from "../package-reads";
import { isHidden } from "../source-files";
import { unusedNames } from "../unused";
import {
  DEFAULT_INPUTS,
  type ListName,
  lineAt,
  type PackageTask,
  type ResolvedTask,
  type TurboConfig,
  type TurboFile,
} from "./config";
import { fileVerdict, keyVerdict, type PatternVerdict } from "./patterns";
import type { TaskKey } from "./task-keys";
import type { TaskNeeds } from "./task-needs";

export interface TurboFinding {
  code: "TURBO_MISSING_KEY" | "TURBO_MISSING_INPUT" | "TURBO_MISSING_MODE" | "TURBO_UNUSED_KEY";
  /** A key, or a file's path from the root. */
  name: string;
  /** The package and the task. An unused key has neither. */
  package?: string;
  task?: string;
  /** The task does not get the key at all, or may be replayed from the cache although it has changed. */
  effect?: "stripped" | "stale";
  /** Where the key is read, or where an unused one is listed. */
  file?: string;
  line?: number;
  /** The task itself uses it. Without this it matters only in some cases, as when a build prerenders the code that reads it. */
  changesOutput?: true;
  /** A `!` pattern keeps it out, so adding it would not help, and `--write` leaves it. */
  excluded?: true;
  /** The baseline accepts it. */
  accepted?: true;
}

export interface ExaminedTask extends PackageTask {
  needs: TaskNeeds;
}

export function findingsOf({ target, name, task, needs }: ExaminedTask, config: TurboConfig): TurboFinding[] {
  const findings: TurboFinding[] = [];
  const about = { package: target.name, task: name };
  const inferred = inferredKeys(target.dependencies(FRAMEWORK_FIELDS));
  const treatmentOf = (key: string): Treatment => treatment(key, inferred, task, config);
  const add = (code: TurboFinding["code"], key: string, { place, changesOutput, isPrivateKey }: TaskKey): void => {
    const ownList = task.isCached && !isPrivateKey ? task.env : task.passThroughEnv;
    const globalList = globalListFor({ code, name: key }, needs);
    const list = globalList ? [...config.globals[globalList], ...task.passThroughEnv] : ownList;
    findings.push({
      code,
      name: key,
      ...about,
      effect: treatmentOf(key) === "stripped" ? "stripped" : "stale",
      ...place,
      ...(changesOutput && { changesOutput }),
      ...(keyVerdict(list, key) === "excluded" && { excluded: true }),
    });
  };

  const modeVariables = [...needs.modeVariables, ...needs.modeCarriers];
  for (const [key, need] of [...needs.keys].sort(([one], [other]) => compareText(one, other))) {
    // A key in passThroughEnv is left out of the hash on purpose.
    const isStale = treatmentOf(key) === "passed" && task.isCached && !need.needsOnlyPassing;
    if (!modeVariables.includes(key) && (isStale || treatmentOf(key) === "stripped"))
      add("TURBO_MISSING_KEY", key, need);
  }
  const isNeeded = (key: string): boolean => key !== "NODE_ENV" || needs.needsNodeEnv;
  for (const key of modeVariables) {
    // The mode decides which files are loaded, so passing it is not enough.
    const isWrong = treatmentOf(key) === "stripped" ? isNeeded(key) : task.isCached && treatmentOf(key) !== "hashed";
    if (isWrong) add("TURBO_MISSING_MODE", key, { changesOutput: needs.dependsOnMode });
  }

  const isModeFixed = modeVariables.every((key) => treatmentOf(key) === "stripped" && !isNeeded(key));
  for (const [file, { changesOutput, isForOtherMode }] of task.isCached ? needs.files : []) {
    const verdict = isWithin(config.directory, file) ? inputVerdict(file, target, task, config) : "included";
    if (verdict === "included" || (isForOtherMode && isModeFixed)) continue;
    findings.push({
      code: "TURBO_MISSING_INPUT",
      name: slashedPath(config.directory, file),
      ...about,
      effect: "stale",
      ...(changesOutput && { changesOutput }),
      ...(verdict === "excluded" && { excluded: true }),
    });
  }
  return findings;
}

/** The root's list in which a finding is fixed. Undefined for all but envtree's own variables. */
export function globalListFor(
  { code, name }: Pick<TurboFinding, "code" | "name">,
  needs: TaskNeeds,
): ListName | undefined {
  if (needs.modeCarriers.includes(name)) return "env";
  return code === "TURBO_MISSING_KEY" && name.startsWith(MARKER_PREFIX) ? "passThroughEnv" : undefined;
}

/** A key is `passed` without being listed in loose mode, and where turbo itself lets it through. */
type Treatment = "hashed" | "listed as passed" | "passed" | "stripped";

function treatment(key: string, inferred: string[], task: ResolvedTask, config: TurboConfig): Treatment {
  const { globals } = config;
  const isIn = (...lists: string[][]): boolean => lists.some((list) => keyVerdict(list, key) === "included");
  const exclusions = [...task.env, ...globals.env].filter((pattern) => pattern.startsWith("!"));
  if (isIn(task.env, [...inferred, ...exclusions])) return "hashed";
  // A "!" in the task's passThroughEnv takes away what the global lists and turbo itself let through.
  if (!task.isLoose && keyVerdict(task.passThroughEnv, key) === "excluded") return "stripped";
  if (isIn(globals.env)) return "hashed";
  if (isIn(task.passThroughEnv, globals.passThroughEnv)) return "listed as passed";
  return task.isLoose || isIn(ALWAYS_PASSED, config.isAtLeast(9) ? PASSED_SINCE_2_9 : []) ? "passed" : "stripped";
}

export function inputVerdict(
  file: string,
  { directory }: Package,
  { inputs }: ResolvedTask,
  config: TurboConfig,
): PatternVerdict {
  const root = config.directory;
  const own = fileVerdict(inputs, file, directory, root);
  const isGlobal = fileVerdict(config.globals.inputs, file, root, root) === "included";
  if (isGlobal && !config.hasGlobalKey) return "included";
  if (own) return own;
  // By default the inputs are the package's files that git does not ignore.
  const hasDefaults = !inputs.length || inputs.includes(DEFAULT_INPUTS);
  return isGlobal || (hasDefaults && isWithin(directory, file) && !isIgnoredByGit(file, config.disk))
    ? "included"
    : undefined;
}

/** turbo heeds .git/info/exclude as well as .gitignore, and hashes a tracked file whatever they say. */
function isIgnoredByGit(file: string, disk: Disk): boolean {
  const top = repositoryOf(path.dirname(file), disk);
  const excludes = top && disk.text(path.join(sharedGitDirectoryOf(top, disk), "info", "exclude"));
  const isExcluded =
    excludes &&
    ignoreVerdicts(top, disk)(file) !== "shown" &&
    loadIgnore()({ ignorecase: false }).add(excludes).ignores(slashedPath(top, file));
  return Boolean(isExcluded || isHidden(file, disk)) && !(disk.hasFile(file) && isInIndex(file, disk));
}

/** The keys that turbo.json lists by name, and that nothing reads. */
export function unusedKeyFindings(
  examined: ExaminedTask[],
  withGlobals: boolean,
  config: TurboConfig,
  reads: PackageReads,
  declarations: Declarations,
): TurboFinding[] {
  const listings = new Map<string, TurboFinding>();
  const entries = new Set(examined.flatMap(({ task }) => task.entries));
  for (const list of ["env", "passThroughEnv"] as const) {
    const found = withGlobals ? listedIn(config.root, config.globalPath(list)) : [];
    for (const { source, name } of entries) found.push(...listedIn(source, ["tasks", name, list]));
    for (const listing of found) listings.set(`${listing.name} ${listing.line} ${listing.file}`, listing);
  }
  if (!listings.size) return [];
  const { packages } = reads.graph;
  const sources = packages.flatMap(({ directory }) => reads.sourcesOf(directory));
  const names = [...listings.values()].map(({ name }) => name);
  const unused = unusedNames(names, packages, sources, reads, declarations);
  const isReadByEnvtree = (name: string): boolean =>
    name.startsWith("DOTENV_") ||
    name.startsWith(MARKER_PREFIX) ||
    examined.some(({ needs }) => needs.modeCarriers.includes(name));
  return [...listings.values()].filter(({ name }) => unused.has(name) && !isReadByEnvtree(name));
}

function listedIn({ file, text }: TurboFile, location: string[]): TurboFinding[] {
  const { parseTree, findNodeAtLocation } = loadJsoncParser();
  const tree = parseTree(text);
  return ((tree && findNodeAtLocation(tree, location))?.children ?? [])
    .filter(({ value }) => /^\w+$/.test(value))
    .map(({ value, offset }) => ({ code: "TURBO_UNUSED_KEY", name: value, file, line: lineAt(text, offset) }));
}
