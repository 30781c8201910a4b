// Which mode is loaded. Loads, `run` and the adapters all ask `chooseMode`, and docs/resolution.md has its order as a table.

import type { OuterMode, OuterRun } from "../../inherited/markers";
import { MODE_MARKER, modeSetByUser, readModeMarker } from "../../inherited/markers";
import type { Shell } from "../../inherited/shell";

/** Strongest first. `flag` is the command's mode flag, and `command` the mode that it has without one. */
export type ModeSource = "option" | "modeVariable" | "flag" | "outerRun" | "NODE_ENV" | "command" | "default";

export interface ChosenMode {
  mode: string;
  modeSource: ModeSource;
  /** Whether the user asked for the mode, so that it is handed on even to a command that has a mode of its own. */
  isModeChosen: boolean;
}

/** The mode of the program that gets the values. */
export interface CommandMode {
  mode: string;
  /** Whether its command line names the mode, as `vite --mode` does. If not, it is the program's default. */
  isFlag: boolean;
  /** For an adapter: the framework has set NODE_ENV by now, so that says nothing of what the user wants. */
  ignoresNodeEnv?: boolean;
}

export interface ModeSources {
  /** The option `mode`. */
  option: string | undefined;
  modeVariable: string;
  command: CommandMode | undefined;
  outerRun: OuterRun | undefined;
  shell: Shell;
}

/** The tools that set NODE_ENV by themselves, and whose config file or app may load envtree. */
const BUILD_TOOL =
  /[\\/]node_modules[\\/](?:\.bin[\\/])?@?(?:astro|expo|gatsby|next|nux[it]|react-router(?:-serve)?|remix(?:-run|-serve)?|rsbuild|rspack|vite|webpack(?:-cli|-dev-server)?)(?:[\\/]|$)/;

/** The modes that every framework knows. */
export const USUAL_MODES = ["development", "test", "production"];

/** These two often say only how to build, and not where the program will run. */
export function isBuildKind(mode: string): boolean {
  return mode === "production" || mode === "development";
}

export function chooseMode(sources: ModeSources): ChosenMode {
  const { option, modeVariable, shell, outerRun, command = flagOfThisProcess() } = sources;
  if (option) return { mode: option, modeSource: "option", isModeChosen: true };

  const marker = shell(MODE_MARKER);
  const outer = (marker && readModeMarker(marker)) || outerRun;
  const ownVariable = modeVariable === "NODE_ENV" ? undefined : modeSetByUser(modeVariable, outer, sources);
  if (ownVariable) return { mode: ownVariable, modeSource: "modeVariable", isModeChosen: true };

  const inherited = inheritedMode(outer, sources);
  if (command && (!inherited || overrules(command, inherited))) {
    const { mode, isFlag } = command;
    return { mode, modeSource: isFlag ? "flag" : "command", isModeChosen: isFlag && !isBuildKind(mode) };
  }
  if (inherited) return inherited;
  // Under `nested`, even a mode that the outer run has inferred is a better guess than the default.
  if (outer && !outer.isModeChosen) return modeOfOuterRun(outer);
  return { mode: "development", modeSource: "default", isModeChosen: false };
}

/** The mode that the user chose for an outer run, or else NODE_ENV. */
function inheritedMode(outer: OuterMode | undefined, sources: ModeSources): ChosenMode | undefined {
  const nodeEnv = sources.command?.ignoresNodeEnv ? undefined : modeSetByUser("NODE_ENV", outer, sources);
  if (outer?.isModeChosen && !(nodeEnv && isSetAnew(nodeEnv, outer, sources))) return modeOfOuterRun(outer);
  // Many shells have NODE_ENV=development at all times, and that must not turn a production build inside into another.
  return nodeEnv ? { mode: nodeEnv, modeSource: "NODE_ENV", isModeChosen: nodeEnv !== "development" } : undefined;
}

/** Whether a script or a test runner has set NODE_ENV since the outer run, and meant the mode by it. */
function isSetAnew(nodeEnv: string, outer: OuterMode, { modeVariable }: ModeSources): boolean {
  if (nodeEnv === outer.mode) return false;
  if (nodeEnv === "test") return true;
  return modeVariable === "NODE_ENV" && !(isBuildKind(nodeEnv) && isInBuildTool());
}

function overrules({ mode, isFlag }: CommandMode, inherited: ChosenMode): boolean {
  // A test runner keeps its mode inside an outer run.
  if (!isFlag) return (mode === "test" || mode === "benchmark") && inherited.modeSource === "outerRun";
  if (mode === "production") return false;
  return mode !== "development" || inherited.mode === "production";
}

function modeOfOuterRun({ mode, isModeChosen }: OuterMode): ChosenMode {
  return { mode, modeSource: "outerRun", isModeChosen };
}

function isInBuildTool(): boolean {
  return BUILD_TOOL.test(process.argv[1] ?? "");
}

/** For a load in a config file. `webpack --mode production` shows its mode nowhere but in its arguments. */
function flagOfThisProcess(): CommandMode | undefined {
  const at = process.argv.findLastIndex((word) => word === "--mode" || word.startsWith("--mode="));
  if (at === -1 || !isInBuildTool()) return undefined;
  const mode = process.argv[at]?.slice("--mode=".length) || process.argv[at + 1];
  return mode && mode !== "none" ? { mode, isFlag: true } : undefined;
}

/** For a message, as in "from NODE_ENV". */
export function describeModeSource({ modeSource, modeVariable }: ChosenMode & { modeVariable: string }): string {
  const names: Record<ModeSource, string> = {
    option: 'the option "mode"',
    modeVariable,
    flag: "the command's flag",
    outerRun: "the outer run",
    NODE_ENV: "NODE_ENV",
    command: "the command",
    default: "the default",
  };
  return names[modeSource];
}
