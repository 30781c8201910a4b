// The tools' own loaders that run after `envtree run`. One is turned off only if envtree has loaded all that it would.
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { parseEnvText } from "../../core/resolve/env-file";
import type { Evaluation } from "../../core/resolve/evaluate";
import { adviceOnFile, isOfOtherMode, keysOfOtherModes } from "../../core/resolve/other-modes";
import { holdsReference, type SetUpFault } from "../tools/set-up";
import { vite } from "../tools/vite";
import { packageAt } from "../workspace/package";
import { viewFrom } from "./directory-view";
import type { ProgramCall } from "./programs";
import { toolUsesIn } from "./tool-uses";

/** What a loader would do in one call. */
interface LoaderPlan {
  /** The files that it will find. */
  files: string[];
  /** The keys that it would add from the files of another mode, each with its file. */
  otherKeys: Map<string, string>;
  /** The variable that would turn it off. */
  switchName: string | undefined;
  /** That variable and its value, if envtree has loaded all of those files that are meant for its mode. */
  offSwitch: [name: string, value: string] | undefined;
}

function givenValue(name: string, { resolution, settings }: Evaluation): string | undefined {
  return resolution.env[name] ?? settings.shell(name);
}

/** Undefined if it cannot be known which files the tool reads. */
function planOf(
  { tool, words, mode, variables, directory }: ProgramCall,
  evaluation: Evaluation,
): LoaderPlan | undefined {
  if (!tool?.laterLoader || directory === undefined) return undefined;
  const { disk } = evaluation.settings;
  const call = { words, mode, nodeEnv: variables.NODE_ENV ?? givenValue("NODE_ENV", evaluation) };
  const view = viewFrom(directory, disk);
  const files = tool.laterLoader
    .filesOf(call, view)
    ?.map((name) => path.resolve(directory, name))
    .filter((file) => disk.find(file)?.target && disk.hasFile(file));
  if (!files) return undefined;
  const isLoaded = (file: string): boolean => evaluation.loaded.some((one) => disk.isSameFile(one.path, file));
  const toolMode = mode?.name ?? evaluation.settings.mode;
  const isCovered = files.every((file) => isLoaded(file) || isOfOtherMode(file, toolMode, evaluation));
  const offSwitch = tool.laterLoader.offSwitch?.(call, view);
  return {
    files,
    otherKeys: keysOfOtherModes(files, toolMode, evaluation),
    switchName: offSwitch?.[0],
    offSwitch: isCovered ? offSwitch : undefined,
  };
}

/** The variables that turn off the loaders of a command's tools. All of its programs inherit them. */
export function offSwitchesFor(calls: ProgramCall[], evaluation: Evaluation): Record<string, string> {
  const switches: Record<string, string> = {};
  for (const tool of new Set(calls.map((call) => call.tool))) {
    if (!tool?.laterLoader?.offSwitch) continue;
    const plans = calls.filter((call) => call.tool === tool).map((call) => planOf(call, evaluation));
    const [name, value] = plans[0]?.offSwitch ?? [];
    if (!name || !value || givenValue(name, evaluation) !== undefined) continue;
    if (!plans.every((plan) => plan?.offSwitch) || !plans.some((plan) => plan?.files.length)) continue;
    // A program that runs first may write a file for the tool. That risk is taken only to keep a wrong value out.
    const isAtStake =
      plans.some((plan) => plan?.otherKeys.size) || Object.values(evaluation.resolution.env).some(holdsReference);
    const earlier = calls.slice(
      0,
      calls.findIndex((call) => call.tool === tool),
    );
    if (earlier.every(({ isRunner }) => isRunner) || isAtStake) switches[name] = value;
  }
  return switches;
}

/** The values that a tool will cut, as it expands them again. `isTurnedOff` says whether the tool's switch is set. */
export function cutBy(
  call: ProgramCall,
  evaluation: Evaluation,
  isTurnedOff: (plan: LoaderPlan) => boolean,
): (SetUpFault & { advice?: string }) | undefined {
  const { tool, program, mode, directory } = call;
  const { env } = evaluation.resolution;
  const { disk } = evaluation.settings;
  const pattern = tool?.laterLoader?.cutsValuesOf;
  if (!pattern || !mode || call.hasOwnRun || directory === undefined) return undefined;
  const exposed = Object.keys(env).filter((key) => pattern.test(key) && holdsReference(env[key] ?? ""));
  const plan = exposed.length ? planOf(call, evaluation) : undefined;
  if (!plan || isTurnedOff(plan)) return undefined;
  const defined = plan.files.flatMap((file) => parseEnvText(file, disk.text(file) ?? "").variables);
  const keys = exposed.filter((key) => defined.some((variable) => variable.key === key));
  if (!keys.length || hasAdapter(call, plan, disk)) return undefined;
  const command = [program, mode.subcommand].filter(Boolean).join(" ");
  return {
    message: `${command} expands variables again after envtree, and so cuts at a $ the value of`,
    keys,
    advice: tool?.setUp?.advice,
  };
}

/** The keys that a tool will add from the files of another mode, where nothing can stop it. */
export function addedFromOtherMode(
  call: ProgramCall,
  evaluation: Evaluation,
  isTurnedOff: (plan: LoaderPlan) => boolean,
): (SetUpFault & { advice: string }) | undefined {
  const { settings } = evaluation;
  const plan = call.mode && !call.hasOwnRun ? planOf(call, evaluation) : undefined;
  if (!plan?.otherKeys.size || isTurnedOff(plan) || hasAdapter(call, plan, settings.disk)) return undefined;
  const { cutsValuesOf, handsOn = cutsValuesOf } = call.tool?.laterLoader ?? {};
  const tools = call.directory ? packageAt(call.directory, settings.disk).tools : [];
  const handsOnAll = tools.some(({ handsOnEveryKey }) => handsOnEveryKey);
  const added = [...plan.otherKeys].filter(([key]) => handsOnAll || (handsOn?.test(key) ?? true));
  if (!added.length) return undefined;
  const files = [...new Set(added.map(([, file]) => file))];
  return {
    message: `the mode is ${settings.mode}, but ${call.program} also reads ${files.join(" and ")} by itself, and so adds`,
    keys: added.map(([key]) => key),
    advice: files.map(adviceOnFile).join(" "),
  };
}

/** An adapter puts right what the tool's loader did. It is in the directory whose files the tool reads. */
function hasAdapter({ tool }: ProgramCall, { files }: LoaderPlan, disk: Disk): boolean {
  // A framework with no set-up of its own, such as React Router, has it in Vite's config.
  const configured = tool?.setUp ? tool : vite;
  return files.some((file) =>
    toolUsesIn(path.dirname(file), disk).some((use) => use.tool === configured && use.configFile && use.isDone),
  );
}
