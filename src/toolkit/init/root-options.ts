// The options that init proposes for the root's package.json.

import path from "node:path";
import { resolveSettings } from "../../core/resolve/options/settings";
import type { Strategy } from "../../core/resolve/options/types";
import { rank } from "../../core/resolve/rank";
import type { Package } from "../../integrations/workspace/package";
import { LOADERS } from "./loaders/list";
import type { Expectations } from "./proof/expectations";
import type { Repository } from "./repository";
import type { SourceImport } from "./source-imports";

export interface RootOptions {
  options: { strategy: Strategy; nested?: true };
  /** Why an option was not chosen. */
  notes: string[];
}

/** Undefined if the root has options already, or no package.json to hold them. */
export function proposeOptions(
  repository: Repository,
  imports: SourceImport[],
  expectations: Expectations,
): RootOptions | undefined {
  const { root, members } = repository;
  if (!root.manifest || Object.hasOwn(root.fields, "envtree")) return undefined;
  const usersOf = (name: string): Package[] => membersUsing(name, repository, imports);
  const shown = ({ directory }: Package): string => path.relative(root.directory, directory) || "the root";

  const notes: string[] = [];
  // These load one file by default, and their callers in source have no flag that could keep it so.
  const searchers = LOADERS.flatMap(({ findFiles, packageName }) =>
    // A loader's program may have another name than its package, so a dependency counts too.
    findFiles
      ? [...usersOf(packageName), ...members.filter((one) => one.rangeOf(packageName) ?? root.rangeOf(packageName))]
      : [],
  );
  const changed = [...usersOf("envtree"), ...searchers].find((member) => cascadeAddsFiles(member, expectations));
  if (changed)
    notes.push(`The strategy is not "cascade", which would load more files in ${shown(changed)} than it gets now.`);
  const [envtreeUser] = usersOf("envtree");
  const isWorkspace = members.length > 1;
  if (envtreeUser && isWorkspace)
    notes.push(`"nested" stays off, as ${shown(envtreeUser)} already uses envtree without it.`);
  return {
    options: { strategy: changed ? "winner" : "cascade", ...(isWorkspace && !envtreeUser && { nested: true }) },
    notes,
  };
}

/** The members whose scripts or source use a package. */
export function membersUsing(name: string, { workspace, members }: Repository, imports: SourceImport[]): Package[] {
  const importers = imports
    .filter(({ module }) => module.split("/")[0] === name)
    .map(({ file }) => workspace.packageOf(file));
  const mention = new RegExp(`(?<![\\w-])${name}(?![\\w-])`);
  return members.filter(
    (member) => importers.includes(member) || Object.values(member.scripts).some((script) => mention.test(script)),
  );
}

function cascadeAddsFiles({ directory }: Package, expectations: Expectations): boolean {
  return expectations.disksFor([]).some((disk) =>
    expectations.modes.some((mode) => {
      const count = (strategy: Strategy): number =>
        rank(resolveSettings({ cwd: directory, mode, strategy, processEnv: {} }, { disk })).filter(
          ({ loaded }) => loaded,
        ).length;
      return count("cascade") > count("winner");
    }),
  );
}
