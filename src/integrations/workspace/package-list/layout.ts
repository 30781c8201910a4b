// Where the root of a repository's packages is, and which directories are packages.
import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { repositoryRoot } from "../../../core/resolve/git/repository";
import { isHome } from "../../../core/support/paths";
import { repositoryOf } from "../git/git";
import { nearestDirectory } from "../nearest-directory";
import { oncePerDisk } from "../once-per-disk";
import { nearestPackage } from "../package";
import { hasLockFile } from "../package-manager";
import { type Declaration, declarationIn } from "./declaration";
import { membersOf } from "./members";
import { isNxRoot, nxProjectsUnder } from "./nx";

/**
 * - `declared`: package.json or pnpm-workspace.yaml lists the packages, and one install serves them all.
 * - `nx`: the packages are Nx projects, which share the root's package.json.
 * - `sideBySide`: projects such as `backend` and `frontend` lie at the top of a repository, each with its own install.
 * - `single`: one package, or a repository with none.
 * - `none`: a directory that is in no package and no repository.
 */
export type LayoutKind = "declared" | "nx" | "sideBySide" | "single" | "none";

export interface Layout {
  kind: LayoutKind;
  root: string;
  /** The root may be among them. */
  members: string[];
  /** The file that lists the packages. */
  listedIn?: string;
}

export function layoutAround(cwd: string, disk: Disk): Layout {
  // This is above any submodule, which may be a package of its parent's workspace.
  const top = repositoryRoot(cwd, disk);
  const declared = enclosingLayout(cwd, top, disk);
  if (declared) return declared;
  const nxRoot = nearestDirectory(cwd, (directory) => isNxRoot(directory, disk), top);
  if (nxRoot) return nxLayoutAt(nxRoot, disk);
  const projects = projectsUnder(cwd, disk);
  if (projects.length) return { kind: "sideBySide", root: cwd, members: projects };
  const root = nearestPackage(cwd, disk)?.directory ?? repositoryOf(cwd, disk);
  // A stray package.json or a repository of dotfiles does not make one project of everything in a home directory.
  const isProject = root && (root === cwd || !isHome(root));
  return isProject ? { kind: "single", root, members: [] } : { kind: "none", root: cwd, members: [] };
}

/** The nearest one, unless its directory is itself a package of a workspace further up and is installed by that. */
function enclosingLayout(start: string, top: string | undefined, disk: Disk): Layout | undefined {
  const root = nearestDirectory(start, (directory) => declaredLayoutAt(directory, disk), top);
  if (!root) return undefined;
  const nearest = declaredLayoutAt(root, disk);
  const hasOwnInstall = nearest?.listedIn?.endsWith(".yaml") || hasLockFile(root, disk);
  if (hasOwnInstall || root === top || root === path.dirname(root)) return nearest;
  const outer = nearestDirectory(path.dirname(root), (directory) => declaredLayoutAt(directory, disk), top);
  return outer && declaredLayoutAt(outer, disk)?.members.includes(root) ? enclosingLayout(outer, top, disk) : nearest;
}

const declaredLayoutAt = oncePerDisk((root, disk): Layout | undefined => {
  const declaration = declarationIn(root, disk);
  if (!declaration) return undefined;
  const members = [...directoriesOf(declaration, disk), ...(isNxRoot(root, disk) ? nxProjectsUnder(root, disk) : [])];
  return { kind: "declared", root, members, listedIn: declaration.file };
});

/** With the links below the root resolved. */
function directoriesOf(declaration: Declaration, disk: Disk): string[] {
  const root = path.dirname(declaration.file);
  const realRoot = fs.realpathSync(root);
  return membersOf(declaration, disk).map((member) => {
    const real = fs.realpathSync(member);
    return real === realRoot || real.startsWith(realRoot + path.sep) ? root + real.slice(realRoot.length) : real;
  });
}

const nxLayoutAt = oncePerDisk((root, disk): Layout => ({ kind: "nx", root, members: nxProjectsUnder(root, disk) }));

/** Many repositories declare no workspace at their top: they hold `backend` and `frontend`, or a workspace in `web`. */
function projectsUnder(top: string, disk: Disk): string[] {
  if (!disk.has(path.join(top, ".git"))) return [];
  const folders = fs.readdirSync(top, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.flatMap(({ name }) => {
    const directory = path.join(top, name);
    if (/^(?:\.|node_modules$|dist$|build$|out$)/.test(name) || disk.has(path.join(directory, ".git"))) return [];
    const layout = declaredLayoutAt(directory, disk) ?? (isNxRoot(directory, disk) && nxLayoutAt(directory, disk));
    if (layout) return [directory, ...layout.members];
    return disk.manifestIn(directory) ? directory : [];
  });
}
