// The directories that a workspace's patterns select. The tools disagree on negations, links and slashes, so each has
// its own rule here, and e2e/tools/packages.test.ts holds each rule against its tool.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { loadGlob } from "../../../core/support/libraries";
import type { PackageManager } from "../package-manager";
import { type Declaration, invalidWorkspace, manifestPatterns } from "./declaration";

interface Selection {
  include: string[];
  /** Patterns for manifests, or for directories that are left out with all that they hold. */
  ignore?: string[];
  manifests?: string[];
  /** Whether `**` goes on below a linked directory. */
  entersLinks?: boolean;
}

const isNegated = (pattern: string): boolean => pattern.startsWith("!");
const isGlob = (pattern: string): boolean => /[*?{[(\\]/.test(pattern);

/** To pnpm and Yarn a leading slash is the top of the file system, where a workspace has no packages. */
function split(patterns: string[]): { include: string[]; negated: string[] } {
  const relative = patterns.filter((pattern) => !/^!?\//.test(pattern));
  return {
    include: relative.filter((pattern) => !isNegated(pattern)),
    negated: relative.filter(isNegated).map((pattern) => pattern.slice(1)),
  };
}

const SELECTIONS: Record<PackageManager, (patterns: string[]) => Selection> = {
  npm(patterns) {
    const include: string[] = [];
    let negated: string[] = [];
    for (const written of patterns) {
      const pattern = written.replace(/^!*(?:\.?\/+)?/, "").replaceAll("\\", "/");
      if (/^(?:!!)*!(?!!)/.test(written)) {
        negated.push(pattern);
      } else {
        // A later pattern that falls under a negation cancels the whole negation.
        negated = negated.filter((negation) => !covers(negation, pattern));
        include.push(pattern);
      }
    }
    return { include, ignore: negated.map((pattern) => path.posix.join(pattern, "package.json")) };
  },
  pnpm(patterns) {
    const { include, negated } = split(patterns);
    const ignore = negated.map((pattern) => path.posix.join(pattern, "package.*"));
    return { include, ignore, manifests: ["package.json", "package.yaml", "package.json5"], entersLinks: true };
  },
  yarn(patterns) {
    const { include, negated } = split(patterns);
    return { include, ignore: negated, entersLinks: true };
  },
  bun: (patterns) => SELECTIONS.npm(patterns),
  // Yarn 1 takes no notice of a negation.
  yarnClassic: (patterns) => ({ include: split(patterns).include }),
};

/** Whether a glob matches the text of another pattern. */
function covers(glob: string, text: string): boolean {
  const wildcards: Record<string, string> = { "**": ".*", "*": "[^/]*", "?": "[^/]" };
  const source = glob.replace(/\*+|\W/g, (sign) => wildcards[sign.slice(0, 2)] ?? `\\${sign}`);
  return new RegExp(`^${source}/?$`).test(text);
}

/** The directories as the patterns reach them, through any links. The root is among them if a pattern selects it. */
export function membersOf(declaration: Declaration, disk: Disk): string[] {
  const members = new Set(select(declaration, disk));
  if (declaration.manager !== "yarn") return [...members];
  // In Yarn a package may list packages of its own. The loop also visits those that it adds.
  const visited = new Set<number | undefined>();
  for (const directory of members) {
    const patterns = manifestPatterns(directory, disk);
    const identity = disk.find(directory)?.target?.ino;
    if (!patterns || visited.has(identity)) continue;
    visited.add(identity);
    const file = path.join(directory, "package.json");
    for (const nested of select({ file, manager: "yarn", patterns }, disk)) members.add(nested);
  }
  return [...members];
}

function select({ file, manager, patterns }: Declaration, disk: Disk): string[] {
  const root = path.dirname(file);
  const { include, ignore = [], manifests = ["package.json"], entersLinks } = SELECTIONS[manager](patterns);
  const installed = manager === "pnpm" ? ["node_modules", "bower_components"] : ["node_modules"];
  const manifestsOf = (pattern: string): string[] => manifests.map((name) => path.posix.join(pattern, name));
  const glob = (globs: string[]): string[] => {
    const skipped = [...ignore, ...installed.map((name) => `**/${name}/**`)];
    try {
      return loadGlob().globSync(globs.flatMap(manifestsOf), { cwd: root, expandDirectories: false, ignore: skipped });
    } catch {
      throw invalidWorkspace(file, "has a pattern that is no valid glob. Check its brackets and braces.");
    }
  };
  // Matching each directory against each of a long list of plain paths would be quadratic.
  const isPlain = (pattern: string): boolean => !ignore.length && !isGlob(pattern);
  const isDeep = (pattern: string): boolean => !entersLinks && pattern.includes("**");
  const isInstalled = (pattern: string): boolean =>
    !manager.startsWith("yarn") && pattern.split("/").some((name) => installed.includes(name));
  const plain = include.filter((pattern) => isPlain(pattern) && !isInstalled(pattern)).flatMap(manifestsOf);
  const globs = include.filter((pattern) => !isPlain(pattern) && !isDeep(pattern));
  const found = [
    ...plain.filter((manifest) => disk.isOrdinaryFile(path.resolve(root, manifest))),
    ...(globs.length ? glob(globs) : []),
    ...include.filter(isDeep).flatMap((deep) => glob([deep]).filter((match) => !isBelowLink(match, deep, root, disk))),
  ];
  return found.map((manifest) => path.dirname(path.resolve(root, manifest)));
}

/** Whether the pattern's `**` went through a link on the way to this manifest's directory. */
function isBelowLink(manifest: string, pattern: string, root: string, disk: Disk): boolean {
  const firstDeep = path.posix.normalize(pattern).split("/").indexOf("**");
  const parents = manifest.split("/").slice(0, -2);
  const isLink = (count: number): boolean | undefined =>
    disk.find(path.resolve(root, ...parents.slice(0, count)))?.entry?.isSymbolicLink();
  return parents.some((_, index) => index >= firstDeep && isLink(index + 1));
}
