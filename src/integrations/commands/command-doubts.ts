// Signs in a command that another mode was meant. Each is silent unless that mode would load other values.
import path from "node:path";
import { parseEnvText } from "../../core/resolve/env-file";
import type { Evaluation } from "../../core/resolve/evaluate";
import { fileOfOtherMode, hasOwnFile } from "../../core/resolve/mode-doubts";
import { describeModeSource, isBuildKind } from "../../core/resolve/options/mode";
import type { Settings } from "../../core/resolve/options/settings";
import { envFilesNamedBy } from "../tools/runners/env-loaders";
import { describeMode, fileListOf } from "./command-mode";
import type { ProgramMode } from "./own-modes";
import { modesOf, unknownFollower } from "./program-modes";
import type { ProgramCall } from "./programs";

const CHOOSE = "Choose the mode with envtree --mode.";

/** One line for the user, or nothing. `evaluation` is what the command gets. */
export function commandDoubt(calls: ProgramCall[], evaluation: Evaluation): string | undefined {
  const { settings } = evaluation;
  if (settings.path) return undefined;
  return (
    overruledProgram(calls, settings) ??
    flagWithoutFile(evaluation) ??
    fileOfProgram(calls, evaluation) ??
    unsureProduction(calls, settings)
  );
}

/** As in `NODE_ENV=development envtree -- vite build`. */
function overruledProgram(calls: ProgramCall[], settings: Settings): string | undefined {
  const { mode, modeSource } = settings;
  if (modeSource === "flag" || modeSource === "command" || modeSource === "default") return undefined;
  const contradicts = ({ mode: own = mode, isFlag, isPrecaution }: ProgramMode): boolean => {
    // It is usual to choose a mode for a program that names none, and to build staging the way that production is built.
    const isUsual = isBuildKind(own)
      ? modeSource !== "NODE_ENV" || !isBuildKind(mode)
      : modeSource !== "NODE_ENV" && !isFlag;
    return !isUsual && !isPrecaution && fileListOf(settings, own) !== fileListOf(settings, mode);
  };
  const overruled = modesOf(calls, settings).find(contradicts);
  if (!overruled) return undefined;
  const advice = modeSource === "NODE_ENV" ? `Unset NODE_ENV, or pass --mode to envtree.` : "Name one mode.";
  return `${describeMode(overruled)}, but the mode is ${mode}, from ${describeModeSource(settings)}. ${advice}`;
}

/** As in `NODE_ENV=production envtree -- ng build -c fr`, where the flag names a language. */
function flagWithoutFile({ settings, resolution }: Evaluation): string | undefined {
  const { mode, modeSource, shell } = settings;
  if (modeSource !== "flag" || isBuildKind(mode) || hasOwnFile(settings, resolution.candidates)) return undefined;
  const file = shell("NODE_ENV") === "production" && fileOfOtherMode("production", settings);
  if (!file) return undefined;
  return `the command's mode ${mode} has no file, but it beats NODE_ENV, so ${file} is not loaded. ${CHOOSE}`;
}

/** As in `node --env-file=.env.staging`. The program's own loader keeps the variables that it finds set. */
function fileOfProgram(calls: ProgramCall[], { settings, resolution, strongest }: Evaluation): string | undefined {
  for (const { program, words, directory } of calls) {
    // Under `nested`, a run inside replaces the values of this one.
    if (directory === undefined || (program === "envtree" && settings.nested)) continue;
    for (const name of envFilesNamedBy(program, words.slice(1))) {
      const file = path.resolve(directory, name);
      const mode = /^\.env\.([\w-]+)(?:\.local)?$/.exec(path.basename(file))?.[1];
      if (!mode || mode === "local" || mode === settings.mode || resolution.files.includes(file)) continue;
      const { variables } = parseEnvText(file, settings.disk.text(file) ?? "");
      if (!variables.some(({ key }) => strongest.get(key)?.file)) continue;
      return `${program} is told to read ${name}, but the mode is ${settings.mode}, whose values are set first. Pass --mode ${mode} to envtree.`;
    }
  }
  return undefined;
}

/** Production that the user did not name is never silent where a part of the command was not understood. */
function unsureProduction(calls: ProgramCall[], settings: Settings): string | undefined {
  if (settings.mode !== "production" || settings.modeSource === "option" || settings.modeSource === "modeVariable")
    return undefined;
  const reason = unreadFlag(calls, settings) ?? calls.find(({ doubt }) => doubt)?.doubt ?? follower(calls, settings);
  if (!reason || fileListOf(settings, "production") === fileListOf(settings, "development")) return undefined;
  return `the mode is production, but ${reason}. ${CHOOSE}`;
}

/** A `--mode staging` that reaches no tool that we know, as behind an unknown wrapper. */
function unreadFlag(calls: ProgramCall[], settings: Settings): string | undefined {
  const texts = new Set(calls.flatMap(({ line = "", words }) => [line, words.join(" ")]));
  const named = [...[...texts].join("\n").matchAll(/\s(?:--mode|-m)[ =]["']?([\w.-]+)/g)].map(([, mode = ""]) => mode);
  const read = calls.flatMap(({ mode, variables }) => [mode?.name, ...Object.values(variables)]);
  const mode = named.find((one) => !read.includes(one) && fileOfOtherMode(one, settings));
  return mode && `the command also holds --mode ${mode}, which reaches no program that envtree knows`;
}

/** With NODE_ENV or an outer run, the user has asked for production for the whole command. */
function follower(calls: ProgramCall[], settings: Settings): string | undefined {
  const call = settings.isModeChosen ? undefined : unknownFollower(calls, settings);
  return call && `${call.program} follows the build, and gets its values too`;
}
