// What a file's name says about it, by the tables in src/integrations/tools.
import path from "node:path";
import { TOOLS } from "../../../integrations/tools/all-tools";
import type { SourceReads, ToolFiles } from "../../../integrations/tools/source-reads";
import type { Package } from "../../../integrations/workspace/package";

const TOOL_FILES = TOOLS.flatMap(({ files }) => files ?? []);
const COMPONENTS = TOOL_FILES.flatMap(({ components }) => components ?? []);
const TEXT_FILES = TOOLS.flatMap(({ source }) => source?.textFiles ?? []);

const SCRIPT = /(?<!\.d|\.min)\.[cm]?[jt]sx?$/;
const TEST_FILE = /[.-](?:test|spec|e2e|bench)\.\w+$|(?:^|\.)mocks?\.\w+$/;
const TEST_DIRECTORIES = new Set([
  ...["test", "tests", "__tests__", "__mocks__", "e2e"],
  ...TOOL_FILES.flatMap(({ testDirectory }) => testDirectory ?? []),
]);
const TOOLING_DIRECTORY = /^(?:scripts?|tooling|benchmarks?|\.(?!server$|client$|well-known$).+)$/;
const PROGRAMS = new Set(TOOLS.flatMap(({ programs = [] }) => programs));

export const NEVER_SOURCE = ["node_modules", ".git", ...TOOL_FILES.flatMap(({ generated = [] }) => generated)];

/** The start of an import, and the folder of the source that it stands for. */
export const CUSTOMARY_ALIASES = [{ "@": "", "~": "" }, ...TOOL_FILES.map(({ aliases = {} }) => aliases)].flatMap(
  (aliases): [string, string][] => Object.entries(aliases),
);

/** Whether a tool says that a file of this name is of that kind. */
export function isToolFile(kind: "tests" | "buildConfig" | "keyLists", name: string): boolean {
  return TOOL_FILES.some((files) => files[kind]?.test(name));
}

export function componentFormatOf(file: string): ToolFiles["components"] {
  return COMPONENTS.find(({ extension }) => file.endsWith(extension));
}

export function textFormatOf(file: string): SourceReads["textFiles"] {
  return TEXT_FILES.find(({ extension }) => file.endsWith(extension));
}

/** JavaScript, TypeScript, or a component that holds them. */
export function isSourceFile(file: string): boolean {
  return SCRIPT.test(file) || componentFormatOf(file) !== undefined;
}

/** Judged by the path from its package's directory, as the repository itself may lie in a folder named `test`. */
export function isTestFile(file: string, packageDirectory: string): boolean {
  const folders = path.relative(packageDirectory, file).split(path.sep);
  const name = folders.pop() ?? "";
  return TEST_FILE.test(name) || isToolFile("tests", name) || folders.some((folder) => TEST_DIRECTORIES.has(folder));
}

/** A script, or the configuration of a tool. `auth.config.ts` and its like are the application's own code. */
export function isToolingFile(file: string, owner: Package): boolean {
  const folders = path.relative(owner.directory, file).split(path.sep);
  const name = folders.pop() ?? "";
  if (name.startsWith(".") || isToolFile("buildConfig", name) || folders.some((one) => TOOLING_DIRECTORY.test(one)))
    return true;
  const tool = /^([\w-]+)\.config\./.exec(name)?.[1];
  if (!tool || folders.length) return false;
  return PROGRAMS.has(tool) || owner.dependencies(["devDependencies"]).some((one) => one.startsWith(tool));
}
