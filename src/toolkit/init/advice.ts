// What init suggests and leaves to the user: the set-up of each framework, and options that change values.
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { resolveSettings } from "../../core/resolve/options/settings";
import { exampleFilesIn } from "../../core/resolve/scope/example-files";
import { scopeOf } from "../../core/resolve/scope/scope";
import { looksSecret, secrecyOf } from "../../core/secrets/classify";
import { abridged } from "../../core/support/abridge";
import { isRecord } from "../../core/support/values";
import { parseText } from "../../core/syntax/value";
import { programsOf } from "../../integrations/commands/programs";
import { type Advice, adviceFor } from "../../integrations/commands/tool-uses";
import { browserPrefixOf } from "../../integrations/tools/browser-prefixes";
import { exampleAt } from "../../integrations/workspace/examples/examples";
import type { Package } from "../../integrations/workspace/package";
import { modeInName } from "./proof/scenarios";
import type { Repository } from "./repository";

export interface PackageAdvice extends Advice {
  directory: string;
}

/** What each package must still add for its framework after the change. `loading` have a script that loads files. */
export function adviceAfter(afterwards: Disk, repository: Repository, loading: Package[]): PackageAdvice[] {
  const { workspace, members, envFiles, examples } = repository;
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

/** The members whose `start` script runs envtree after the change, and that lack it in their `dependencies`. */
export function lackingAtStart(afterwards: Disk, { members }: Repository): Package[] {
  return members.filter((member) => {
    if (!member.scripts.start || member.rangeOf("envtree", ["dependencies"])) return false;
    const calls = programsOf({ script: "start" }, member.directory, afterwards, { skipsOtherPackages: true });
    // `expo start` and its like are development servers.
    if (calls.some(({ mode }) => mode?.name === "development")) return false;
    return calls.some(
      ({ program, words }) => program === "envtree" || words.some((word) => word.endsWith("envtree/load")),
    );
  });
}

export function startHint(members: Package[]): string | undefined {
  const names = members.map(({ name }) => name);
  return names.length
    ? `The "start" script runs envtree in ${abridged(names, MOST_NAMED)}. List envtree in "dependencies" there, as a production install leaves out devDependencies.`
    : undefined;
}

/** Other names, such as those of `.env.ci` and `.env.docker`, do not show that a mode is deployed. */
const DEPLOYED_MODE = /^(?:prod(?:uction)?|pre-?prod|stag(?:e|ing)|preview|qa|uat)$/;

export function deployedModesHint({ root, envFiles, examples }: Repository): string | undefined {
  if (isRecord(root.fields.envtree) && root.fields.envtree.deployedModes) return undefined;
  const files = [...envFiles, ...examples.map((file) => exampleAt(file, { mode: "development" }).realFile)];
  const found = files.flatMap((file) => modeInName(file) ?? []).filter((mode) => DEPLOYED_MODE.test(mode));
  if (!found.length) return undefined;
  // Builds run in production, so the list must allow that mode.
  const modes = [...new Set([...found.sort(), "production"])].map((mode) => `"${mode}"`);
  return `Consider the option "deployedModes": [${modes.join(", ")}]. It keeps .env.local out of those modes, and refuses a misspelled one. See docs/staging.md.`;
}

/** Where `scoped` would keep the root's secrets from a package. `users` are the members that use envtree afterwards. */
export function scopedHint(
  { workspace, root, envFiles, examples, disk }: Repository,
  users: Package[],
): string | undefined {
  const settingsAt = (cwd: string) => resolveSettings({ cwd, processEnv: {} }, { disk });
  if (!workspace.isMonorepo || settingsAt(root.directory).scoped) return undefined;
  const secrets = [...envFiles, ...examples]
    .filter((file) => path.dirname(file) === root.directory && disk.isOrdinaryFile(file))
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
