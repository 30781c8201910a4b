// Which files exist on the walk, and which of them the strategy loads. No file is opened here.
import path from "node:path";
import { KEYS_FILE } from "../secrets/encryption/format";
import { absolutePath, childPath, toList } from "../support/paths";
import { standInFor } from "./git/main-worktree";
import { skipsLocalFile } from "./options/deployed-modes";
import type { Settings } from "./options/settings";
import type { Strategy } from "./options/types";

/**
 * `loaded`, or why not:
 * - `outranked`: the strategy chose a nearer file or one of higher priority
 * - `replaced`: the `path` option took its place
 * - `developmentOnly`: it is `.env.local`, which `deployedModes` keeps from the other modes
 * - `duplicate`: it is a file that was already loaded under another name
 * - `untrusted`: another user's file in a directory that anyone can write
 * - `broken`: it is a link to nothing, so it is passed over
 * - `missing`, `unreadable`: it was chosen, but could not be read
 */
export type CandidateStatus =
  | "loaded"
  | "outranked"
  | "replaced"
  | "developmentOnly"
  | "duplicate"
  | "untrusted"
  | "broken"
  | "missing"
  | "unreadable";

/** A file that the walk found, or that the `path` option named. */
export interface Candidate {
  /** Its absolute path. */
  path: string;
  /** Found by the walk, named by the `path` option, or a defaults file. */
  kind: "ranked" | "path" | "defaults";
  /** Only ranked files have one. */
  priority: number | undefined;
  /** 0 is `cwd`. Files named by `path` have none. */
  depth: number | undefined;
  /** Whether its values were used. */
  loaded: boolean;
  /** `loaded`, or why not. */
  status: CandidateStatus;
  /** Under `mainWorktree`, the missing file of this worktree that `path`, in the main checkout, stands in for. */
  standsInFor?: string;
}

type FileNaming = Pick<Settings, "mode" | "extension" | "priorities">;

/** Such as `.env.staging`, or `.env.server.staging` under the option `extension`. */
export function fileNameOf(mode: string, { extension }: Pick<Settings, "extension">): string {
  return extension ? `.env.${extension}.${mode}` : `.env.${mode}`;
}

/** As `.env.staging` and `.env.staging.local` are for staging. */
export function isNamedForMode(file: string, mode: string): boolean {
  return `${path.basename(file)}.`.includes(`.${mode}.`);
}

export function priorityTable({ mode, extension, priorities }: FileNaming): Record<string, number> {
  const base = extension ? `.env.${extension}` : ".env";
  const table: Record<string, number> = {};
  table[`${base}.${mode}.local`] = 75;
  table[`${base}.local`] = 50;
  // The mode "local" spells one name twice, and the higher priority holds.
  table[`${base}.${mode}`] ??= 25;
  table[base] = 1;
  if (priorities) changePriorities(table, priorities);
  return table;
}

function changePriorities(table: Record<string, number>, changes: NonNullable<FileNaming["priorities"]>): void {
  for (const [name, priority] of Object.entries(changes)) {
    if (priority === null || (priority ?? 0) < 0) delete table[name];
    else if (priority !== undefined) table[name] = priority;
  }
}

/** Every path that would be a candidate if a file were there, strongest first. */
export function possibleCandidates(settings: Settings): Candidate[] {
  const { cwd, defaults, walk } = settings;
  const table = priorityTable(settings);
  const names = Object.keys(table).filter((name) => name !== defaults);
  names.sort((one, other) => (table[other] as number) - (table[one] as number));
  const keysFile = settings.keysFile && absolutePath(settings.keysFile, cwd);
  const candidates: Candidate[] = [];
  const add = (file: string, kind: Candidate["kind"], depth?: number, priority?: number): void => {
    // The mode "keys" must not hand the private keys to a program.
    if (kind !== "path" && (file.toLowerCase().endsWith(path.sep + KEYS_FILE) || file === keysFile)) return;
    candidates.push({ path: file, kind, priority, depth, loaded: false, status: "outranked" });
  };
  if (settings.path) for (const file of toList(settings.path)) add(absolutePath(file, cwd), "path");
  walk.directories.forEach((directory, depth) => {
    for (const name of names) add(pathOfName(directory, name), "ranked", depth, table[name]);
  });
  if (!defaults) return candidates;
  walk.directories.forEach((directory, depth) => {
    add(pathOfName(directory, defaults), "defaults", depth);
  });
  return candidates;
}

/** The options `priorities` and `defaults` may give a path in place of a name. */
function pathOfName(directory: string, name: string): string {
  const isPlainName = name.startsWith(".env") && !name.includes("/") && !name.includes("\\");
  return isPlainName ? childPath(directory, name) : path.resolve(directory, name);
}

/** Every file found, strongest first, with the strategy's verdict. */
export function rank(settings: Settings): Candidate[] {
  const { disk } = settings;
  const possible = possibleCandidates(settings);
  if (settings.mainWorktree) useStandIns(possible, settings);
  const found = possible.filter(({ kind, path }) =>
    kind === "path" ? !settings.ifExists || disk.find(path)?.target : disk.hasFile(path),
  );
  const hasPath = possible[0]?.kind === "path";
  const chosen: Candidate[] = [];
  for (const candidate of found) {
    candidate.status = hasPath && candidate.kind === "ranked" ? "replaced" : verdict(candidate, chosen, settings);
    candidate.loaded = candidate.status === "loaded";
    if (candidate.loaded) chosen.push(candidate);
  }
  return found;
}

/** The paths of the files that a load reads, strongest first. */
export function filesToLoad(settings: Settings): string[] {
  return rank(settings).flatMap(({ path, loaded }) => (loaded ? path : []));
}

function useStandIns(candidates: Candidate[], settings: Settings): void {
  for (const candidate of candidates) {
    const standIn = standInFor(candidate.path, settings);
    if (standIn) Object.assign(candidate, { path: standIn, standsInFor: candidate.path });
  }
}

/** Whether a weaker file is loaded as well as the best one. */
export function loadsBeside(strategy: Strategy, bestDepth: number | undefined, depth: number | undefined): boolean {
  return strategy === "cascade" || (strategy === "directory" && bestDepth === depth);
}

function verdict(candidate: Candidate, chosen: Candidate[], settings: Settings): CandidateStatus {
  const { strategy, disk } = settings;
  const { kind, depth } = candidate;
  if (
    kind === "ranked" &&
    skipsLocalFile(settings) &&
    path.basename(candidate.standsInFor ?? candidate.path) === fileNameOf("local", settings)
  )
    return "developmentOnly";
  const best = kind !== "path" && chosen.find((other) => other.kind === kind);
  if (best && !loadsBeside(strategy, best.depth, depth)) return "outranked";
  if (!disk.find(candidate.path)) return "missing";
  if (depth && disk.isUntrusted(candidate.path)) return "untrusted";
  if (kind !== "path" && disk.find(candidate.path)?.isBrokenLink) return "broken";
  return chosen.some((other) => disk.isSameFile(other.path, candidate.path)) ? "duplicate" : "loaded";
}

/** An unreadable file still wins: a weaker one must not take its saves. */
export function winnerOf(candidates: Candidate[]): string | undefined {
  return candidates.find(({ kind, loaded, status }) => kind !== "defaults" && (loaded || status === "unreadable"))
    ?.path;
}
