// The private keys that the shell holds.

import { childPath } from "../../resolve/child-path";
import type { Settings } from "../../resolve/options/settings";
import { PRIVATE_NAME } from "./format";

/** Asking for these by name spares every other load a walk through the whole environment. */
const DEPLOYED_MODES = ["production", "staging", "preview", "ci"];

/** The names of the shell's variables that hold a private key. */
export function privateKeyNames({ processEnv = process.env, shell }: Settings): string[] {
  try {
    return Object.keys(processEnv).filter((name) => name.startsWith(PRIVATE_NAME) && shell(name));
  } catch {
    // Deno may allow a program only the variables that it names.
    return [];
  }
}

/**
 * What to say when the shell has one private key, and it is for a mode that nobody set. This is no warning, as the
 * values that load may be the ones that are wanted, and `strict` must not throw for that.
 */
export function forgottenModeHint(settings: Settings, loaded: string[]): string | undefined {
  if (settings.isModeChosen || settings.path || settings.shell(settings.modeVariable)) return undefined;
  const mode = DEPLOYED_MODES.find((one) => settings.shell(`${PRIVATE_NAME}_${one.toUpperCase()}`));
  if (!mode || privateKeyNames(settings).length > 1) return undefined;
  const name = `${PRIVATE_NAME}_${mode.toUpperCase()}`;
  const file = settings.walk.directories
    .map((directory) => childPath(directory, `.env.${mode}`))
    .find((one) => settings.disk.hasFile(one));
  if (!file || loaded.includes(file)) return undefined;
  return `${name} is set, but no mode is, so ${file} is not loaded. Pass --mode ${mode}, or set ${settings.modeVariable}=${mode}.`;
}
