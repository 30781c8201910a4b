// The private keys that the shell holds.

import type { Settings } from "../../resolve/options/settings";
import { PRIVATE_NAME } from "./format";

/** The names of the shell's variables that hold a private key. */
export function privateKeyNames({ processEnv = process.env, shell }: Settings): string[] {
  try {
    return Object.keys(processEnv).filter((name) => name.startsWith(PRIVATE_NAME) && shell(name));
  } catch {
    // Deno may allow a program only the variables that it names.
    return [];
  }
}
