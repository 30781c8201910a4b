// What init finds: the packages, their .env files and examples, and the source files that import a loader.
import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { exampleFilesIn } from "../../core/resolve/scope/example-files";
import { EnvtreeError } from "../../core/support/errors";
import { pathDown } from "../../core/support/paths";
import { isEnvFileName } from "../../integrations/workspace/env-files";
import { runGit } from "../../integrations/workspace/git/git";
import type { Package } from "../../integrations/workspace/package";
import { type Workspace, workspaceAround } from "../../integrations/workspace/workspace";
import { isSourceFile } from "../scan/source/file-kinds";
import { filesUnder } from "../scan/source-files";
import { LOADERS, OTHER_LOADERS } from "./loaders/list";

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
  /** The packages' .env files that a README, a workflow or the like names. Developers have them, if this checkout does not. */
  mentionedFiles: string[];
  /** Those of envtree itself are included. */
  imports: SourceImport[];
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
  const mentionedFiles = envFilesMentioned(root.directory, directories, disk);
  const imports = findImports(members, disk);
  return { workspace, root, members, directories, envFiles, examples, mentionedFiles, imports, disk };
}

/** A path such as `apps/web/.env`, or a bare name that a command writes to, as in `echo A=1 > .env`. */
const ENV_PATH = String.raw`[[:alnum:]_./@-]+/\.env[[:alnum:]_.-]*|(>|touch) *\.env[[:alnum:]_.-]*`;

function envFilesMentioned(root: string, directories: string[], disk: Disk): string[] {
  const search = "grep --untracked --no-full-name --no-color --no-line-number --no-column -IozE".split(" ");
  const { stdout = "" } = runGit(root, [...search, ENV_PATH, "--", ".", ":!*node_modules/*"], { accept: [0, 1], disk });
  const files = [...String(stdout).matchAll(/^(.+)\0(?:(?:>|touch) *)?(.+?)\.?$/gm)].flatMap(
    ([, source = "", name = ""]) =>
      // A document may count a path from its own directory, or from the root.
      [path.dirname(source), ""].map((base) => path.join(root, base, name)),
  );
  const isInPackage = (file: string): boolean =>
    path.dirname(file) !== root && directories.includes(path.dirname(file));
  return [...new Set(files)].filter((file) => isInPackage(file) && isEnvFileName(path.basename(file)));
}

/** Projects that only share a repository each install envtree and keep their options, so each needs its own init. */
export function otherProjectsNote({ kind, root, packages }: Workspace): string | undefined {
  if (kind !== "sideBySide") return undefined;
  const projects = packages.filter(({ directory }) => path.dirname(directory) === root.directory);
  return `Run init in each project that has its own install: ${projects.map(({ directory }) => path.basename(directory)).join(", ")}.`;
}

/** The members whose scripts or source use a package. */
export function membersUsing(name: string, { workspace, members, imports }: Repository): Package[] {
  const importers = imports
    .filter(({ module }) => module.split("/")[0] === name)
    .map(({ file }) => workspace.packageOf(file));
  const mention = new RegExp(`(?<![\\w-])${name}(?![\\w-])`);
  return members.filter(
    (member) => importers.includes(member) || Object.values(member.scripts).some((script) => mention.test(script)),
  );
}

export interface SourceImport {
  file: string;
  line: number;
  module: string;
}

const LIBRARIES = [...LOADERS.map(({ packageName }) => packageName), ...OTHER_LOADERS, "envtree"].join("|");
const MENTION = new RegExp(LIBRARIES);
const IMPORT = new RegExp(
  String.raw`^(?![ \t]*(?://|/?\*)).*?\b(?:from|import|require)[ \t]*\(?[ \t]*["']((?:${LIBRARIES})(?:/[\w./]+)?)["']`,
);

function findImports(members: Package[], disk: Disk): SourceImport[] {
  const directories = new Set(members.map(({ directory }) => directory));
  return members.flatMap(({ directory }) =>
    filesUnder(directory, disk, { isWanted: isSourceFile, apart: directories }).flatMap((file) => {
      const text = readSource(file);
      if (!MENTION.test(text)) return [];
      return text.split("\n").flatMap((content, index) => {
        const module = content.length < LONGEST_LINE && IMPORT.exec(content)?.[1];
        return module ? { file, line: index + 1, module } : [];
      });
    }),
  );
}

/** A longer line is a bundle's. */
const LONGEST_LINE = 1000;

function readSource(file: string): string {
  try {
    return fs.readFileSync(file, "latin1");
  } catch {
    // `scan` reports a file that cannot be read.
    return "";
  }
}
