// Adds what a task lacks, in the narrowest place. Only envtree's own variables go to the root, as every task needs them.

import path from "node:path";
import { appendToList } from "../../../core/edit/json";
import { MARKER_PREFIX } from "../../../core/inherited/markers";
import { loadJsoncParser } from "../../../core/support/libraries";
import { isWithin, slashedPath } from "../../../core/support/paths";
import { configError, DEFAULT_INPUTS, EXTENDS, LIST_NAMES, ROOT, type TaskLists, type TurboConfig } from "./config";
import { type ExaminedTask, globalListFor, inputVerdict, type TurboFinding } from "./findings";
import { keyVerdict } from "./patterns";
import type { TaskNeeds } from "./task-needs";

/** Items for one list. */
export interface ListAddition {
  file: string;
  /** A global list has none. */
  task?: string;
  /** Such as `env`, `globalEnv` or `global.env`. */
  list: string;
  items: string[];
}

const NEW_FILE = '{\n  "extends": ["//"]\n}\n';

export function additionsFor(
  results: { packageTask: ExaminedTask; findings: TurboFinding[] }[],
  config: TurboConfig,
): ListAddition[] {
  const inTasks: ListAddition[] = [];
  const needingGlobals: TaskNeeds[] = [];
  for (const { packageTask, findings } of results) {
    const fixable = findings.filter(({ excluded, accepted }) => !excluded && !accepted);
    const own = fixable.filter((finding) => !globalListFor(finding, packageTask.needs));
    inTasks.push(...taskAdditions(packageTask, own, config));
    if (own.length < fixable.length) needingGlobals.push(packageTask.needs);
  }
  const hashed = needingGlobals.flatMap(({ modeCarriers }) => modeCarriers);
  return needingGlobals.length ? [...globalAdditions(hashed, config), ...inTasks] : inTasks;
}

/** Has every task hash these variables, and lets all of envtree's markers through. */
export function globalAdditions(hashed: string[], config: TurboConfig): ListAddition[] {
  const wanted = { env: [...new Set(hashed)], passThroughEnv: [`${MARKER_PREFIX}*`] };
  return (["env", "passThroughEnv"] as const).flatMap((list) => {
    const items = wanted[list].filter((item) => !keyVerdict(config.globals[list], item));
    return items.length ? { file: config.root.file, list: config.globalPath(list).join("."), items } : [];
  });
}

function taskAdditions(packageTask: ExaminedTask, fixable: TurboFinding[], config: TurboConfig): ListAddition[] {
  const { target, name, task } = packageTask;
  const namesOf = (isInput: boolean): string[] =>
    fixable.filter(({ code }) => (code === "TURBO_MISSING_INPUT") === isInput).map((finding) => finding.name);
  // For an older or unknown turbo, lists are copied and paths are relative.
  const hasPlaceholders = config.isAtLeast(7);
  const wanted: TaskLists = {
    env: [],
    passThroughEnv: [],
    inputs: inputsFor(namesOf(true), packageTask, config, hasPlaceholders),
  };
  for (const key of namesOf(false))
    wanted[task.isCached && !packageTask.needs.keys.get(key)?.isPrivateKey ? "env" : "passThroughEnv"].push(key);

  const strongest = task.entries.at(-1);
  const ownFile = config.fileIn(target.directory);
  const isOwn = strongest?.source === ownFile || strongest?.name.includes("#");
  const own = isOwn ? strongest : undefined;
  const file = (own?.source ?? ownFile)?.file ?? path.join(target.directory, "turbo.json");
  return LIST_NAMES.filter((list) => wanted[list].length).map((list) => {
    // A new list takes the place of the inherited one, and the first input switches the default inputs off.
    const inherited = Array.isArray(own?.fields[list]) ? [] : task[list];
    const kept = hasPlaceholders && inherited.length ? [EXTENDS] : inherited;
    const defaults = list === "inputs" && !task.inputs.length ? [DEFAULT_INPUTS] : [];
    return { file, task: own?.name ?? name, list, items: [...kept, ...defaults, ...wanted[list]] };
  });
}

/** Once a task lacks one file, it gets a pattern for each directory of its walk, so that later files count too. */
function inputsFor(
  missing: string[],
  { target, task, needs }: ExaminedTask,
  config: TurboConfig,
  hasPlaceholders: boolean,
): string[] {
  if (!missing.length) return [];
  const root = config.directory;
  const files = missing.map((name) => path.join(root, name));
  const isStandard = (file: string): boolean =>
    path.basename(file).startsWith(".env") && needs.directories.includes(path.dirname(file));
  const lacks = (directory: string): boolean =>
    files.some((file) => isStandard(file) && path.dirname(file) === directory) ||
    [".env", ".env.local", ".env.production"].some(
      (name) => !inputVerdict(path.join(directory, name), target, task, config),
    );
  const directories = needs.directories.filter((directory) => isWithin(root, directory) && lacks(directory));
  return [
    ...directories.map((directory) => path.join(directory, ".env*")),
    ...files.filter((file) => !isStandard(file)),
  ].map((file) =>
    hasPlaceholders && !isWithin(target.directory, file)
      ? `${ROOT}/${slashedPath(root, file)}`
      : slashedPath(target.directory, file),
  );
}

export function withAdditions(before: string, exists: boolean, additions: ListAddition[]): string {
  return additions.reduce(
    (text, { file, task, list, items }) => {
      const location = task === undefined ? list.split(".") : ["tasks", task, list];
      const after = appendToList(text, location, items);
      // The edit goes to the last of a repeated name, and this finds the first.
      const { parseTree, findNodeAtLocation } = loadJsoncParser();
      const tree = parseTree(after);
      const result = tree && findNodeAtLocation(tree, location)?.children?.map(({ value }) => value);
      if (result && items.every((item) => result.includes(item))) return after;
      throw configError(file, `"${location.join(".")}" cannot be edited. Is a key there twice?`);
    },
    exists ? before : NEW_FILE,
  );
}
