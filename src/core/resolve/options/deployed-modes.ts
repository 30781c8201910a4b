// The option `deployedModes`: a closed list of modes, and more care in those whose values leave the developer's machine.
import { EnvtreeError } from "../../support/errors";
import type { Options } from "./types";

type InMode = Pick<Options, "deployedModes" | "strict"> & { mode: string };

/** The modes that a team has besides its deployed ones. */
export const LOCAL_MODES = ["development", "test"];

export function isDeployed({ deployedModes, mode }: InMode): boolean {
  return deployedModes?.includes(mode) === true;
}

/** Whether a warning stops a load. */
export function isStrict(settings: InMode): boolean {
  return settings.strict ?? isDeployed(settings);
}

/** Whether `.env.local` is left out, as it holds one developer's values for development. */
export function skipsLocalFile({ deployedModes, mode }: InMode): boolean {
  return Boolean(deployedModes?.length) && mode !== "development";
}

/** `doubt` says why the mode is not certain. */
export function modeNotNamed(doubt: string, modeVariable: string): EnvtreeError {
  const variable = modeVariable === "NODE_ENV" ? "DOTENV_CONFIG_MODE" : modeVariable;
  const message = `${doubt}, and a deployed mode is never guessed. Name the mode: set ${variable} in the shell, or pass --mode to envtree.`;
  return new EnvtreeError("INVALID_OPTION", message);
}
