// Finds the copies: the variables in which another loader has left its reading of a file's line.
//
// A known loader shows that it is running and which files it read, so each value that it makes of their lines is a copy.
// Any other loader shows only in the environment, and `unknown-loader.ts` weighs that evidence.
import path from "node:path";
import { type EnvFile, parseEnvText } from "../resolve/env-file";
import type { Settings } from "../resolve/options/settings";
import type { Candidate } from "../resolve/rank";
import { remember } from "../support/memo";
import type { EarlierLoad } from "./known-loaders";
import { isReadingOf, type LinesByKey, linesByKey } from "./readings";
import { mayReadAnyVariable } from "./shell";
import { copiesOfUnknownLoader } from "./unknown-loader";

export interface CopyContext {
  settings: Settings;
  /** The loaded files, strongest first. */
  files: EnvFile[];
  candidates: Candidate[];
  /** Those of the known loaders that are running. */
  loads: EarlierLoad[];
  /** Whether a variable is set, and neither `-v` nor a run or load of envtree is known to have set it. */
  isUnaccounted(key: string): boolean;
}

export interface Copies {
  copies: Map<string, EarlierLoad>;
  doubt?: string;
}

export function findCopies({ settings, files, candidates, loads, isUnaccounted }: CopyContext): Copies {
  const suspects = new Set<string>();
  for (const { variables } of files) for (const { key } of variables) if (isUnaccounted(key)) suspects.add(key);
  if (!suspects.size || !mayReadAnyVariable()) return { copies: new Map() };

  const copies = copiesOfKnownLoaders(loads, suspects, files, settings);
  const isLeft = (key: string): boolean => !copies.has(key) && isUnaccounted(key);
  const { keys, doubt } = copiesOfUnknownLoader(isLeft, files, candidates, settings);
  for (const key of keys) copies.set(key, { tool: "another loader", files: [] });
  return { copies, doubt };
}

/** Whether an adapter's tool is known to have set the variable from one of its files, even one that envtree skips. */
export function isCopyByTool(key: string, settings: Settings): boolean {
  return (settings.earlierLoads ?? []).some((load) => {
    if (!load.hasSet?.(key)) return false;
    const lines = linesByKey(load.files.map((file) => parseEnvText(file, settings.disk.text(file) ?? "")));
    const line = lines.get(key);
    return line !== undefined && isReadingOf(line, load, lines, settings);
  });
}

function copiesOfKnownLoaders(
  loads: EarlierLoad[],
  suspects: Set<string>,
  loaded: EnvFile[],
  settings: Settings,
): Map<string, EarlierLoad> {
  const { disk } = settings;
  const fileAt = (name: string): EnvFile =>
    loaded.find((one) => disk.isSameFile(one.path, name)) ?? parseEnvText(name, disk.text(name) ?? "");
  const linesByLoad = new Map<EarlierLoad, LinesByKey>();
  const copies = new Map<string, EarlierLoad>();
  for (const key of suspects) {
    const maker = loads.find((load) => {
      if (load.hasSet?.(key) === false) return false;
      const lines = remember(linesByLoad, load, () => linesByKey(load.files.map(fileAt)));
      const line = lines.get(key);
      return line && !keepsWinning(line.file, load, loaded, settings) && isReadingOf(line, load, lines, settings);
    });
    if (maker) copies.set(key, maker);
  }
  return copies;
}

/**
 * A file that envtree skipped, such as another mode's, must not win through a tool. But one that the user gave to the
 * tool keeps winning, and so does any file where an option sent envtree to other ones.
 */
function keepsWinning(file: EnvFile, { picked }: EarlierLoad, loaded: EnvFile[], settings: Settings): boolean {
  if (loaded.includes(file)) return false;
  const isOnWalk = settings.walk.directories.includes(path.dirname(file.path));
  return Boolean(!isOnWalk || picked?.includes(file.path) || settings.path || settings.extension);
}
