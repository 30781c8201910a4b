// How `run` loads for one command. An unknown program gets the plain plan, and pays for no look at the tools.

import { exportedVariables } from "../../core/loader/exported-variables";
import type { Evaluation } from "../../core/resolve/evaluate";
import type { Settings } from "../../core/resolve/options/settings";
import { evaluateWithSecrets } from "../../core/resolve/with-secrets";
import { say } from "../../core/support/stderr";
import { KNOWN_PROGRAMS, TELLING_ARGUMENTS } from "../../integrations/tools/known-programs";
import { programName } from "../../integrations/tools/program-name";
import type { Arguments } from "../arguments/arguments";

export interface Plan {
  settings: Settings;
  /** Where the mode came from, if the command had a say in it. */
  source?: string;
  /** The modes whose files would count if they appeared. */
  passedOver?: string[];
  /** Gives what the command's environment gets, and says in one line where that is not what its tools would choose. */
  variablesOf(evaluation: Evaluation): NodeJS.ProcessEnv;
}

export type Planner = (settings: Settings) => Plan;

export async function plannerFor(command: string[]): Promise<Planner> {
  if (!isKnown(command)) return (settings) => ({ settings, variablesOf: exportedVariables });
  const { planKnownCommand } = await import("./known-command");
  const valuesFor = (settings: Settings) => evaluateWithSecrets(settings, { isOffline: true }).resolution.env;
  return (settings) => planKnownCommand(command, settings, valuesFor);
}

function isKnown([first = "", ...words]: string[]): boolean {
  const program = programName(first);
  if (!KNOWN_PROGRAMS.includes(program)) return false;
  const telling = TELLING_ARGUMENTS[program];
  return !telling || words.some((word) => new RegExp(telling).test(word));
}

/** Says where the mode came from, if the user has asked for details or for the summary. */
export function reportMode({ settings, source }: Plan, args: Arguments): void {
  const { mode, modeVariable, shell, outerRun, isModeChosen, debug, quiet } = settings;
  if (quiet && !debug && !args.isOn("debug")) return;
  const flag = (args.text("mode") && "--mode") || (args.text("directory") && "-c");
  const others = [
    shell(modeVariable) === mode && modeVariable,
    outerRun?.mode === mode && "the outer run",
    isModeChosen && 'the option "mode"',
  ];
  say(`mode ${mode}, from ${source ?? (flag || others.find(Boolean) || "the default")}`);
}
