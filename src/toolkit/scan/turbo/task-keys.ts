// The variables that one package's task reads, and which of them are sure to show in its result.
import path from "node:path";
import { isWithin } from "../../../core/support/paths";
import type { ProgramCall } from "../../../integrations/commands/programs";
import { TOOLS } from "../../../integrations/tools/all-tools";
import type { SourceLine } from "../../../integrations/tools/schema-library";
import { FILE_UTILITIES } from "../../../integrations/tools/small-tools";
import { type KeyUsage, type PackageReads, type Source, usageOf } from "../package-reads";
import { isSystemKey } from "../system-keys";
import { compilationOf } from "./compiled-only";
import type { PackageTask } from "./config";
import { fileVerdict } from "./patterns";

export interface TaskKey {
  /** The first place that reads it. */
  place?: SourceLine;
  /** The task itself reads it. If not, the task builds code that does, and may or may not run that code. */
  changesOutput: boolean;
  /** It is enough that the task gets it. Hashing it is the user's choice. */
  needsOnlyPassing?: boolean;
  /** It opens the encrypted files, which are hashed themselves. */
  isPrivateKey?: boolean;
}

const RUNS_TESTS = /test|e2e|coverage|bench/;
const CONFIG_FILE = /^(.+)\.config\.[cm]?[jt]s$/;
const SHELL_VARIABLE = /(?<=\$\{?)[A-Z][A-Z\d_]*\b/g;
const PRIVATE_CONFIGS = TOOLS.flatMap(({ files }) => (files?.isConfigPrivate && files.buildConfig) || []);
const HOSTS_BUILD_KEYS = TOOLS.flatMap(({ buildKeys }) => buildKeys ?? []);

export function keysOf(
  packageTask: PackageTask,
  calls: ProgramCall[],
  root: string,
  reads: PackageReads,
): Map<string, TaskKey> {
  const { target, name: taskName, task } = packageTask;
  const { directory } = target;
  const compilation = compilationOf(directory, calls, reads);
  const words = calls.flatMap((call) => call.words);
  const isNamed = ({ file }: Source): boolean => words.some((word) => word.includes(path.basename(file)));
  // `trigger.config.ts` runs only under a command that has "trigger" in it.
  const isForOtherProgram = ({ file }: Source): boolean => {
    const name = path.basename(file);
    const [stem = ""] = name.split(".");
    return PRIVATE_CONFIGS.some((config) => config.test(name)) && !words.some((word) => word.includes(stem));
  };
  const mayRun = (source: Source): boolean =>
    isNamed(source) ||
    compilation?.runFiles.has(source.file) ||
    ((source.role === "code" || (source.role === "test" && RUNS_TESTS.test(taskName))) &&
      !isForOtherProgram(source) &&
      !(isWithin(directory, source.file) && fileVerdict(task.inputs, source.file, directory, root) === "excluded"));

  const prefixes = compilation?.inlinedPrefixes ?? target.tools.flatMap(({ browserPrefixes = [] }) => browserPrefixes);
  // One framework's program may load another's config, as react-router does Vite's.
  const programs = [
    ...calls.map(({ program }) => program),
    ...target.tools.flatMap(({ browserPrefixes, programs = [] }) => (browserPrefixes ? programs : [])),
  ];
  const isConfig = ({ file, dependency }: Source): boolean =>
    !dependency && programs.includes(CONFIG_FILE.exec(path.basename(file))?.[1] ?? "");
  const certainlyRuns = (source: Source): boolean =>
    compilation
      ? compilation.runFiles.has(source.file)
      : !taskName.includes("build") || isNamed(source) || isConfig(source);
  const changesOutput = (name: string, { sources }: KeyUsage): boolean =>
    prefixes.some((prefix) => name.startsWith(prefix)) || [...sources].some(certainlyRuns);

  const keys = new Map<string, TaskKey>();
  const add = (name: string, need: TaskKey, isSystem: boolean): void => {
    const isFromHost = isSystem && HOSTS_BUILD_KEYS.some((pattern) => pattern.test(name));
    if (isFromHost) keys.set(name, { ...need, needsOnlyPassing: true });
    else if (!isSystem) keys.set(name, need);
  };
  for (const [name, usage] of usageOf(reads.sourcesOf(directory).filter(mayRun))) {
    const [first] = usage.reads;
    // A host's bindings never come from the environment of a task.
    if (first && usage.reads.every(({ isBinding }) => isBinding)) continue;
    const need = { place: first && { file: first.file, line: first.line }, changesOutput: changesOutput(name, usage) };
    if (need.changesOutput || !compilation) add(name, need, isSystemKey(name, usage.reads));
  }
  for (const name of shellVariablesIn(calls, target.scripts))
    add(name, { ...keys.get(name), changesOutput: true }, isSystemKey(name));
  for (const name of keys.keys()) if (isSetByScript(name, calls)) keys.delete(name);
  return keys;
}

/** The variables that the commands take from the shell, as in `--define:V=$VERSION`. */
function shellVariablesIn(calls: ProgramCall[], scripts: Record<string, string>): string[] {
  const text = calls.flatMap(({ words, variables }) => [...words, ...Object.values(variables)]).join(" ");
  const isAssignedInScripts = (name: string): boolean =>
    new RegExp(`\\b${name}=(?!"?\\$\\{?${name}\\b)|\\bfor ${name}\\b`).test(Object.values(scripts).join("\n"));
  return (text.match(SHELL_VARIABLE) ?? []).filter((name) => !isAssignedInScripts(name));
}

/** Whether the script gives it to each of its programs that could read it, so that it does not come from outside. */
function isSetByScript(name: string, calls: ProgramCall[]): boolean {
  const givenTo = calls
    .filter(({ variables }) => variables[name]?.includes(name) === false)
    .map(({ program }) => program);
  const readsNothing = ({ isRunner, program, tool }: ProgramCall): boolean =>
    isRunner || FILE_UTILITIES.includes(program) || Boolean(tool?.compiler && !tool.files && !tool.runsSource);
  return givenTo.length > 0 && calls.every((call) => readsNothing(call) || givenTo.includes(call.program));
}
