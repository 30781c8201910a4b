// The options that init proposes for the root's package.json.
import { readSettings } from "../../core/resolve/options/settings";
import type { Strategy } from "../../core/resolve/options/types";
import { filesToLoad } from "../../core/resolve/rank";
import { slashedPath } from "../../core/support/paths";
import type { Package } from "../../integrations/workspace/package";
import { LOADERS } from "./loaders/list";
import type { Scenarios } from "./proof/scenarios";
import { membersUsing, type Repository } from "./repository";

export interface RootOptions {
  options: { strategy: Strategy; nested?: true };
  /** Why an option was not chosen. */
  notes: string[];
}

/** Undefined if the root has options already, or no package.json to hold them. */
export function proposeOptions(repository: Repository, scenarios: Scenarios): RootOptions | undefined {
  const { root, members } = repository;
  if (!root.manifest || Object.hasOwn(root.fields, "envtree")) return undefined;
  const usersOf = (name: string): Package[] => membersUsing(name, repository);
  const shown = ({ directory }: Package): string => slashedPath(root.directory, directory) || "the root";

  const notes: string[] = [];
  // These loaders take one file by default. Source that imports one has no flag to opt out of "cascade".
  const usersOfSearchingLoaders = LOADERS.flatMap(({ findFiles, packageName }) =>
    // A loader's program may have another name than its package, so a dependency counts too.
    findFiles
      ? [...usersOf(packageName), ...members.filter((one) => one.rangeOf(packageName) ?? root.rangeOf(packageName))]
      : [],
  );
  const changed = [...usersOf("envtree"), ...usersOfSearchingLoaders].find((member) =>
    cascadeAddsFiles(member, scenarios),
  );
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

function cascadeAddsFiles({ directory }: Package, scenarios: Scenarios): boolean {
  return scenarios.disksFor([]).some((disk) =>
    scenarios.modes.some((mode) => {
      const count = (strategy: Strategy): number =>
        filesToLoad(readSettings({ cwd: directory, mode, strategy, processEnv: {} }, { disk })).length;
      return count("cascade") > count("winner");
    }),
  );
}
