// Which file takes the keys of an example: the one that its name says, unless a load would not read that one.
import path from "node:path";
import { fileOfMode, winningFile } from "../../../core/loader/target";
import { standInFor } from "../../../core/resolve/git/main-worktree";
import { isDeployed } from "../../../core/resolve/options/deployed-modes";
import type { Settings } from "../../../core/resolve/options/settings";
import { isNamedForMode, loadsBeside, possibleCandidates } from "../../../core/resolve/rank";
import { tryRealPath } from "../../../core/safe-writes/system";
import { PUBLIC_NAME } from "../../../core/secrets/encryption/format";
import { isWithin, toList } from "../../../core/support/paths";
import type { Example } from "../../../integrations/workspace/examples/examples";
import { fullMode, parseExampleName } from "../../../integrations/workspace/examples/names";
import { copiesIn, documentedCopies } from "../../../integrations/workspace/examples/unnamed";
import { packageAt } from "../../../integrations/workspace/package";
import { isTracked } from "./tracked";

export interface Placement {
  example: string;
  target: string;
  /** The file that the example's name says. */
  realFile: string;
  /** The file that is loaded in place of the target, if no better target was found. */
  outrankedBy?: string;
}

export interface PlacementOptions {
  /** The real paths of the files that this run is about to create, so that a link to one of them counts as a file. */
  planned?: ReadonlySet<string | undefined>;
  /** Keeps the target in the example's directory. */
  staysBeside?: boolean;
}

const DEPLOYED_MODES = ["production", "staging", "test"];

/** For the examples of one directory. The one whose values should win comes first. */
export function placeExamples(examples: Example[], settings: Settings, options: PlacementOptions = {}): Placement[] {
  const { disk, strategy } = settings;
  const exists = (file: string): boolean =>
    disk.find(file)?.isBrokenLink && !standInFor(file, settings)
      ? Boolean(options.planned?.has(tryRealPath(file)))
      : disk.hasFile(file) || standInFor(file, settings) !== undefined;
  const candidates = possibleCandidates(settings).filter(({ kind }) => kind === "ranked");
  const placements = examples.toReversed().map((example) => ({ example, realFile: realFileOf(example, settings) }));
  const realFiles = placements.map(({ realFile }) => realFile);

  return placements.map(({ example, realFile }) => {
    const placed = (target: string, outrankedBy?: string): Placement => ({
      example: example.file,
      realFile,
      target,
      outrankedBy,
    });
    if (toList(settings.path).length) return placed(winningFile(settings));
    if (isDeployed(settings)) return placed(fileOfMode(realFile, settings));
    const home = settings.walk.directories.indexOf(path.dirname(realFile));
    // The keys of another mode never go into a file that development loads too.
    const isOfItsMode = (file: string): boolean =>
      fullMode(example.mode ?? "dev") === "development" || isNamedForMode(file, settings.mode);
    // The values of an encrypted file could come along only as plain text.
    const isEncrypted = new RegExp(`^${PUBLIC_NAME}`, "m").test(disk.text(realFile) ?? "");
    const mayTake = (file: string): boolean =>
      !isEncrypted && isOfItsMode(file) && (!options.staysBeside || path.dirname(file) === path.dirname(realFile));
    const inReach = candidates.filter(({ depth = 0 }) => depth <= home);
    const inUse = inReach.find(({ path: file }) => exists(file));
    const best = inReach.find(({ path: file }) => exists(file) || realFiles.includes(file));
    if (!best) return placed(realFile);
    const isCandidate = inReach.some(({ path: file }) => file === realFile);
    if (isCandidate && loadsBeside(strategy, best.depth, home)) return placed(realFile);
    // A new file would hide the one in use, so that one takes the keys. A new file of a mode is meant to win.
    const wouldHide = inUse && inUse !== best && !isModeFile(best.path, settings.mode) && isOfItsMode(inUse.path);
    const winner = wouldHide ? inUse.path : best.path;
    // A tracked file is chosen only if there is no harmless alternative, as sync can then only say what it lacks.
    const isAvoided = !wouldHide && !realFiles.includes(winner) && isTracked(winner, settings);
    if (winner === realFile || (mayTake(winner) && !isAvoided)) return placed(winner);
    return placed(realFile, disk.isSameFile(winner, realFile) || !isCandidate ? undefined : winner);
  });
}

/** Whether it is named for a mode other than development. */
export function isModeFile(file: string, mode: string): boolean {
  return fullMode(mode) !== "development" && isNamedForMode(file, mode);
}

function realFileOf(example: Example, settings: Settings): string {
  const { walk, cwd, disk } = settings;
  // The `example` option may name a file that lies off the walk, such as config/env.tpl.
  const home = walk.directories.find((directory) => isWithin(directory, example.file)) ?? cwd;
  const general = path.join(home, parseExampleName(".env.example", settings)?.realName as string);
  const named = path.join(home, example.realName);
  if (!example.mode || example.role) return named;
  // In .env.dev-azure.example, which only the option can choose, the middle part is a variant and no mode.
  if (example.mode !== settings.mode) return DEPLOYED_MODES.includes(example.mode) ? named : general;
  const isDevelopment = fullMode(example.mode) === "development";
  return isDevelopment && !disk.hasFile(named) && isCopiedByGuide(example.file, general, settings) ? general : named;
}

/** Many projects keep `.env.dev.example` and say `cp .env.dev.example .env`, as their scripts read only `.env`. */
function isCopiedByGuide(example: string, target: string, { disk }: Settings): boolean {
  const directory = path.dirname(example);
  const inScripts = Object.values(packageAt(directory, disk).scripts).flatMap((script) => copiesIn(script, directory));
  return [...documentedCopies(directory, disk), ...inScripts].some(({ from, to }) => from === example && to === target);
}
