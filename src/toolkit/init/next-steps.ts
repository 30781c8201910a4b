// The commands to run after init, for this repository's package manager.

import { version } from "../../../package.json";
import { slashedPath } from "../../core/support/paths";
import type { Package } from "../../integrations/workspace/package";
import { hasTurboConfig } from "../scan/turbo/config";
import type { Loader } from "./loaders/loader";
import type { Repository } from "./repository";

export interface NextStep {
  command: string;
  purpose: string;
}

/** envtree is not on npm, where its name could be anyone's. */
const TARBALL = `/path/to/envtree-${version}.tgz`;
const RUNNERS = { npm: "npx", pnpm: "pnpm", yarn: "yarn", bun: "bun run" };

/** The program's name, which both kinds of Yarn share. */
export type ManagerProgram = keyof typeof RUNNERS;

export function managerProgramOf({ workspace: { manager } }: Repository): ManagerProgram {
  return manager === "yarnClassic" ? "yarn" : manager;
}

/** A member that uses envtree after the change, and the loader that envtree replaces there. */
export interface EnvtreeUser {
  member: Package;
  replaced?: Loader;
}

/** Each command is for the root's directory. `servers` need envtree for their `start` script. */
export function nextSteps(
  repository: Repository,
  users: EnvtreeUser[],
  servers: Package[],
  hasExamples: boolean,
): NextStep[] {
  const { root, members, workspace } = repository;
  const manager = managerProgramOf(repository);
  const isWorkspace = members.length > 1;
  // From version 2 on, Yarn gives a package's scripts only that package's own dependencies.
  const isNewYarn = workspace.manager === "yarn";
  // envtree takes the place of the loader, in the package.json that installs that.
  const inProduction = users.flatMap(({ member, replaced: { packageName = "" } = {} }) => {
    const installer = workspace.kind === "declared" && member.rangeOf(packageName) ? member : root;
    return installer.rangeOf(packageName, ["dependencies"]) ? installer : [];
  });
  const isInProduction = (member: Package): boolean => inProduction.includes(member) || servers.includes(member);

  const install = (member: Package): NextStep => {
    const place = quoted(slashedPath(root.directory, member.directory));
    const rootFlag = isWorkspace && (manager === "pnpm" ? "-w" : manager === "yarn" && !isNewYarn && "-W");
    const inPackage = {
      npm: `npm install -w ${place}`,
      pnpm: `pnpm -C ${place} add`,
      yarn: `yarn --cwd ${place} add`,
      bun: `bun add --cwd ${place}`,
    };
    const start = member === root ? [manager, manager === "npm" ? "install" : "add", rootFlag] : [inPackage[manager]];
    const words = [...start, !isInProduction(member) && "-D", manager === "yarn" ? `envtree@file:${TARBALL}` : TARBALL];
    const purpose = isInProduction(member) ? "needed in production" : "needed by this package";
    return { command: words.filter(Boolean).join(" "), purpose: member === root ? "install envtree" : purpose };
  };
  const installers = members.filter(
    (member) =>
      member === root ||
      isInProduction(member) ||
      (isNewYarn && member.manifest && users.some((user) => user.member === member)),
  );
  const envtree = (command: string, flags = ""): string =>
    `${RUNNERS[manager]} envtree ${command}${isWorkspace ? " --workspace" : ""}${flags}`;
  return [
    ...installers.filter((member) => !member.rangeOf("envtree")).map(install),
    hasExamples
      ? { command: envtree("sync"), purpose: "create the missing .env files" }
      : { command: envtree("scan"), purpose: "list the keys that the source reads" },
    ...(hasTurboConfig(root.directory, repository.disk)
      ? [{ command: envtree("scan", " --turbo"), purpose: "find what turbo.json lacks" }]
      : []),
    { command: envtree("check"), purpose: "find missing or exposed keys" },
  ];
}

/** Double quotes work in cmd.exe too. */
function quoted(word: string): string {
  return /^[\w./@+-]*$/.test(word) ? word : `"${word.replace(/["$`\\]/g, "\\$&")}"`;
}
