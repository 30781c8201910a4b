// Which file a change goes to.
import path from "node:path";
import { isDeployed } from "../resolve/options/deployed-modes";
import type { Settings } from "../resolve/options/settings";
import { type Candidate, fileNameOf, possibleCandidates, rank, winnerOf } from "../resolve/rank";
import { EnvtreeError } from "../support/errors";
import { remember } from "../support/memo";
import { absolutePath, slashedPath, toList } from "../support/paths";

/** The winning file or, with none, the file to create. No file is read for this, so a broken one can be mended. */
export function winningFile(settings: Settings, candidates = rank(settings)): string {
  const { cwd, extension, defaults } = settings;
  const created = toList(settings.path)[0] ?? (extension ? `.env.${extension}` : ".env");
  const winner = winnerOf(candidates);
  // The main checkout is never changed from a worktree.
  const file = candidates.find(({ path }) => path === winner)?.standsInFor ?? winner ?? absolutePath(created, cwd);
  if (defaults && path.basename(file) === path.basename(defaults)) {
    throw new EnvtreeError("FILE_PROTECTED", "is a defaults file, which is never saved to. Name another.", { file });
  }
  return fileOfMode(file, settings);
}

/** In a deployed mode, a file that development loads too gives way to the mode's own file beside it. */
export function fileOfMode(file: string, settings: Settings): string {
  if (!isDeployed(settings) || toList(settings.path).length) return file;
  const directory = path.dirname(file);
  const own = path.join(directory, fileNameOf(settings.mode, settings));
  const target = file === `${own}.local` ? file : own;
  const walk = { ...settings.walk, directories: [directory, ...settings.walk.directories] };
  const inDevelopment = possibleCandidates({ ...settings, walk, mode: "development" });
  const shared = inDevelopment.find((one) => settings.disk.isSameFile(target, one.path));
  if (!shared) return target;
  const message = `is the same file as ${slashedPath(directory, shared.path)}, which development loads. To change it for both modes, name it.`;
  throw new EnvtreeError("FILE_PROTECTED", message, { file: target });
}

/** Sorts keys by the loaded file that defines them. The winning file takes those that none, or only a defaults file, does. */
export function byOwner(settings: Settings, keys: string[]): Map<string, string[]> {
  const candidates = rank(settings);
  const owners = new Map<string, string>();
  const isOwner = ({ kind, loaded }: Candidate): boolean => loaded && kind !== "defaults";
  for (const { path: file, standsInFor } of candidates.filter(isOwner).reverse()) {
    for (const { key } of settings.disk.envFile(file, settings.encoding).variables)
      owners.set(key, standsInFor ?? file);
  }
  const winner = winningFile(settings, candidates);
  const groups = new Map<string, string[]>();
  for (const key of keys) remember(groups, fileOfMode(owners.get(key) ?? winner, settings), () => []).push(key);
  return groups;
}
