// Where the option `scoped` would keep the root's secrets from a package. init only mentions it, as it takes values away.
import path from "node:path";
import { resolveSettings } from "../../core/resolve/options/settings";
import { exampleFilesIn } from "../../core/resolve/scope/example-files";
import { scopeOf } from "../../core/resolve/scope/scope";
import { looksSecret, secrecyOf } from "../../core/secrets/classify";
import { abridged } from "../../core/support/abridge";
import { parseText } from "../../core/syntax/value";
import { browserPrefixOf } from "../../integrations/tools/browser-prefixes";
import type { Package } from "../../integrations/workspace/package";
import type { Repository } from "./repository";

const MOST_NAMED = 2;

/** `users` are the members whose scripts call envtree after the change. */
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

  const spared = workspace.packages.filter(({ directory }) => {
    const scope = exampleFilesIn(directory, disk).length && scopeOf({ ...settingsAt(directory), scoped: true });
    return scope && secrets.some((key) => !scope.declared.has(key));
  });
  const hint = `A package that loads the root's file gets its secrets too, such as ${secrets[0]}. The option "scoped" gives it only the keys in its own example.`;
  const names = spared.map(({ name }) => name);
  if (names.length) return `${hint} That would hold some back from ${abridged(names, MOST_NAMED)}.`;
  return new Set(users.filter((user) => user !== root)).size > 1
    ? `${hint} Give each one an example first.`
    : undefined;
}
