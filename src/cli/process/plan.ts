// Decides the settings and variables that `run` uses for a command. The tool definitions are loaded only for a known program.

import { exportedVariables, modeMarkerFor } from "../../core/inherited/exported-variables";
import type { Evaluation } from "../../core/resolve/evaluate";
import { describeModeSource } from "../../core/resolve/options/mode";
import { checkMode, type Settings } from "../../core/resolve/options/settings";
import { evaluateWithSecrets } from "../../core/resolve/with-secrets";
import { say } from "../../core/support/stderr";
import { programName } from "../../integrations/tools/command-line";
import { KNOWN_PROGRAMS, RUNNER_ARGUMENTS } from "../../integrations/tools/known-programs";
import type { Arguments } from "../arguments/arguments";

export interface RunPlan {
  settings: Settings;
  /** Where the mode came from, if it was inferred from the command. */
  source?: string;
  /** Modes that the command's programs run in and that were not loaded. `--watch` also watches their files. */
  otherModes?: string[];
  /** The variables to set for the command. Prints a line where they differ from what its tools would load. */
  variablesOf(evaluation: Evaluation): NodeJS.ProcessEnv;
}

export type Planner = (settings: Settings) => RunPlan;

export async function plannerFor(command: string[]): Promise<Planner> {
  if (!isKnown(command)) return (settings) => ({ settings: checkMode(settings), variablesOf: variablesOfRun });
  const { planKnownCommand } = await import("./known-command");
  const valuesFor = (settings: Settings) => evaluateWithSecrets(settings, { isOffline: true }).resolution.env;
  return (settings) => {
    const plan = planKnownCommand(command, settings, { valuesFor, variablesOfRun });
    checkMode(plan.settings);
    return plan;
  };
}

function variablesOfRun(evaluation: Evaluation): NodeJS.ProcessEnv {
  return { ...exportedVariables(evaluation), ...modeMarkerFor(evaluation) };
}

function isKnown([first = "", ...words]: string[]): boolean {
  // Any program may be told to read the file of another mode, or may hand a mode flag on to a tool.
  if (words.some((word) => /\.env\.(?!local$)|^--mode(?:=|$)/.test(word))) return true;
  const program = programName(first);
  if (!KNOWN_PROGRAMS.includes(program)) return false;
  const runnerArgument = RUNNER_ARGUMENTS[program];
  return !runnerArgument || words.some((word) => new RegExp(runnerArgument).test(word));
}

/** Says where the mode came from, if the user has asked for details or for the summary. */
export function reportMode({ settings, source }: RunPlan, args: Arguments): void {
  const { mode, debug, quiet } = settings;
  if (quiet && !debug && !args.isOn("debug")) return;
  const flag = (args.text("mode") && "--mode") || (args.text("directory") && "-c");
  say(`mode ${mode}, from ${source ?? (flag || describeModeSource(settings))}`);
}
