// Infers the mode from the programs that a command starts.

import { fingerprint } from "../../core/inherited/nested-marker";
import { shellOf } from "../../core/inherited/shell";
import { expandText } from "../../core/resolve/expansion/expand-text";
import type { Settings } from "../../core/resolve/options/settings";
import { rank } from "../../core/resolve/rank";
import { MODE_OPTION } from "../tools/runners/env-loaders";
import type { RunnerTask } from "../tools/runners/runner";
import type { ProgramCall } from "./programs";

export interface CommandMode {
  /** Undefined if it is a variable that only the running script knows. */
  mode: string | undefined;
  /** Where the mode comes from, such as `vite build --mode`. It holds no other argument, as one may be a secret. */
  source: string;
}

export interface ModeInference {
  /** The settings to load with. */
  settings: Settings;
  /** Where their mode came from. Undefined if it was not inferred. */
  source?: string;
  /** The modes of the command's programs, if the settings have another. */
  otherModes?: string[];
  /** One line that tells the user so. */
  note?: string;
  /** The modes of a task runner's tasks, if they differ and development is not among them. */
  taskModes?: string[];
}

type ModeSettings = Pick<Settings, "modeVariable" | "shell">;

/** A mode is part of a file's name. */
const MODE_NAME = /^\w[\w.-]*$/;
/** The names that Turborepo's and Nx's own docs and plugins give these tasks. */
const MODES_OF_TASK_NAMES = new Map([
  ["build", "production"],
  ["test", "test"],
  ["dev", "development"],
  ["serve", "development"],
]);

/** Gives the settings the mode of these programs, unless an option, the mode variable or an outer run has chosen one. */
export function inferMode(settings: Settings, calls: ProgramCall[]): ModeInference {
  const found = hasChosenMode(settings) ? [] : modesOf(calls, settings);
  const [first, second] = found;
  if (!first) return { settings };
  const inMode = (mode: string): Settings => ({ ...settings, mode, isModeChosen: false });
  const filesIn = (mode: string): string =>
    rank(inMode(mode))
      .flatMap(({ path, loaded }) => (loaded ? path : []))
      .join();
  const modes = found.flatMap(({ mode }) => mode ?? []);
  const listed = found.map(({ mode, source }) => `${source} runs in ${mode ?? "an unknown mode"}`).join(", ");
  const kept = { settings: inMode("development"), source: `the default, although ${listed}`, otherModes: modes };
  const keptBecause = (reason: string): ModeInference => ({
    ...kept,
    note: `${listed}, so the mode stays development. ${reason}`,
  });

  if (modes.length < found.length) return settings.path ? kept : keptBecause("Choose one with --mode.");
  if (filesIn("development") && !modes.some(filesIn)) {
    const note = `${listed}, but there is no file for ${modes.join(" or ")}, so the mode stays development.`;
    return { ...kept, note };
  }
  if (!second) return { settings: inMode(modes.join()), source: first.source };
  if (modes.every((mode) => filesIn(mode) === filesIn("development"))) return kept;
  if (modes.includes("development") || !calls.some(({ tasks }) => tasks.length))
    return keptBecause("Give each its own envtree, or choose one with --mode.");
  // A run inside that has no mode of its own takes this one, and should not get production by accident.
  const mode = modes.find((one) => one !== "production") ?? "development";
  return { settings: inMode(mode), source: `its tasks: ${listed}`, otherModes: modes, taskModes: modes };
}

function hasChosenMode({ isModeChosen, outerRun, shell, modeVariable }: Settings): boolean {
  const value = shell(modeVariable);
  // A NODE_ENV that an outer run took from a file was nobody's choice for this command.
  return isModeChosen || (Boolean(value) && !outerRun?.fingerprints.has(fingerprint(modeVariable, value)));
}

/** Each mode that one of the programs runs in, once. */
export function modesOf(calls: ProgramCall[], settings: ModeSettings): CommandMode[] {
  const programs = calls.filter(({ isRunner }) => !isRunner);
  const own = new Map(
    programs.map((call) => [call, expanded(modeOfCall(call, settings.modeVariable), call, settings)]),
  );
  const tasks = calls.flatMap(({ program, tasks }) =>
    tasks.flatMap((task) =>
      programs.some((call) => call.task === task && own.get(call)) ? [] : modeOfTask(task, program),
    ),
  );
  // A build may only serve another program, such as a migration, which must not get production's values for that.
  const found = programs.flatMap((call, at): CommandMode[] => {
    const mode = own.get(call);
    if (!mode) return [];
    if (mode.mode !== "production" && call.mode?.subcommand !== "build") return [mode];
    if (isWatching(call)) return programs.every((other) => own.get(other) && isWatching(other)) ? [mode] : [];
    const served = programs.slice(at + 1).filter((other) => isServedBy(other, call));
    if (served.some((other) => own.get(other))) return call.isPreparation ? [] : [mode];
    const user = served.find(
      ({ tool, scripts }) => tool?.runsSource && !scripts.some((name) => name.includes("build")),
    );
    return user ? [mode, { mode: "development", source: user.program }] : [mode];
  });
  const all = [...found, ...tasks];
  return all.filter(({ mode }, at) => all.findIndex((other) => other.mode === mode) === at);
}

/** `--mode $STAGE` has the value that the script or our own shell gives STAGE. */
function expanded(
  found: CommandMode | undefined,
  { variables }: ProgramCall,
  { shell }: ModeSettings,
): CommandMode | undefined {
  if (!found?.mode) return found;
  const mode = expandText(
    found.mode,
    (name) => shellOf(variables)(name) ?? shell(name),
    () => "$",
  );
  return { ...found, mode: MODE_NAME.test(mode) ? mode : undefined };
}

function isWatching({ words }: ProgramCall): boolean {
  return words.includes("--watch") || words.includes("-w");
}

/** Whether an earlier build may be there for this program's sake: as its `pre` script, or as a script that it calls. */
function isServedBy(program: ProgramCall, build: ProgramCall): boolean {
  if (program.isPreparation) return false;
  const isSideBySide = program.task !== undefined && program.directory !== build.directory;
  const script = build.scripts.at(-1);
  return build.isPreparation || (!isSideBySide && script !== undefined && !program.scripts.includes(script));
}

/** A flag beats a variable that the command itself sets, and that beats the default of the subcommand. */
function modeOfCall({ program, mode, variables, task }: ProgramCall, modeVariable: string): CommandMode | undefined {
  const source = [program, mode?.subcommand, mode?.flag].filter(Boolean).join(" ");
  const { [MODE_OPTION]: option, [modeVariable]: variable } = variables;
  if (option) return { mode: option, source: `the loader before ${source}` };
  if (mode?.flag) return { mode: mode.name, source };
  if (variable) return { mode: variable, source: `${source} with its own ${modeVariable}` };
  if (task?.mode) return { mode: task.mode, source: `the configuration of ${task.name}` };
  return mode && { mode: mode.name, source };
}

/** For a task whose programs say nothing, or cannot be seen. */
function modeOfTask({ name, mode = MODES_OF_TASK_NAMES.get(name) }: RunnerTask, runner: string): CommandMode[] {
  return mode && MODE_NAME.test(mode) ? [{ mode, source: `${runner} ${name}` }] : [];
}
