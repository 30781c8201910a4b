// Which file a change goes to.
import path from "node:path";
import type { Settings } from "../resolve/options/settings";
import { type Candidate, rank, winnerOf } from "../resolve/rank";
import { EnvtreeError } from "../support/errors";
import { remember } from "../support/memo";
import { absolutePath, toList } from "../support/paths";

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
  return file;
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
  for (const key of keys) remember(groups, owners.get(key) ?? winner, () => []).push(key);
  return groups;
}
