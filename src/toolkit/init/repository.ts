// What init finds: the packages, their .env files and their examples.

import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { EnvtreeError } from "../../core/support/errors";
import { pathDown } from "../../core/support/paths";
import { isEnvFileName } from "../../integrations/workspace/env-files";
import { exampleFilesIn } from "../../integrations/workspace/examples/examples";
import type { Package } from "../../integrations/workspace/package";
import { type Workspace, workspaceAround } from "../../integrations/workspace/workspace";

export interface Repository {
  workspace: Workspace;
  root: Package;
  /** The root first. It is alone where there is no workspace. */
  members: Package[];
  /** The members' directories and those between them and the root. */
  directories: string[];
  /** The .env files in those directories, links included. */
  envFiles: string[];
  examples: string[];
  disk: Disk;
}

export function surveyRepository(cwd: string, disk: Disk): Repository {
  const workspace = workspaceAround(cwd, disk);
  const { root } = workspace;
  const members = workspace.isMonorepo ? workspace.all : [root];
  if (!members.some(({ manifest }) => manifest)) {
    const advice = otherProjectsNote(workspace) ?? "Run init in a project.";
    throw new EnvtreeError("INVALID_WORKSPACE", `there is no package.json in or above ${cwd}. ${advice}`);
  }
  const broken = members.find(({ directory, manifest }) => manifest && !disk.manifestIn(directory)?.fields);
  if (broken)
    throw new EnvtreeError("INVALID_WORKSPACE", "is not valid JSON. Fix its syntax.", { file: broken.manifest });
  const directories = [...new Set(members.flatMap(({ directory }) => pathDown(root.directory, directory)))];
  const envFiles = directories.flatMap((directory) =>
    fs
      .readdirSync(directory)
      .filter((name) => isEnvFileName(name))
      .sort()
      .map((name) => path.join(directory, name))
      .filter((file) => disk.hasFile(file)),
  );
  const examples = directories.flatMap((directory) => exampleFilesIn(directory, disk));
  return { workspace, root, members, directories, envFiles, examples, disk };
}

/** Projects that only share a repository each install envtree and keep their options, so each needs its own init. */
export function otherProjectsNote({ kind, root, packages }: Workspace): string | undefined {
  if (kind !== "sideBySide") return undefined;
  const projects = packages.filter(({ directory }) => path.dirname(directory) === root.directory);
  return `Run init in each project that has its own install: ${projects.map(({ directory }) => path.basename(directory)).join(", ")}.`;
}
