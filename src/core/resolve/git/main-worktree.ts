// The option `mainWorktree`: a file that a linked worktree lacks is read from the same place in the main checkout.
import path from "node:path";
import type { Settings } from "../options/settings";
import { mainCheckoutOf, repositoryRoot } from "./repository";

/** The same place in the main checkout, whether or not a file is there. Undefined if the option does not apply. */
export function placeInMainCheckout(file: string, { mainWorktree, cwd, disk }: Settings): string | undefined {
  const root = mainWorktree && repositoryRoot(cwd, disk);
  const main = root && mainCheckoutOf(root, disk);
  if (!root || !main) return undefined;
  const relative = path.relative(root, file);
  return relative.split(path.sep)[0] === ".." || path.isAbsolute(relative) ? undefined : path.join(main, relative);
}

/** The main checkout's file that stands in for `file`, if that is missing or is a link to nothing. */
export function standInFor(file: string, settings: Settings): string | undefined {
  const { disk } = settings;
  if (!settings.mainWorktree || (disk.find(file) && !disk.find(file)?.isBrokenLink)) return undefined;
  const other = placeInMainCheckout(file, settings);
  return other && disk.hasFile(other) && disk.find(other)?.target ? other : undefined;
}
