// The file system, as the files in src/integrations/tools see it. They do no I/O of their own.
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { namesIn } from "../../core/support/read-bytes";
import { isRecord } from "../../core/support/values";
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
  const slashed = (file: string): string => file.replaceAll(path.sep, "/");
  const namedLike = (pattern: string): Package[] => {
    const names = wildcardPattern(pattern);
    return packages.filter(({ name }) => names.test(name));
  };
  const locatedAt = (pattern: string): Package[] => {
    const paths = wildcardPattern(slashed(path.resolve(pattern.startsWith(".") ? cwd : root.directory, pattern)), "/");
    return workspace.all.filter(({ directory }) => paths.test(slashed(directory)));
  };
  const matching = (pattern: string): Package[] => {
    if (pattern === "//" || pattern === root.name) return [root];
    if (!pattern) return [];
    if (pattern.startsWith("tag:")) {
      const tags = wildcardPattern(pattern.slice("tag:".length));
      return packages.filter((member) => tagsOf(member, disk).some((tag) => tags.test(tag)));
    }
    const readings = [
      () => namedLike(pattern),
      // pnpm and Nx let the scope be left out.
      () => namedLike(`@*/${pattern}`),
      () => locatedAt(pattern),
      // npm also takes a directory that holds packages.
      () => locatedAt(`${pattern}/**`),
    ];
    return readings.find((read) => read().length)?.() ?? [];
  };
  const wanted = patterns.filter((pattern) => !pattern.startsWith("!"));
  const excluded = patterns.flatMap((pattern) => (pattern.startsWith("!") ? matching(pattern.slice(1)) : []));
  const chosen = new Set(wanted.length ? wanted.flatMap(matching) : packages);
  return [...chosen].filter((member) => !excluded.includes(member)).map(({ directory }) => directory);
}

/** The tags that Turborepo or Nx gives a whole package. Those of single tasks are not read. */
function tagsOf({ directory, fields }: Package, disk: Disk): string[] {
  const files = ["turbo.json", "turbo.jsonc", "project.json"].map((name) =>
    jsonFields(path.join(directory, name), disk),
  );
  return [...files, fields.nx].flatMap((one) => (isRecord(one) && Array.isArray(one.tags) ? one.tags.map(String) : []));
}
