// How a package has set up each of its tools, and what is left to add.
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { TOOLS } from "../tools/all-tools";
import type { Invocation } from "../tools/runners/runner";
import type { PackageSetUp, ScriptCall, SetUp } from "../tools/set-up";
import type { Tool } from "../tools/tool";
import { oncePerDisk } from "../workspace/once-per-disk";
import { packageAt } from "../workspace/package";
import { type ProgramCall, programsOf } from "./programs";

export interface ToolUse extends PackageSetUp {
  tool: Tool;
  setUp: SetUp;
  calls: (ProgramCall & ScriptCall)[];
  /** The path of the tool's config file, if the package has one. */
  configFile: string | undefined;
  /** Whether the package has followed the tool's advice. */
  isDone: boolean;
}

export interface Advice {
  /** The tool's name. */
  tool: string;
  advice: string;
}

const PRELOAD = /\benvtree\/(?:load|config)$/;
const SCRIPT_ENDINGS = ["js", "mjs", "cjs", "ts", "mts", "cts"];

/** A config is looked for only where the directory lists the first part of its path, as there are dozens of names. */
const SET_UPS = TOOLS.flatMap((tool) => {
  const { setUp } = tool;
  const configs = (setUp?.configs ?? [])
    .flatMap((name) => (name.endsWith("*") ? SCRIPT_ENDINGS.map((ending) => name.replace("*", ending)) : name))
    .map((name) => ({ name, firstPart: name.replace(/\/.*/, "") }));
  return setUp ? { tool, setUp, configs } : [];
});

/** What the package in this directory has yet to add for its tools. */
export function adviceFor(directory: string, disk: Disk): Advice[] {
  return toolUsesIn(directory, disk)
    .filter(({ isDone }) => !isDone)
    .map(({ tool, setUp }) => ({ tool: tool.name, advice: setUp.advice }));
}

/** A dependency on a framework does not count, as a library of components has one too. */
export const toolUsesIn = oncePerDisk((directory, disk): ToolUse[] => {
  const textOf = (file: string): string | undefined => disk.text(path.resolve(directory, file));
  const owner = packageAt(directory, disk);
  const lines = Object.values(owner.scripts);
  const allCalls = lines.flatMap((line) => callsOf(line, directory, disk));
  const startedWithEnvtree = allCalls
    .filter(({ wrapper, words }) => wrapper || words.some((word) => PRELOAD.test(word)))
    .map(({ program }) => program);
  const present = new Set(disk.namesIn(directory));
  return SET_UPS.flatMap(({ tool, setUp, configs }) => {
    const found = configs.find(({ name, firstPart }) => present.has(firstPart) && textOf(name) !== undefined);
    const configFile = found && path.join(directory, found.name);
    const calls = allCalls.filter((call) => call.tool === tool);
    if (!configFile && !calls.length && !(setUp.isLibrary && owner.tools.includes(tool))) return [];
    const config = (configFile && textOf(configFile)) ?? "";
    const facts = { config, scripts: lines.join("\n"), calls, startedWithEnvtree, textOf };
    return { ...facts, tool, setUp, configFile, isDone: setUp.isDone?.(facts) ?? /["']envtree\b/.test(config) };
  });
});

/** The programs that a script starts in the package's own directory. */
function callsOf(shellLine: string, directory: string, disk: Disk): (ProgramCall & ScriptCall)[] {
  const follow = (start: Invocation): ProgramCall[] => programsOf(start, directory, disk, { skipsOtherPackages: true });
  const calls = follow({ shellLine });
  const wrappers = new Map<ProgramCall, string[]>();
  calls.forEach(({ program, words, directory: start }, at) => {
    if (program !== "envtree" || start !== directory) return;
    // A runner comes just before all that it starts.
    const inner = calls.slice(at + 1, at + follow({ command: words }).length);
    for (const call of inner) wrappers.set(call, words.slice(0, -(inner[0]?.words.length ?? 0)));
  });
  // Each call is judged from its wrapper, and not from a run around that.
  return calls
    .filter((call) => call.directory === directory)
    .map((call) => ({ ...call, hasOwnRun: false, wrapper: wrappers.get(call) }));
}
