// Adds what a task lacks, in the narrowest place: one that only its package's task depends on.

import path from "node:path";
import { appendToList } from "../../../core/edit/json";
import { loadJsoncParser } from "../../../core/support/libraries";
import { isWithin, slashedPath } from "../../../core/support/paths";
import { packageAt } from "../../../integrations/workspace/package";
import { configError, DEFAULT_INPUTS, EXTENDS, LIST_NAMES, ROOT, type TaskLists, type TurboConfig } from "./config";
import { type ExaminedTask, inputVerdict, type TurboFinding } from "./findings";

/** Items for one list of one task. */
export interface ListAddition {
  file: string;
  task: string;
  list: string;
  items: string[];
}

const NEW_FILE = '{\n  "extends": ["//"]\n}\n';

export function additionsFor(packageTask: ExaminedTask, findings: TurboFinding[], config: TurboConfig): ListAddition[] {
  const { target, name, task } = packageTask;
  const fixable = findings.filter(({ excluded, accepted }) => !excluded && !accepted);
  const namesOf = (isInput: boolean): string[] =>
    fixable.filter(({ code }) => (code === "TURBO_MISSING_INPUT") === isInput).map((finding) => finding.name);
  const hasPlaceholders = supportsPlaceholders(config);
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

/** Whether the repository's turbo is 2.7 or later. For an older or unknown one, lists are copied and paths are relative. */
function supportsPlaceholders({ directory, disk }: TurboConfig): boolean {
  const version = packageAt(directory, disk).versionOf("turbo");
  const [, major = 0, minor = 0] = /^[\^~>= ]*(\d+)(?:\.(\d+))?/.exec(String(version)) ?? [];
  return Number(major) > 2 || (Number(major) === 2 && Number(minor) >= 7);
}

export function withAdditions(before: string, exists: boolean, additions: ListAddition[]): string {
  return additions.reduce(
    (text, { file, task, list, items }) => {
      const after = appendToList(text, ["tasks", task, list], items);
      // The edit goes to the last of a repeated name, and this finds the first.
      const { parseTree, findNodeAtLocation } = loadJsoncParser();
      const tree = parseTree(after);
      const result = tree && findNodeAtLocation(tree, ["tasks", task, list])?.children?.map(({ value }) => value);
      if (result && items.every((item) => result.includes(item))) return after;
      throw configError(file, `"${list}" of the task ${task} cannot be edited. Is a key there twice?`);
    },
    exists ? before : NEW_FILE,
  );
}
