// What init suggests and leaves to the user: the set-up of each framework, and options that change values.
import path from "node:path";
import { resolveSettings } from "../../core/resolve/options/settings";
import { exampleFilesIn } from "../../core/resolve/scope/example-files";
import { scopeOf } from "../../core/resolve/scope/scope";
import type { FileChange } from "../../core/safe-writes/change";
import { looksSecret, secrecyOf } from "../../core/secrets/classify";
import { abridged } from "../../core/support/abridge";
import { parseText } from "../../core/syntax/value";
import { type Advice, adviceFor } from "../../integrations/commands/tool-uses";
import { browserPrefixOf } from "../../integrations/tools/browser-prefixes";
import type { Package } from "../../integrations/workspace/package";
import { anyManifestStats, PlannedDisk, realPathOf } from "./proof/planned-disk";
import type { Repository } from "./repository";

export interface PackageAdvice extends Advice {
  directory: string;
}

/** What each package must still add for its framework after the `changes`. `loading` have a script that loads files. */
export function adviceAfter(changes: FileChange[], repository: Repository, loading: Package[]): PackageAdvice[] {
  const { workspace, members, envFiles, examples } = repository;
  const overlay = new Map(changes.map((change) => [realPathOf(change.path), change.after]));
  const afterwards = new PlannedDisk(overlay, anyManifestStats(members));
  const withFiles = new Set([...envFiles, ...examples].map((file) => path.dirname(file)));
  // Most libraries have a bundler and a test runner, and no use for an environment.
  const needsValues = (member: Package): boolean =>
    loading.includes(member) ||
    withFiles.has(member.directory) ||
    !workspace.graph.dependentsOf(member.directory).length;
  return members
    .filter(needsValues)
    .flatMap(({ directory }) => adviceFor(directory, afterwards).map((advice) => ({ directory, ...advice })));
}

const MOST_NAMED = 2;

/** Where `scoped` would keep the root's secrets from a package. `users` are the members that use envtree afterwards. */
export function scopedHint(
  { workspace, root, envFiles, examples, disk }: Repository,
  users: Package[],
): string | undefined {
  const settingsAt = (cwd: string) => resolveSettings({ cwd, processEnv: {} }, { disk });
  if (!workspace.isMonorepo || settingsAt(root.directory).scoped) return undefined;
  const secrets = [...envFiles, ...examples]
    .filter((file) => path.dirname(file) === root.directory && disk.find(file)?.target?.isFile())
    .flatMap((file) => Object.entries(parseText(disk.envFile(file, "utf8").text)))
    .filter(([key, value]) => secrecyOf(key) || looksSecret(key, value))
    .flatMap(([key]) => (browserPrefixOf(key, []) ? [] : key));
  if (!secrets.length) return undefined;

  const narrowed = workspace.packages.filter(({ directory }) => {
    const scope = exampleFilesIn(directory, disk).length && scopeOf({ ...settingsAt(directory), scoped: true });
    return scope && secrets.some((key) => !scope.declared.has(key));
  });
  const hint = `A package that loads the root's file gets its secrets too, such as ${secrets[0]}. The option "scoped" gives it only the keys in its own example.`;
  const names = narrowed.map(({ name }) => name);
  if (names.length) return `${hint} That would hold some back from ${abridged(names, MOST_NAMED)}.`;
  return new Set(users.filter((user) => user !== root)).size > 1
    ? `${hint} Give each one an example first.`
    : undefined;
}
