// The modes that a command's programs run in. Production counts only if the user asked for a build or a production server.

import { shellOf } from "../../core/inherited/shell";
import { expandText } from "../../core/resolve/expansion/expand-text";
import type { CommandMode } from "../../core/resolve/options/mode";
import type { Settings } from "../../core/resolve/options/settings";
import { MODE_OPTION } from "../tools/runners/env-loaders";
import { kindOf } from "./program-kinds";
import type { ProgramCall } from "./programs";

export interface ProgramMode extends Pick<CommandMode, "isFlag"> {
  /** Undefined if it is a variable that only the running script knows. */
  mode: string | undefined;
  /** Where the mode comes from, such as `vite build --mode`. It holds no other argument, as one may be a secret. */
  source: string;
  /** The program has no mode, and gets development only to keep it from a build's values. */
  isPrecaution?: boolean;
}

type ModeSettings = Pick<Settings, "modeVariable" | "shell">;

/** A call that starts no other, or a task runner in place of a task, with the mode that it has by itself. */
interface Program extends ProgramCall {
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

/** Each mode that one of the programs runs in, once. */
export function modesOf(calls: ProgramCall[], settings: ModeSettings): ProgramMode[] {
  const programs = programsAmong(calls, settings);
  const hasRequestedMode = programs.some((one) => one.ownMode && !one.isPreparation);
  const onlyWatches = programs.every((one) => one.ownMode && isWatching(one));
  // A build that only prepares for a program with a mode, or that watches beside another, is there for that one's sake.
  const isHelper = (one: Program): boolean =>
    isBuild(one) && (isWatching(one) ? !onlyWatches : one.isPreparation && hasRequestedMode);
  const deciding = programs.filter((one) => one.ownMode && !isHelper(one));

  const modes = distinct(deciding.flatMap(({ ownMode }) => ownMode ?? []));
  const atRisk = modes.length === 1 && programs.find((one) => mustNotShareMode(one, programs, deciding, settings));
  if (!atRisk) return modes;
  return distinct([...modes, { mode: "development", isFlag: false, source: atRisk.program, isPrecaution: true }]);
}

/** The first program that we do not know, and that gets the values of a production build or server before it. */
export function unknownFollower(calls: ProgramCall[], settings: ModeSettings): ProgramCall | undefined {
  const programs = programsAmong(calls, settings);
  const builds = programs.filter(isProduction);
  return programs.find(
    (one) => isOutsider(one, settings) && kindOf(one) === "unknown" && follows(one, builds, programs),
  );
}

/** Tests never get a build's values. A database tool or the user's own code gets them only on the way to the build. */
function mustNotShareMode(program: Program, all: Program[], deciding: Program[], settings: ModeSettings): boolean {
  if (!isOutsider(program, settings)) return false;
  const kind = kindOf(program);
  if (kind === "harmless" || kind === "unknown") return false;
  const production = deciding.filter(isProduction);
  if (kind === "tests") return production.length > 0;
  // `npm run build:staging && node migrate.js` names a mode for the build, and none for the migration.
  const isCalledScript = ({ scripts }: Program): boolean => scripts.some((name) => !program.scripts.includes(name));
  const builds = deciding.filter((one) => isProduction(one) || (isBuild(one) && isCalledScript(one)));
  return follows(program, builds, all);
}

/** Whether a program has no mode, and is no part of the script or task `build`, all of which is the build. */
function isOutsider({ ownMode, scripts, task, isPreparation }: Program, { shell }: ModeSettings): boolean {
  const names = [shell("npm_lifecycle_event"), ...scripts, isPreparation ? undefined : task?.name];
  return !ownMode && !names.some((name) => name === "build" || name === "prebuild" || name === "postbuild");
}

/** Whether one of the builds comes before the program, and none after it. */
function follows(program: Program, builds: Program[], all: Program[]): boolean {
  const related = builds.filter((build) => !isBeside(build, program));
  // Under `turbo run start`, the builds that come first are there for the servers, and the program is one more of those.
  const isAmongServers = related.length < builds.length && related.every(({ isPreparation }) => isPreparation);
  // A task runner keeps no order between the tasks that it was asked for.
  const comesFirst = (build: Program): boolean =>
    Boolean(build.task && program.task && build.task !== program.task) || all.indexOf(build) < all.indexOf(program);
  return related.length > 0 && !isAmongServers && related.every(comesFirst);
}

/** Whether both belong to one task or script that runs in several packages, as under `pnpm -r start`. */
function isBeside(one: Program, other: Program): boolean {
  if (one.directory === other.directory || one.isPreparation !== other.isPreparation) return false;
  return one.task ? one.task === other.task : one.scripts.length > 0 && one.scripts.join() === other.scripts.join();
}

function isProduction({ ownMode }: Program): boolean {
  return ownMode?.mode === "production";
}

function isBuild(program: Program): boolean {
  return isProduction(program) || program.mode?.subcommand === "build";
}

function isWatching({ words }: Program): boolean {
  return words.includes("--watch") || words.includes("-w");
}

function distinct(modes: ProgramMode[]): ProgramMode[] {
  return modes.filter(({ mode }, at) => modes.findIndex((other) => other.mode === mode) === at);
}

function programsAmong(calls: ProgramCall[], settings: ModeSettings): Program[] {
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
