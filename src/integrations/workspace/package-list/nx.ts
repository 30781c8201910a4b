// The projects of an Nx repository, which need no package.json, and which of them uses which.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { loadGlob, loadIgnore } from "../../../core/support/libraries";
import { remember } from "../../../core/support/memo";
import { isRecord } from "../../../core/support/values";
import { askGit, repositoryOf, runGit } from "../git/git";
import { jsonFields } from "../json-fields";
import { oncePerDisk } from "../once-per-disk";

export function isNxRoot(directory: string, disk: Disk): boolean {
  return disk.hasFile(path.join(directory, "nx.json"));
}

/** The directory of each project.json that neither .gitignore nor .nxignore hides. */
export const nxProjectsUnder = oncePerDisk((root, disk): string[] => {
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--exclude=node_modules"];
  const byGit = repositoryOf(root, disk) && askGit(root, [...args, "--", ":(glob)**/project.json"], { disk }).names;
  const ignore = ["**/node_modules/**", "dist/**", "tmp/**"];
  const files = byGit || loadGlob().globSync("**/project.json", { cwd: root, ignore, followSymbolicLinks: false });
  const hidden = loadIgnore()().add(disk.text(path.join(root, ".nxignore")) ?? "");
  const projects = hidden.filter(files).map((name) => path.join(root, name));
  return projects.filter((file) => disk.hasFile(file)).map((file) => path.dirname(file));
});

/**
 * Nx projects list no dependencies. They import each other by the aliases of tsconfig.base.json, so this gives each
 * file that names an alias, with the path that the alias stands for. Outside git it finds none.
 */
export function aliasImportsUnder(root: string, disk: Disk): { file: string; target: string }[] {
  const { compilerOptions } = jsonFields(path.join(root, "tsconfig.base.json"), disk) ?? {};
  const { paths, baseUrl } = isRecord(compilerOptions) ? compilerOptions : {};
  const targets = new Map<string, string>();
  for (const [alias, places] of Object.entries(isRecord(paths) ? paths : {})) {
    const target = path.resolve(root, String(baseUrl ?? ""), String([places].flat()[0]));
    for (const quote of alias.startsWith("*") ? [] : ['"', "'"])
      remember(targets, quote + (alias + quote).replace(/\*.*/, ""), () => target);
  }
  if (!targets.size) return [];
  const sources = ["*.[jt]s", "*.[cm][jt]s", "*.[jt]sx", "*.vue", "*.svelte", "*.astro", ":!*node_modules/*"];
  const layout = ["--no-full-name", "--no-color", "--no-line-number", "--no-column"];
  const search = ["grep", "--untracked", ...layout, "-IzoF", "-f", "-", "--", ...sources];
  const { stdout = "" } = runGit(root, search, { input: [...targets.keys()].join("\n"), accept: [0, 1], disk });
  return [...stdout.toString().matchAll(/^(.+)\0(.+)$/gm)].flatMap(([, name = "", match = ""]) => {
    const target = targets.get(match);
    return target ? { file: path.join(root, name), target } : [];
  });
}
