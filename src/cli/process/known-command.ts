// The plan of `run` for a command that starts a known tool, or a runner that may lead to one.

import path from "node:path";
import type { Evaluation } from "../../core/resolve/evaluate";
import type { Settings } from "../../core/resolve/options/settings";
import { abridged } from "../../core/support/abridge";
import { EnvtreeError, systemCode } from "../../core/support/errors";
import { say } from "../../core/support/stderr";
import { commandDoubt } from "../../integrations/commands/command-doubts";
import { inferMode } from "../../integrations/commands/command-mode";
import { addedFromOtherMode, cutBy, offSwitchesFor } from "../../integrations/commands/later-loaders";
import { type ProgramCall, programsOf } from "../../integrations/commands/programs";

const MOST_KEYS_NAMED = 3;

type ValuesFor = (settings: Settings) => Record<string, string>;

/** These are handed in because this file is built by itself, and would otherwise hold a second resolver. */
interface Resolver {
  valuesFor: ValuesFor;
  variablesOfRun(evaluation: Evaluation): NodeJS.ProcessEnv;
}

export function planKnownCommand(command: string[], given: Settings, { valuesFor, variablesOfRun }: Resolver) {
  const calls = callsOf(command, given);
  const { note, taskModes, refusal, ...inference } = inferMode(given, calls);
  if (refusal) throw refusal;
  return {
    ...inference,
    variablesOf(evaluation: Evaluation): NodeJS.ProcessEnv {
      const variables = variablesOfRun(evaluation);
      const doubt = note ?? commandDoubt(calls, evaluation);
      if (doubt) say(doubt);
      const differing = taskModes ? keysThatDiffer(evaluation, taskModes, valuesFor) : [];
      // A variable would beat the files of every task, so one mode's value would reach them all.
      for (const key of differing) delete variables[key];
      if (differing.length)
        say(
          `the tasks run in ${taskModes?.join(" and ")}, so each must load these itself: ${abridged(differing, MOST_KEYS_NAMED)}`,
        );
      if (wouldForceDevelopmentBuild(calls, evaluation)) delete variables.NODE_ENV;
      // A loader must stay on for the keys that are left to the tasks.
      if (!differing.length) Object.assign(variables, offSwitchesFor(calls, evaluation));
      const isTurnedOff = ({ switchName = "" }): boolean => switchName in variables || Boolean(given.shell(switchName));
      const [cut] = calls.flatMap((call) => cutBy(call, evaluation, isTurnedOff) ?? []);
      if (cut) say(`${cut.message} ${abridged(cut.keys, MOST_KEYS_NAMED)}. ${cut.advice}`);
      const [added] = calls.flatMap((call) => addedFromOtherMode(call, evaluation, isTurnedOff) ?? []);
      if (added) say(`${added.message} ${abridged(added.keys, MOST_KEYS_NAMED)}. ${added.advice}`);
      return variables;
    },
  };
}

/** A tool sets NODE_ENV only if it is unset, so a line that every mode shares would make a development build. */
function wouldForceDevelopmentBuild(calls: ProgramCall[], { strongest, settings }: Evaluation): boolean {
  const { file, value } = strongest.get("NODE_ENV") ?? {};
  if (!file || value !== "development" || path.basename(file.path).includes(`.${settings.mode}`)) return false;
  return (
    settings.mode !== "development" &&
    calls.some(({ mode }) => mode?.name === "production" || mode?.subcommand === "build")
  );
}

/** A manifest or a directory that cannot be read is for the command itself to report. */
function callsOf(command: string[], { disk }: Settings): ProgramCall[] {
  try {
    return programsOf({ command }, process.cwd(), disk);
  } catch (error) {
    if (error instanceof EnvtreeError || systemCode(error)) return [];
    throw error;
  }
}

function keysThatDiffer(
  { settings, resolution: { env } }: Evaluation,
  modes: string[],
  valuesFor: ValuesFor,
): string[] {
  const others = modes.map((mode) => valuesFor({ ...settings, mode }));
  const keys = Object.keys(Object.assign({}, env, ...others));
  const valueIn = (values: Record<string, string>, key: string): string | undefined =>
    values[key] ?? settings.shell(key);
  return keys.filter((key) => others.some((other) => valueIn(other, key) !== valueIn(env, key)));
}
