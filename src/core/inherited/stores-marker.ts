// Under `secretStores`, a run tells the runs inside it which variables came from files, and which values it fetched.
// The marker is a list of short fingerprints, and never holds a value.

import { fingerprint } from "./nested-marker";
import type { Shell } from "./shell";

/** Turborepo's strict mode passes the variables that start with TURBO_, and does not hash them. */
export const STORES_MARKER = "TURBO_ENVTREE_STORES";

export const STORES_OPTION = "DOTENV_CONFIG_SECRET_STORES";

export const marksIn = (shell: Shell): Set<string> => new Set(shell(STORES_MARKER)?.split("."));

/** Says that a variable with this value holds a fetched secret. */
export const secretMark = (key: string, value?: string): string => fingerprint(`secret ${key}`, value);
