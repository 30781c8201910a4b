// What `explain KEY` adds when a value is likely to surprise.

import path from "node:path";
import { shellWithout } from "../../../core/inherited/shell";
import { type Evaluation, evaluate } from "../../../core/resolve/evaluate";
import { unloadedFiles } from "../../../core/resolve/unloaded-files";
import { storeBehind } from "../../../core/secrets/stores/references";
import { surprisesOf } from "../../../toolkit/check/rules/surprises";
import { shortPath } from "../stdout";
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
