// Which files a sync reads and writes.
import path from "node:path";
import { winningFile } from "../../../core/loader/target";
import { resolveSettings, type Settings } from "../../../core/resolve/options/settings";
import type { Options } from "../../../core/resolve/options/types";
import { checkPath } from "../../../core/safe-writes/file-path";
import { tryRealPath } from "../../../core/safe-writes/system";
import type { Diagnostic } from "../../../core/support/diagnostics";
import { EnvtreeError } from "../../../core/support/errors";
import { slashedPath } from "../../../core/support/paths";
import {
  choicesOnWalk,
  chooseByName,
  chooseExamples,
  describeChoice,
  type Example,
  type ExampleChoice,
  exampleAt,
  innerExampleHint,
  namedExample,
} from "../../../integrations/workspace/examples/examples";
import { EXAMPLE_NAME, parseExampleName } from "../../../integrations/workspace/examples/names";
import { workspaceOf } from "../../../integrations/workspace/workspace";
import type { SyncOptions } from "../options";
import { remoteAddress } from "../remote/address";
import { DIRECTORY_STRATEGY } from "../warnings";
import { linkFault } from "./links";
import { isModeFile, type Placement, placeExamples } from "./placement";
import { alternativeToTracked } from "./tracked";

export interface SyncPair {
  /** An absolute path, or an address to fetch. */
  source: string | URL;
  target: string;
  /** A file beside the target that it outranks. A new key gets that file's value, not the example's. */
  outranked?: string;
  /** The files whose keys the target does not need: its directory's other examples, or the files loaded with it. */
  coveredBy?: string[];
  /** Git tracks the target, so sync only says what it lacks. */
  isLeftAlone?: boolean;
  /** The settings of the directory that is synced. */
  settings: Settings;
}

export interface SyncPlan {
  pairs: SyncPair[];
  /** Sentences that say which example was taken, where another could have been meant. */
  notes: string[];
  warnings: Diagnostic[];
}

export function planFor(options: SyncOptions, resolverOptions: Options, settings: Settings): SyncPlan {
  const plan: SyncPlan = { pairs: [], notes: [], warnings: [] };
  if (options.workspace) return planWorkspace(plan, options, resolverOptions, settings);
  const { cwd, disk } = settings;
  const from = options.from === undefined ? undefined : (remoteAddress(options.from) ?? checkPath(options.from, cwd));
  const file = options.file === undefined ? undefined : checkPath(options.file, cwd);
  if (options.toExample) {
    plan.pairs = [toExample(from, file, settings, plan)];
  } else if (from) {
    plan.pairs = [{ source: from, target: file ?? winningFile(settings), settings }];
  } else {
    const committed = choicesOnWalk(settings)
      .flatMap(({ taken }) => taken.filter(isCommittedEnv))
      .slice(0, 1);
    const taken = nearestExamples(choicesOnWalk(settings), settings, plan) ?? (file ? committed : []);
    if (!taken.length) explainNoExample(`in ${cwd} or above it`, committed, settings, plan);
    // Pruning a package's own file by an example further up would remove all that is particular to the package.
    plan.pairs = file
      ? taken.toReversed().map((example) => ({ source: example.file, target: file, settings }))
      : placeExamples(taken, settings, { staysBeside: options.prune }).map((placed) => toPair(placed, settings, plan));
  }
  plan.pairs = plan.pairs.map((pair) => avoidTrackedTarget(pair, options));
  for (const { source, target } of plan.pairs) {
    const isBoth = typeof source === "string" && disk.isSameFile(source, target);
    if (isBoth)
      throw new EnvtreeError("INVALID_OPTION", "is both the source and the target. Name another.", { file: target });
    const fault = linkFault(target, settings);
    if (fault) throw new EnvtreeError("FILE_PROTECTED", fault, { file: target });
  }
  return plan;
}

const isCommittedEnv = ({ role }: Example): boolean => role === "committed";

/** A tracked file is changed only if the caller names it. A `path` in package.json does not count: it says what to load. */
function avoidTrackedTarget(pair: SyncPair, { file, path: named, toExample, create }: SyncOptions): SyncPair {
  if (file !== undefined || named || toExample) return pair;
  return { ...pair, ...alternativeToTracked(pair.target, pair.source, pair.settings, create !== false) };
}

/** A committed .env is loaded as it is, and a copy would hide its later changes. */
function nearestExamples(choices: ExampleChoice[], settings: Settings, plan: SyncPlan): Example[] | undefined {
  for (const choice of choices) {
    noteChoice(choice, settings.mode, settings.cwd, plan);
    const taken = choice.taken.filter((example) => !isCommittedEnv(example));
    if (taken.length) return taken;
  }
  const hint = innerExampleHint(settings);
  if (hint) plan.notes.push(hint);
  return undefined;
}

function noteChoice(choice: ExampleChoice, mode: string, from: string, { notes }: SyncPlan): void {
  const note = describeChoice(choice, mode, from);
  if (note) notes.push(note);
}

function toPair({ example, target, realFile, outrankedBy }: Placement, settings: Settings, plan: SyncPlan): SyncPair {
  if (outrankedBy) {
    const strategy = path.dirname(outrankedBy) === path.dirname(target) ? "directory" : "cascade";
    const winner = slashedPath(path.dirname(target), outrankedBy);
    const message = `is not loaded here, as ${winner} wins. Load both with the ${strategy} strategy, or sync that file with --file.`;
    plan.warnings.push({ code: "HIDES_FILE", message, file: target });
  }
  const { disk, mode } = settings;
  // Values of development are never carried into the file of another mode.
  const isBeside = target !== realFile && path.dirname(target) === path.dirname(realFile) && !isModeFile(target, mode);
  const outranked = isBeside && !settings.path && disk.isOrdinaryFile(realFile) ? realFile : undefined;
  return { source: example, target, outranked, settings };
}

