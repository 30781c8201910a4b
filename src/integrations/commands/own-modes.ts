// The mode that each program of a command has by itself, from its flags, its variables or its subcommand.

import { shellOf } from "../../core/inherited/shell";
import { expandText } from "../../core/resolve/expansion/expand-text";
import type { CommandMode } from "../../core/resolve/options/mode";
import type { Settings } from "../../core/resolve/options/settings";
import { MODE_OPTION } from "../tools/runners/env-loaders";
import type { ProgramCall } from "./programs";

export interface ProgramMode extends Pick<CommandMode, "isFlag"> {
  /** Undefined if it is a variable that only the running script knows. */
  mode: string | undefined;
  /** Where the mode comes from, such as `vite build --mode`. It holds no other argument, as one may be a secret. */
  source: string;
  /** The program has no mode, and gets development only to keep it from a build's values. */
  isPrecaution?: boolean;
}

export type ModeSettings = Pick<Settings, "modeVariable" | "shell">;

/** A call that starts no other, or a task runner in place of a task, with the mode that it has by itself. */
export interface Program extends ProgramCall {
  ownMode: ProgramMode | undefined;
}

/** A mode is part of a file's name. */
const MODE_NAME = /^\w[\w.-]*$/;
/** The names that Turborepo's and Nx's own docs and plugins give these tasks. */
const MODES_OF_TASK_NAMES = new Map([
  ["build", "production"],
  ["test", "test"],
  ["dev", "development"],
  ["serve", "development"],
]);

/** The programs that do the work, in their order, without the runners that only start them. */
export function programsAmong(calls: ProgramCall[], settings: ModeSettings): Program[] {
  const programs = calls.map((call): Program => {
    const written = call.isRunner ? undefined : modeOfCall(call, settings.modeVariable);
    return { ...call, ownMode: written && { ...written, mode: expanded(written.mode ?? "", call, settings) } };
  });
  for (const runner of programs.filter(({ tasks }) => tasks.length)) {
    for (const task of runner.tasks) {
      // A task whose programs have no mode, or cannot be seen, has the one that its flags or its name give it.
      const name = task.mode ?? MODES_OF_TASK_NAMES.get(task.name);
      if (!name || programs.some((one) => one.task === task && one.ownMode && !one.isPreparation)) continue;
      const source = `${runner.program} ${task.name}`;
      const ownMode = { mode: expanded(name, runner, settings), isFlag: Boolean(task.mode), source };
      const end = programs.findLastIndex((one) => one === runner || (one.task && runner.tasks.includes(one.task)));
      programs.splice(end + 1, 0, { ...runner, isRunner: false, task, ownMode });
    }
  }
  return programs.filter(({ isRunner }) => !isRunner);
}

/** A flag beats a variable that the command itself sets, and that beats the default of the subcommand. */
function modeOfCall({ program, mode, variables, task }: ProgramCall, modeVariable: string): ProgramMode | undefined {
  const source = [program, mode?.subcommand, mode?.flag].filter(Boolean).join(" ");
  const { [MODE_OPTION]: option, [modeVariable]: variable } = variables;
  if (option) return { mode: option, isFlag: true, source: `the loader before ${source}` };
  if (mode?.flag) return { mode: mode.name, isFlag: true, source };
  if (variable) return { mode: variable, isFlag: true, source: `${source} with its own ${modeVariable}` };
  if (task?.mode) return { mode: task.mode, isFlag: true, source: `the configuration of ${task.name}` };
  return mode && { mode: mode.name, isFlag: false, source };
}

/** `--mode $STAGE` has the value that the script or our own shell gives STAGE. */
function expanded(written: string, { variables }: ProgramCall, { shell }: ModeSettings): string | undefined {
  const mode = expandText(
    written,
    (name) => shellOf(variables)(name) ?? shell(name),
    () => "$",
  );
  return MODE_NAME.test(mode) ? mode : undefined;
}
