// The directories of a workspace that hold examples, whether or not they are packages.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { EXAMPLE_WORDS, exampleFilesIn } from "../../../core/resolve/scope/example-files";
import { loadGlob } from "../../../core/support/libraries";
import { askGit, repositoryOf } from "../git/git";
import type { Package } from "../package";

/** What lies in these is material for tests or for a generator, and a `.env` there would do harm. */
const NOT_RUN_HERE = /(?:^|\/)(?:node_modules|_*(?:fixtures?|tests?|testdata|templates?|mocks?)_*)\//;
const NAME_PATTERNS = EXAMPLE_WORDS.flatMap((word) => [`*env*${word}*`, `*${word}?env`]);

/**
 * The root, the packages and the other directories that hold an example of any mode, by path. Of the other
 * directories, those that git ignores and those of fixtures and templates are left out.
 */
export function exampleDirectories({ root, packages }: { root: Package; packages: Package[] }, disk: Disk): string[] {
  const others = (listedByGit(root.directory, disk) ?? listedByGlob(root.directory))
    .filter((name) => !NOT_RUN_HERE.test(name))
    .map((name) => path.dirname(path.join(root.directory, name)));
  const directories = new Set([root.directory, ...packages.map(({ directory }) => directory), ...others]);
  return [...directories].filter((directory) => exampleFilesIn(directory, disk).length).sort();
}

function listedByGit(root: string, disk: Disk): string[] | undefined {
  if (!repositoryOf(root, disk)) return undefined;
  // A .gitignore with `.env*` also hides an example that is not yet committed.
  const unhidden = NAME_PATTERNS.map((pattern) => `--exclude=!${pattern}`);
  const paths = NAME_PATTERNS.map((pattern) => `:(glob)**/${pattern}`);
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard", ...unhidden, "--exclude=node_modules"];
  return askGit(root, [...args, "--", ...paths], { disk }).names;
}

function listedByGlob(root: string): string[] {
  const ignore = ["**/{node_modules,dist,build,out,coverage,vendor,venv}/**", "**/.*/*/**"];
  const patterns = NAME_PATTERNS.map((pattern) => `**/${pattern}`);
  return loadGlob().globSync(patterns, { cwd: root, dot: true, ignore, followSymbolicLinks: false });
}
