// The file system, as the files in src/integrations/tools see it. They do no I/O of their own.
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { namesIn } from "../../core/support/read-bytes";
import { type DirectoryView, wildcardPattern } from "../tools/runners/runner";
import { jsonFields } from "../workspace/json-fields";
import { oncePerDisk } from "../workspace/once-per-disk";
import type { Package } from "../workspace/package";
import { workspaceIfReadable } from "../workspace/workspace";

/** The workspace is read only if it is asked about. */
export const viewFrom = oncePerDisk((directory, disk): DirectoryView => {
  return {
    textOf: (file) => disk.text(path.resolve(directory, file)),
    namesIn: (other) => namesIfReadable(path.resolve(directory, other)),
    jsonOf: (file) => jsonFields(path.resolve(directory, file), disk),
    packages: (patterns) => selectPackages(patterns, directory, disk),
    get root() {
      return workspaceIfReadable(directory, disk)?.root.directory ?? directory;
    },
    get isInPackage() {
      const workspace = workspaceIfReadable(directory, disk);
      return workspace?.packageOf(directory) !== workspace?.root;
    },
  };
});

/** Undefined for a directory that cannot be listed, which is for the command itself to report. */
function namesIfReadable(directory: string): string[] | undefined {
  try {
    return namesIn(directory);
  } catch {
    return undefined;
  }
}

function selectPackages(patterns: string[], cwd: string, disk: Disk): string[] {
  const workspace = workspaceIfReadable(cwd, disk);
  if (!workspace) return [];
  const { root } = workspace;
  const packages = workspace.isMonorepo ? workspace.packages : [root];
  const slashed = (file: string): string => path.resolve(cwd, file).replaceAll(path.sep, "/");
  const namedLike = (pattern: string): Package[] => {
    const names = wildcardPattern(pattern);
    return packages.filter(({ name }) => names.test(name));
  };
  const matching = (pattern: string): Package[] => {
    if (pattern === "//" || pattern === root.name) return [root];
    const paths = pattern.startsWith(".") && wildcardPattern(slashed(pattern), "/");
    if (paths) return workspace.all.filter(({ directory }) => paths.test(slashed(directory)));
    const named = namedLike(pattern);
    // pnpm and Nx let the scope be left out.
    return named.length ? named : namedLike(`@*/${pattern}`);
  };
  const wanted = patterns.filter((pattern) => !pattern.startsWith("!"));
  const excluded = patterns.flatMap((pattern) => (pattern.startsWith("!") ? matching(pattern.slice(1)) : []));
  const chosen = new Set(wanted.length ? wanted.flatMap(matching) : packages);
  return [...chosen].filter((member) => !excluded.includes(member)).map(({ directory }) => directory);
}
