// What the option `nested` would change where one script starts another.

import { exportedVariables } from "../../../core/inherited/exported-variables";
import type { Options } from "../../../core/resolve/options/types";
import { remember } from "../../../core/support/memo";
import { isWithin } from "../../../core/support/paths";
import type { ProgramCall } from "../../../integrations/commands/programs";
import { OPAQUE_RUNNER } from "../../../integrations/tools/runners/list";
import type { LoaderContext } from "../loaders/loader";
import type { PlannedDisk } from "./planned-disk";
import { cacheKeyOf, simulateRuns } from "./proof";
import type { Scenarios } from "./scenarios";

export interface PlannedRun {
  call: LoaderContext;
  options: Options;
  /** What it leads to, under any of its script's callers. Empty if only the user adds a command. */
  programs: ProgramCall[];
}

/** Any program may start the packages below it. Only some start the scripts beside their own, or those of other packages. */
function mayStart(outer: PlannedRun, inner: PlannedRun): boolean {
  if (outer === inner) return false;
  const to = inner.call.directory;
  if (!outer.programs.length) return isWithin(outer.call.directory, to);
  return outer.programs.some(({ program, directory, tasks, isRunner, tool }) => {
    if (directory === undefined || tasks.length || OPAQUE_RUNNER.test(program)) return true;
    return directory === to
      ? isRunner || tool?.commandFields || directory !== outer.call.directory
      : isWithin(directory, to);
  });
}

/** Gives a function that lists the keys whose value in one of `runs`, started by `outer`, depends on the option. */
export function nestingComparer(runs: PlannedRun[], scenarios: Scenarios): (outer: PlannedRun) => string[] {
  const disks = scenarios.disksFor([]);
  const identities = new Map(runs.map((run) => [run, cacheKeyOf(run.call) + JSON.stringify(run.options)]));
  /** A cache, as most outer scripts pass on the same variables. */
  const known = new Map<string, Map<string | undefined, Record<string, string> | undefined>>();
  const valuesOf = (run: PlannedRun, disk: PlannedDisk, inherited: Record<string, string>) => {
    const shell = { ...inherited, ...run.call.assignments };
    const byRun = remember(known, JSON.stringify([disks.indexOf(disk), shell]), () => new Map());
    return remember(
      byRun,
      identities.get(run),
      () => simulateRuns(run.call, run.options, { disk, shell })[0]?.resolution.env,
    );
  };

  return (outer) => {
    const keys = new Set<string>();
    const inner = runs.filter((run) => mayStart(outer, run));
    for (const disk of inner.length ? disks : []) {
      for (const mode of [undefined, ...scenarios.modes]) {
        const shell = { ...(mode && { NODE_ENV: mode }), ...outer.call.assignments };
        const [started] = simulateRuns(outer.call, outer.options, { disk, shell });
        if (!started) continue;
        const { env } = started.resolution;
        const marked = exportedVariables(started);
        for (const run of inner) {
          const plain = { ...env, ...valuesOf(run, disk, { ...shell, ...env }) };
          const nested = { ...env, ...valuesOf(run, disk, { ...shell, ...marked }) };
          for (const key of Object.keys({ ...plain, ...nested })) if (plain[key] !== nested[key]) keys.add(key);
        }
      }
    }
    return [...keys].sort();
  };
}
