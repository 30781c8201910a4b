// What each package has yet to add for its framework. init changes no config file, so it only says so.
import path from "node:path";
import type { FileChange } from "../../core/safe-writes/change";
import { type Advice, adviceFor } from "../../integrations/commands/tool-uses";
import type { Package } from "../../integrations/workspace/package";
import { anyManifestStats, PlannedDisk, realPathOf } from "./proof/planned-disk";
import type { Repository } from "./repository";

export interface PackageAdvice extends Advice {
  directory: string;
}

/** It looks at the scripts as they are after the `changes`. `loading` are the members with a script that loads files. */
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
