// What the option `nested` would change where one script starts another.

import { exportedVariables } from "../../../core/loader/exported-variables";
import type { Options } from "../../../core/resolve/options/types";
import { remember } from "../../../core/support/memo";
import { isWithin } from "../../../core/support/paths";
import type { ProgramCall } from "../../../integrations/commands/programs";
import { OPAQUE_RUNNER } from "../../../integrations/tools/runners/list";
import type { Start } from "../loaders/loader";
import type { Expectations } from "./expectations";
import type { PlannedDisk } from "./planned-disk";
import { identityOf, runsWith } from "./proof";

export interface Run {
  call: Start;
  options: Options;
  /** What it leads to, under any of its script's callers. Empty if only the user adds a command. */
  programs: ProgramCall[];
}

/** Any program may start the packages below it. Only some start the scripts beside their own, or those of other packages. */
function mayStart(outer: Run, inner: Run): boolean {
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
export function nestingComparer(runs: Run[], expectations: Expectations): (outer: Run) => string[] {
  const disks = expectations.disksFor([]);
  const identities = new Map(runs.map((run) => [run, identityOf(run.call) + JSON.stringify(run.options)]));
  /** Most outer scripts hand down the same variables. */
  const known = new Map<string, Map<string | undefined, Record<string, string> | undefined>>();
  const valuesOf = (run: Run, disk: PlannedDisk, inherited: Record<string, string>) => {
    const shell = { ...inherited, ...run.call.assignments };
    const byRun = remember(known, JSON.stringify([disks.indexOf(disk), shell]), () => new Map());
    return remember(
      byRun,
      identities.get(run),
      () => runsWith(run.call, run.options, { disk, shell })[0]?.resolution.env,
    );
  };

  return (outer) => {
    const keys = new Set<string>();
    const inner = runs.filter((run) => mayStart(outer, run));
    for (const disk of inner.length ? disks : []) {
      for (const mode of [undefined, ...expectations.modes]) {
        const shell = { ...(mode && { NODE_ENV: mode }), ...outer.call.assignments };
        const [started] = runsWith(outer.call, outer.options, { disk, shell });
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
