// The option `scoped`: keys that a package reads and does not get, and packages that get everything.

import { isPackage } from "../../../core/resolve/scope/scope";
import { memoized } from "../../../core/support/memo";
import { slashedPath } from "../../../core/support/paths";
import { packageAt } from "../../../integrations/workspace/package";
import { Declarations } from "../../scan/declarations";
import { usageOf } from "../../scan/package-reads";
import { isSystemKey } from "../../scan/system-keys";
import type { CheckedPackage, CheckRun } from "../checked-package";
import { listKeys, rule } from "../rule";

export const withheldKey = rule({
  code: "WITHHELD_KEY",
  severity: "error",
  dependsOn: "package",
  find(checked) {
    const { evaluation, settings, needs, run } = checked;
    const { withheld, scope, resolution } = evaluation;
    // A framework sets the mode's variable itself.
    const unset = [...withheld.keys()].filter((key) => key !== settings.modeVariable && !resolution.explain(key));
    if (!scope || !unset.length) return [];
    const usage = usageOf(run.reads.runningSourcesOf(needs.directory));
    return unset.flatMap((key) => {
      const read = usage.get(key)?.reads.find(({ source }) => source.role === "code");
      if (!read || isLeftToDependents(key, checked)) return [];
      const place = `${slashedPath(needs.directory, read.file)}:${read.line}`;
      // `scan` asks nobody to declare the system's variables.
      const remedy = isSystemKey(key) ? "Add it here." : "Add it here, or run: envtree scan --write";
      const message = `${place} reads ${key}, which the option "scoped" withholds, as this example does not declare it. ${remedy}`;
      return { message, file: scope.example, key };
    });
  },
});

/** A library runs in the environment of the package that imports it. `scan` lets that package declare its keys too. */
function isLeftToDependents(key: string, { run, needs }: CheckedPackage): boolean {
  const dependents = run.reads.graph.dependentsOf(needs.directory);
  return dependents.some(({ directory }) => declarationsOf(run).at(directory).keys.has(key));
}

const declarationsOf = memoized(({ disk }: CheckRun) => new Declarations({ scoped: true }, disk));

export const unscopedPackage = rule({
  code: "UNSCOPED_PACKAGE",
  severity: "warning",
  find: (checked) => (getsEverything(checked) ? [unscopedFinding(checked.run)] : []),
});

/** A library without an example is not started by itself, so it is no gap. */
function getsEverything({ settings: { scoped, walk, disk }, evaluation, run }: CheckedPackage): boolean {
  const depth = scoped && !evaluation.scope ? walk.directories.findIndex((one) => isPackage(one, disk)) : -1;
  const directory = walk.directories[depth];
  if (!directory || run.reads.graph.dependentsOf(directory).length) return false;
  return evaluation.resolution.candidates.some((file) => file.loaded && (file.depth ?? 0) > depth);
}

/** One finding names them all. */
const unscopedFinding = memoized((run: CheckRun) => {
  const directories = new Set(run.packages.filter(getsEverything).map(({ needs }) => needs.directory));
  const names = listKeys([...directories].map((directory) => packageAt(directory, run.disk).name));
  const message = `the option "scoped" withholds nothing from a package that has no example: ${names}. Give each a .env.example that lists the keys it needs.`;
  return { message };
});
