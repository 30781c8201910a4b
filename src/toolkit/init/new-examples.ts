// An example for each directory that has .env files and none.

import path from "node:path";
import { EnvText } from "../../core/edit/env-text";
import { resolveSettings } from "../../core/resolve/options/settings";
import { readText } from "../../core/safe-writes/files";
import { pathDown } from "../../core/support/paths";
import { EXAMPLE_NAME } from "../../integrations/workspace/examples/names";
import { unnamedExamplesIn } from "../../integrations/workspace/examples/unnamed";
import { reconcile } from "../sync/reconcile";
import type { Repository } from "./repository";

/** A key of another mode's file would be demanded of every developer. */
const SOURCES = [".env", ".env.local", ".env.development", ".env.development.local"];

/** By file, its text: the keys alone, with no value and no comment. */
export function newExamples({ root, directories, examples, disk }: Repository): Map<string, string> {
  const planned = new Map<string, string>();
  for (const directory of directories) {
    if (examples.some((file) => path.dirname(file) === directory) || unnamedExamplesIn(directory, disk).length)
      continue;
    const above = pathDown(root.directory, directory);
    const described = new Set(
      [...examples, ...planned.keys()]
        .filter((file) => above.includes(path.dirname(file)))
        .flatMap((file) => [...new EnvText(planned.get(file) ?? disk.text(file) ?? "").definitions.keys()]),
    );
    const sources = SOURCES.map((name) => path.join(directory, name))
      // A link is described beside its target.
      .filter((file) => disk.find(file)?.entry?.isFile())
      .map((file) => new EnvText(readText(file)));
    // Under `scoped`, an example would cut its package off from every key above that it does not list.
    const isScoped = (): unknown => resolveSettings({ cwd: directory, processEnv: {} }, { disk }).scoped;
    if (!sources.length || (directory !== root.directory && isScoped())) continue;
    const example = reconcile(undefined, sources, { toExample: true });
    if ([...example.definitions.keys()].some((key) => !described.has(key))) {
      planned.set(path.join(directory, EXAMPLE_NAME), String(example));
    }
  }
  return planned;
}
