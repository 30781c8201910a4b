// The modes that a command's programs run in. Production counts only if the user asked for a build or a production server.

import { type ModeSettings, type Program, type ProgramMode, programsAmong } from "./own-modes";
import { kindOf } from "./program-kinds";
import type { ProgramCall } from "./programs";

/** Whoever runs one of these scripts or tasks asks for a production build, whatever else it holds. */
const BUILD_SCRIPT = /^(?:pre|post|vercel-)?build(?:[:-]prod(?:uction)?)?$/;

/** Each mode that one of the programs runs in, once. */
export function modesOf(calls: ProgramCall[], settings: ModeSettings): ProgramMode[] {
  const programs = decidingPrograms(calls, settings);
  const modes = distinct(programs.flatMap(({ ownMode }) => ownMode ?? []));
  const atRisk = modes.length === 1 && programs.find((one) => !one.ownMode && mustNotShareMode(one, programs));
  if (!atRisk) return modes;
  return distinct([...modes, { mode: "development", isFlag: false, source: atRisk.program, isPrecaution: true }]);
}

/** The first program that we do not know, and that gets the values of a production build or server before it. */
export function unknownFollower(calls: ProgramCall[], settings: ModeSettings): ProgramCall | undefined {
  const programs = decidingPrograms(calls, settings);
  return programs.find((one) => !one.ownMode && kindOf(one) === "unknown" && follows(one, isProduction, programs));
}

/** Leaves out the programs that run only for the sake of another. */
function decidingPrograms(calls: ProgramCall[], settings: ModeSettings): Program[] {
  const programs = programsAmong(calls, settings);
  const hasRequestedMode = programs.some((one) => one.ownMode && !one.isPreparation);
  const onlyWatches = programs.every((one) => one.ownMode && isWatching(one));
  const startsServer = programs.some((one) => isProduction(one) && one.mode?.subcommand === "start");
  return programs.filter((one) => {
    // A build that watches beside another program, or that prepares for one with a mode, has no say.
    if (one.ownMode) return !isBuild(one) || (isWatching(one) ? onlyWatches : !(one.isPreparation && hasRequestedMode));
    // All of the script `build` is the build, and all of a `start` with a production server is that server.
    const names = [settings.shell("npm_lifecycle_event"), ...one.scripts, !one.isPreparation && one.task?.name];
    return !names.some((name) => name && (BUILD_SCRIPT.test(name) || (name === "start" && startsServer)));
  });
}

/** Tests never get a build's values. A database tool or the user's own code gets them only on the way to the build. */
function mustNotShareMode(program: Program, all: Program[]): boolean {
  const kind = kindOf(program);
  if (kind === "harmless" || kind === "unknown") return false;
  if (kind === "tests") return all.some(isProduction);
  // `npm run build:staging && node migrate.js` names a mode for the build, and none for the migration.
  const isCalledScript = ({ scripts }: Program): boolean => scripts.some((name) => !program.scripts.includes(name));
  return follows(program, (one) => isProduction(one) || (isBuild(one) && isCalledScript(one)), all);
}

/** Whether one of the builds that `counts` picks comes before the program, and none after it. */
function follows(program: Program, counts: (build: Program) => boolean, all: Program[]): boolean {
  const builds = all.filter((one) => one.ownMode && counts(one) && !isBeside(one, program));
  // A task runner keeps no order between the tasks that it was asked for.
  const comesFirst = (build: Program): boolean =>
    Boolean(build.task && program.task && build.task !== program.task) || all.indexOf(build) < all.indexOf(program);
  return builds.length > 0 && builds.every(comesFirst);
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
