// Chooses the one mode that `run` loads for all the programs of a command.
import { isDeployed, modeNotNamed } from "../../core/resolve/options/deployed-modes";
import type { Settings } from "../../core/resolve/options/settings";
import { withCommandMode } from "../../core/resolve/options/settings";
import { filesToLoad } from "../../core/resolve/rank";
import type { ProgramMode } from "./own-modes";
import { modesOf } from "./program-modes";
import type { ProgramCall } from "./programs";

export interface ModeInference {
  /** The settings to load with. */
  settings: Settings;
  /** Where their mode came from. Undefined if it was not inferred. */
  source?: string;
  /** The modes of the command's programs, if the settings have another. */
  otherModes?: string[];
  /** Under `deployedModes`, the error with which a run stops instead of guessing. */
  refusal?: Error;
  /** One line that tells the user why the settings do not follow the programs. */
  note?: string;
  /** The modes of a task runner's tasks, if they differ and development is not among them. */
  taskModes?: string[];
}

export function inferMode(settings: Settings, calls: ProgramCall[]): ModeInference {
  if (settings.modeSource === "option" || settings.modeSource === "modeVariable") return { settings };
  const found = modesOf(calls, settings);
  // What each program would get if it ran alone.
  const alone = found.flatMap(({ mode, isFlag }) => (mode ? withCommandMode(settings, { mode, isFlag }) : []));
  const modes = [...new Set(alone.map(({ mode }) => mode))];
  const fallback = fallbackOf(settings);
  const filesIn = (mode: string): string => fileListOf(settings, mode);

  const listed = found.map(describeMode).join(", ");
  const hasUnknownMode = alone.length < found.length;
  const programsDisagree = modes.length > 1;
  const doubt = hasUnknownMode ? listed : `the command's programs run in ${modes.join(" and ")}`;
  const isDeployedInDoubt = (hasUnknownMode || programsDisagree) && [...alone, fallback].some(isDeployed);
  const kept: ModeInference = {
    settings: fallback,
    source: fallback.modeSource === "default" ? `the default, although ${listed}` : undefined,
    otherModes: modes,
    refusal: isDeployedInDoubt ? modeNotNamed(doubt, settings.modeVariable) : undefined,
  };
  const stays = `so the mode stays ${fallback.mode}.`;
  const keptWith = (advice: string): ModeInference => ({ ...kept, note: `${listed}, ${stays} ${advice}` });

  if (hasUnknownMode) return settings.path ? kept : keptWith("Choose one with --mode.");
  const [first] = alone;
  if (!first) return { settings };
  // With a closed list of modes, a misspelled one must be refused, and no other mode may get development's files.
  const mayFallBack = fallback.modeSource === "default" && !settings.deployedModes?.length;
  if (mayFallBack && filesIn(fallback.mode) && !modes.some(filesIn))
    return { ...kept, note: `${listed}, but there is no file for ${modes.join(" or ")}, ${stays}` };
  if (!programsDisagree) {
    const isInferred = first.modeSource === "flag" || first.modeSource === "command";
    return { settings: first, source: isInferred ? found[0]?.source : undefined };
  }
  if (modes.every((mode) => filesIn(mode) === filesIn(fallback.mode))) return kept;
  if (modes.includes("development") || !calls.some(({ tasks }) => tasks.length))
    return keptWith("Give each its own envtree, or choose one with --mode.");
  // A run inside that has no mode of its own takes this one, and should not get production by accident.
  const mode = modes.find((one) => one !== "production") ?? "development";
  const ofTasks: Settings = { ...settings, mode, modeSource: "command", isModeChosen: false };
  return { ...kept, settings: ofTasks, source: `its tasks: ${listed}`, taskModes: modes };
}

/** For a command whose mode cannot be followed: what the user has chosen, or else development. */
function fallbackOf(settings: Settings): Settings {
  if (settings.isModeChosen || settings.modeSource === "NODE_ENV") return settings;
  return { ...settings, mode: "development", modeSource: "default" };
}

export function describeMode({ mode, source }: ProgramMode): string {
  return `${source} runs in ${mode ?? "an unknown mode"}`;
}

/** The paths that a mode loads, as one text that can be compared. */
export function fileListOf(settings: Settings, mode: string): string {
  return filesToLoad({ ...settings, mode }).join();
}
