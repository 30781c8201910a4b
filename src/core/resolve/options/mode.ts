import { fingerprint, type OuterRun } from "../../inherited/nested-marker";

export interface ModeSources {
  /** The `mode` option. */
  option: string | undefined;
  variableName: string;
  variableValue: string | undefined;
  /** A framework's own mode, which stands in for NODE_ENV. */
  framework: string | undefined;
  /** Whether the user named the framework's mode, as with `vite --mode`. */
  isFrameworkModeGiven: boolean | undefined;
  outerRun: OuterRun | undefined;
}

interface ChosenMode {
  mode: string;
  isModeChosen: boolean;
}

export function chooseMode(sources: ModeSources): ChosenMode {
  const { option, variableValue, framework, outerRun } = sources;
  if (option) return { mode: option, isModeChosen: true };
  const named = (frameworkReplacesVariable(sources) ? framework : variableValue)?.trim() || undefined;
  const inherited = outerRun && modeOfOuterRun(outerRun, sources, named);
  const mode = named ?? framework ?? "development";
  // Many shells have NODE_ENV=development at all times, and that must not turn a production build into another.
  return inherited ?? { mode, isModeChosen: mode !== "development" };
}

/** Whether a framework's own mode stands in for the mode's variable. */
function frameworkReplacesVariable({ framework, variableName }: ModeSources): boolean {
  return framework !== undefined && variableName === "NODE_ENV";
}

/** Undefined if this run has a mode of its own. */
function modeOfOuterRun(outerRun: OuterRun, sources: ModeSources, named: string | undefined): ChosenMode | undefined {
  const { variableName, variableValue, framework } = sources;
  const hasOwnMode = frameworkReplacesVariable(sources)
    ? sources.isFrameworkModeGiven || framework === "test"
    : named !== undefined && fingerprint(variableName, variableValue) !== outerRun.modeVariable;
  if (hasOwnMode || (!outerRun.isModeChosen && framework !== undefined)) return undefined;
  return { mode: outerRun.mode || "development", isModeChosen: outerRun.isModeChosen };
}
