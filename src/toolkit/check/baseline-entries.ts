// Turns check's findings into baseline entries, and decides which entries a run may call stale.
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import type { BaselineEntry } from "../../integrations/workspace/baseline";
import { parseExampleName } from "../../integrations/workspace/examples/names";
import type { Rule } from "./rule";
import { type Problem, RULES } from "./rule-list";

const DEPENDS_ON = new Map(RULES.map(({ code, dependsOn }: Rule) => [code, dependsOn]));

/** One package in one mode. */
export interface Inspected {
  /** The directory that decides which keys are missing: the package's, or that of the file which it shares with others. */
  scope: string;
  mode: string;
  problems: Problem[];
}

export function entryOf({ code, file, key }: Problem, { scope, mode }: Inspected): BaselineEntry {
  if (!file || DEPENDS_ON.get(code) === "package") return { code, file, key, package: scope, mode };
  return DEPENDS_ON.get(code) === "mode" ? { code, file, key, mode } : { code, file, key };
}

interface RunExtent {
  inspected: Inspected[];
  examined: ReadonlySet<string>;
  ignored: ReadonlySet<string>;
  disk: Disk;
}

/** Whether a run would have found an entry, were it still true. */
export function coverageOf({ inspected, examined, ignored, disk }: RunExtent): (entry: BaselineEntry) => boolean {
  const runs = new Map(inspected.map((one) => [`${one.scope}\0${one.mode}`, one]));
  const modes = new Set(inspected.map(({ mode }) => mode));
  return ({ code, file = "", package: scope, mode }) => {
    if (ignored.has(code)) return false;
    if (scope) {
      const run = runs.get(`${scope}\0${mode}`);
      // Without a .env, nothing is known about which keys it lacks.
      if (run) return code === "NO_ENV_FILE" || !run.problems.some((one) => one.code === "NO_ENV_FILE");
      return !disk.has(scope);
    }
    // A real file that is not here may be on a colleague's machine.
    const isGone = !disk.has(parseExampleName(path.basename(file)) ? file : path.dirname(file));
    return (!mode || modes.has(mode)) && (examined.has(file) || isGone);
  };
}
