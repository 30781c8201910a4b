// The option `scoped`: keys that a package reads and does not get, and packages that get everything.

import path from "node:path";
import { evaluate } from "../../../core/resolve/evaluate";
import type { Settings } from "../../../core/resolve/options/settings";
import { isPackage } from "../../../core/resolve/scope/scope";
import { defaultWalk } from "../../../core/resolve/walk";
import { memoized } from "../../../core/support/memo";
import { slashedPath } from "../../../core/support/paths";
import { isRecord } from "../../../core/support/values";
import { packageAt } from "../../../integrations/workspace/package";
import { Declarations, hostsOf, loadsEnvironment } from "../../scan/declarations";
import { type Source, usageOf } from "../../scan/package-reads";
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
      const read = usage.get(key)?.reads.find(({ source }) => source.role === "code" || isRunByScript(source, checked));
      if (!read || isLeftToDependents(key, checked)) return [];
      const place = `${slashedPath(needs.directory, read.file)}:${read.line}`;
      // `scan` asks nobody to declare the system's variables.
      const remedy = isSystemKey(key) ? "Add it here." : "Add it here, or run: envtree scan --write";
      const message = `${place} reads ${key}, which the option "scoped" withholds, as this example does not declare it. ${remedy}`;
      return { message, file: scope.example, key };
    });
  },
});

/** As with `"migrate": "envtree -- node scripts/migrate.js"`. Other files of that folder may never get this environment. */
function isRunByScript({ role, file }: Source, { run, needs: { directory } }: CheckedPackage): boolean {
  if (role !== "script" || !loadsEnvironment(directory, run.disk)) return false;
  const name = slashedPath(directory, file).replace(/\.\w+$/, "");
  return Object.values(packageAt(directory, run.disk).scripts).some((line) => line.includes(name));
}

/** `scan` too lets the package that imports a library declare the library's keys. */
function isLeftToDependents(key: string, { run, needs }: CheckedPackage): boolean {
  return hostsOf(needs.directory, run.reads).some(({ directory }) => declarationsOf(run).at(directory).keys.has(key));
}

const declarationsOf = memoized(({ disk }: CheckRun) => new Declarations({ scoped: true }, disk));

export const unscopedPackage = rule({
  code: "UNSCOPED_PACKAGE",
  severity: "warning",
  find: (checked) => (getsEverything(checked) ? [unscopedFinding(checked.run)] : []),
});

/** A library that is not started by itself needs no example. */
function getsEverything({ settings: { scoped, walk, disk }, evaluation, run }: CheckedPackage): boolean {
  const depth = scoped && !evaluation.scope ? walk.directories.findIndex((one) => isPackage(one, disk)) : -1;
  const directory = walk.directories[depth];
  if (!directory || hostsOf(directory, run.reads).length) return false;
  return evaluation.resolution.candidates.some((file) => file.loaded && (file.depth ?? 0) > depth);
}

/** One finding names them all. */
const unscopedFinding = memoized((run: CheckRun) => {
  const directories = new Set(run.packages.filter(getsEverything).map(({ needs }) => needs.directory));
  const names = listKeys([...directories].map((directory) => packageAt(directory, run.disk).name));
  const message = `the option "scoped" withholds nothing from a package that has no example: ${names}. Give each a .env.example that lists the keys it needs.`;
  return { message };
});

/** The options whose loss makes a load less safe without a word. */
const GUARDS = ["scoped", "deployedModes", "modeVariable"];

/** Only the nearest package.json with options counts, so one that adds `strict` also turns off all that the root set. */
export const droppedOption = rule({
  code: "DROPPED_OPTION",
  severity: "warning",
  find({ settings, run }) {
    const [own, ...above] = manifestsWithOptions(settings);
    if (!own) return [];
    return GUARDS.filter((name) => own.options[name] == null).flatMap((name) => {
      const source = above.find(({ options }) => options[name] != null);
      const value = JSON.stringify(source?.options[name]);
      if (!source || ["false", "[]", '"NODE_ENV"'].includes(value)) return [];
      const inEachMode = run.packages.filter((one) => one.settings.cwd === settings.cwd);
      const isExposed = name === "scoped" && inEachMode.some(getsUndeclaredKeys);
      const effect = isExposed ? ", and the package gets keys that its example does not declare" : "";
      const from = slashedPath(path.dirname(own.file), source.file);
      const message = `its "envtree" options replace those of ${from}, so "${name}" is lost${effect}. Add "${name}": ${value} to them.`;
      return { message, file: own.file, severity: isExposed ? "error" : undefined };
    });
  },
});

/** Nearest first. */
function manifestsWithOptions({ cwd, disk }: Settings): { file: string; options: Record<string, unknown> }[] {
  return defaultWalk(cwd, disk).directories.flatMap((directory) => {
    const manifest = disk.manifestIn(directory);
    const options = manifest?.fields?.envtree;
    return manifest && isRecord(options) ? { file: manifest.file, options } : [];
  });
}

function getsUndeclaredKeys({ settings }: CheckedPackage): boolean {
  return !settings.scoped && evaluate({ ...settings, scoped: true }).withheld.size > 0;
}
