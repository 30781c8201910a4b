// What `explain` adds when a value is likely to surprise.

import path from "node:path";
import { shellWithout } from "../../../core/inherited/shell";
import { type Evaluation, evaluate } from "../../../core/resolve/evaluate";
import type { Settings } from "../../../core/resolve/options/settings";
import { unloadedFiles } from "../../../core/resolve/unloaded-files";
import { storeBehind } from "../../../core/secrets/stores/references";
import { abridged } from "../../../core/support/abridge";
import { surprisesOf } from "../../../toolkit/check/rules/surprises";
import { shortPath, shortPlace } from "../stdout";
import { whyWithheld } from "./withheld";

export function notesOn(key: string, evaluation: Evaluation): string[] {
  const outerFile = fileBehindShell(key, evaluation);
  const surprises = surprisesOf(evaluation).flatMap((found) =>
    found.key === key ? `${found.message} [${found.code}]` : [],
  );
  surprises.push(...noteOnStore(key, evaluation));
  const withheld = whyWithheld(key, evaluation);
  if (withheld) return [...surprises, withheld];
  if (!outerFile) return surprises;
  return [
    ...surprises,
    `The shell's value is the same as that of ${shortPath(outerFile)}, so an outer run probably set it. With the option "nested" on that run, the nearer file would win.`,
  ];
}

function noteOnStore(key: string, { strongest, settings }: Evaluation): string[] {
  const definition = strongest.get(key);
  const store = definition && storeBehind(definition);
  if (!store) return [];
  return settings.secretStores?.includes(store)
    ? [`This is a reference, which a load replaces by its secret from the store "${store}". explain never fetches it.`]
    : [`The program gets this reference as text, as the option "secretStores" does not list "${store}".`];
}

/** A farther file that gives the value which now, from the shell, beats a nearer file. */
function fileBehindShell(key: string, evaluation: Evaluation): string | undefined {
  const { settings, strongest, loaded, resolution } = evaluation;
  const definition = strongest.get(key);
  const nearer = definition?.weaker?.file;
  if (settings.outerRun || evaluation.inherited.pinned.includes(key) || !definition || definition.file || !nearer)
    return undefined;
  const depthOf = (file: string): number => resolution.candidates.find((one) => one.path === file)?.depth ?? -1;
  const valueFrom = (file: string): string | undefined => {
    const shell = shellWithout(settings.shell, (name) => name === key);
    const directories = settings.walk.directories.slice(depthOf(file));
    const from = { cwd: path.dirname(file), path: "", walk: { ...settings.walk, directories } };
    return evaluate({ ...settings, ...from, shell }).resolution.env[key];
  };
  return [...loaded, ...unloadedFiles(resolution.candidates, settings)].find(
    (file) =>
      depthOf(file.path) > depthOf(nearer.path) &&
      file.variables.some((variable) => variable.key === key) &&
      valueFrom(file.path) === definition.value,
  )?.path;
}

const KEYS_NAMED = 5;

/** The name of the package's config file that imports our Vite plugin. Astro, Vitest and others take it too. */
export function configWithVitePlugin({ cwd, disk, mode }: Settings): string | undefined {
  const isConfig = (name: string): boolean =>
    /\.config\.[cm]?[jt]s$/.test(name) && (mode === "test" || !name.startsWith("vitest."));
  const importsPlugin = (name: string): boolean =>
    /^[^/*\n]*["']envtree\/vite["']/m.test(disk.text(path.join(cwd, name)) ?? "");
  return disk.namesIn(cwd)?.find((name) => isConfig(name) && importsPlugin(name));
}

/** Says where the plugin's order of files gives a key, or any key, another line or value than `shown` has. */
export function noteOnVitePlugin(config: string, shown: Evaluation, inPlugin: Evaluation, only?: string): string[] {
  const changes = [...inPlugin.strongest.values()].flatMap(({ key, value, file, variable }) => {
    const other = shown.strongest.get(key);
    if (key !== (only ?? key) || !file || (file === other?.file && value === other.value)) return [];
    if (file === other?.file) return `another value of ${key} through a reference`;
    return `${key} from ${shortPlace({ file: file.path, line: variable?.line }, shown.settings.cwd)}`;
  });
  if (!changes.length) return [];
  const order = "layers all files by default, and ranks the mode's file above .env.local";
  return [`${config} uses envtree's Vite plugin, which ${order}. So Vite gets ${abridged(changes, KEYS_NAMED)}.`];
}