/** People mix up `from` and `file` here, so the files' names decide which is the example. */
function toExample(
  from: string | URL | undefined,
  file: string | undefined,
  settings: Settings,
  plan: SyncPlan,
): SyncPair {
  if (from instanceof URL) throw new EnvtreeError("INVALID_OPTION", '"toExample" works between files, not addresses.');
  const isExample = (given = ""): boolean =>
    /example|sample|template|\.dist$/i.test(path.basename(given)) || Boolean(parseExampleName(path.basename(given)));
  const named = [file, from].find(isExample) ?? (from && file);
  const given = [from, file].find((name) => name && name !== named);
  const examples = named
    ? [exampleAt(named, settings)]
    : (nearestExamples(choicesOnWalk(settings, chooseByName), settings, plan) ?? []);
  const pairs = pairsToExamples(placeExamples(examples, settings), settings);
  const source = given ?? pairs[0]?.source ?? winningFile(settings);
  const ofSource = examples.find(({ realFile }) => realFile === source)?.file;
  const target = ofSource ?? (given ? undefined : pairs[0]?.target) ?? examples[0]?.file;
  const coveredBy = examples.map((example) => example.file).filter((other) => other !== target);
  return { source, target: target ?? path.join(path.dirname(source), EXAMPLE_NAME), coveredBy, settings };
}

/** From each real file that exists to its example, the most general first. A file is the source of one example only. */
function pairsToExamples(placements: Placement[], settings: Settings): (SyncPair & { source: string })[] {
  const { disk, path: named } = settings;
  const pairs: (SyncPair & { source: string })[] = [];
  for (const { example, realFile, target } of placements.toReversed()) {
    const source = (named ? [target] : [realFile, target]).find(
      (file) => disk.find(file)?.target && disk.hasFile(file),
    );
    const coveredBy = placements.map((other) => other.example).filter((other) => other !== example);
    if (source && !pairs.some((pair) => pair.source === source))
      pairs.push({ source, target: example, coveredBy, settings });
  }
  return pairs;
}

function planWorkspace(plan: SyncPlan, options: SyncOptions, resolverOptions: Options, outer: Settings): SyncPlan {
  const { cwd, disk } = outer;
  const workspace = workspaceOf(cwd, disk);
  // The option counts from where the command runs, not from each package.
  const example = resolverOptions.example && namedExample(outer)?.file;
  const claimed = new Set<string>();
  const committed: Example[] = [];
  const choose = options.toExample ? chooseByName : chooseExamples;
  const places = workspace.places.map(({ directory }) => {
    const settings = resolveSettings({ ...resolverOptions, example, cwd: directory, path: undefined }, { disk });
    // A directory of Compose files, say, does not load what the package.json above it names.
    if (!workspace.graph.directories.has(directory)) Object.assign(settings, { path: "", example });
    const named = namedExample(settings);
    const choice = named ? { taken: [named], skipped: [] } : choose(directory, settings);
    committed.push(...choice.taken.filter(isCommittedEnv));
    noteChoice(choice, settings.mode, cwd, plan);
    // Packages inherit the option, and the outermost directory that has it takes the file.
    const taken = choice.taken.filter((one) => !isCommittedEnv(one) && !claimed.has(one.file) && claimed.add(one.file));
    return { directory, settings, taken, hasNone: !choice.taken.length && !choice.skipped.length };
  });
  const targets = places.flatMap(({ taken, settings }) => placeExamples(taken, settings).map(({ target }) => target));
  const planned = new Set(options.create === false ? [] : targets.map(tryRealPath));

  for (const { directory, settings, taken, hasNone } of places) {
    const placements = placeExamples(taken, settings, { planned });
    if (!options.toExample) {
      plan.pairs.push(
        ...placements.map((placed) =>
          avoidTrackedTarget(toPair(placed, settings, plan), { ...options, path: undefined }),
        ),
      );
    } else if (hasNone && disk.find(path.join(directory, ".env"))?.entry?.isFile()) {
      // A `.env` that is a link belongs to the directory that it leads to.
      plan.pairs.push({ source: path.join(directory, ".env"), target: path.join(directory, EXAMPLE_NAME), settings });
    } else {
      plan.pairs.push(...pairsToExamples(placements, settings));
    }
  }
  if (!claimed.size && !plan.pairs.length)
    explainNoExample(`in the workspace at ${workspace.root.directory}`, committed, outer, plan);
  plan.pairs = plan.pairs.filter(({ target }) => {
    if (options.create === false) return disk.hasFile(target) && !disk.find(target)?.isBrokenLink;
    const fault = linkFault(target, outer);
    if (fault) plan.warnings.push({ code: "BROKEN_LINK", message: `${fault} It is not synced.`, file: target });
    return !fault;
  });
  return plan;
}

/** Throws, unless a committed .env serves as the example. */
function explainNoExample(
  where: string,
  [committed]: Example[],
  { cwd, strategy }: Settings,
  { notes }: SyncPlan,
): void {
  if (!committed) {
    const remedy = notes.join(" ") || "Name a source with --from, or make one with --to-example.";
    throw new EnvtreeError("FILE_NOT_FOUND", `there is no ${EXAMPLE_NAME} ${where}. ${remedy}`);
  }
  const loadBoth = strategy === "winner" ? `, and load both with ${DIRECTORY_STRATEGY}` : "";
  notes.push(
    `${slashedPath(cwd, committed.file)} is committed and serves as the example, so there is nothing to copy. Put your own values in .env.local${loadBoth}.`,
  );
}
