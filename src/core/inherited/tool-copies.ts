// A tool that read the files before envtree has left its own reading in the environment, where it looks like the shell's.
// A variable is such a copy if its value is just what that tool makes of the line that it would have taken.
import path from "node:path";
import { type EnvFile, parseEnvText } from "../resolve/env-file";
import { type Settings, type Shell, shellOf } from "../resolve/options/settings";
import { processWide, remember } from "../support/memo";
import type { Variable } from "../syntax/tokenizer";
import { valueIn, writtenValue } from "../syntax/value";
import { mayReadAnyVariable } from "./deno-permission";
import { canExpandTo } from "./foreign-expansion";
import {
  bunLoader,
  type EarlierLoad,
  expoLoader,
  nodeLoader,
  nuxtLoader,
  nxInputLoader,
  nxLoader,
} from "./known-loaders";

interface Line {
  file: EnvFile;
  variable: Variable;
}

const LOADERS = [bunLoader, expoLoader, nodeLoader, nuxtLoader, nxLoader, nxInputLoader];

/** The keys whose copies a load of this process has replaced. They are that load's now, and a later one leaves them. */
export const replacedCopies = (): Set<string> => processWide("replaced", () => new Set<string>());

/** The variables that are copies of these files' keys, each with the load that made it. Undefined if no tool has loaded. */
export function findCopies(loaded: EnvFile[], settings: Settings): Map<string, EarlierLoad> | undefined {
  if (!mayReadAnyVariable()) return undefined;
  const { shell, cwd, pinned, earlierLoads = [] } = settings;
  const loads = [...earlierLoads, ...LOADERS.flatMap((loader) => loader(shell, cwd) ?? [])];
  return loads.length
    ? copiesOf(loads, loaded, settings, new Set([...(pinned ?? []), ...replacedCopies()]))
    : undefined;
}

function copiesOf(
  loads: EarlierLoad[],
  loaded: EnvFile[],
  settings: Settings,
  exempt: Set<string>,
): Map<string, EarlierLoad> {
  const copies = new Map<string, EarlierLoad>();
  const linesByLoad = new Map<EarlierLoad, Map<string, Line>>();
  for (const { key } of loaded.flatMap((file) => file.variables)) {
    const value = settings.shell(key);
    if (value === undefined || exempt.has(key)) continue;
    const maker = loads.find((load) => {
      if (load.hasSet?.(key) === false) return false;
      const lines = remember(linesByLoad, load, () => linesOf(load, loaded, settings));
      const line = lines.get(key);
      return line && isOursToRank(line.file, load, loaded, settings) && isReadingOf(line, value, load, lines, settings);
    });
    if (maker) copies.set(key, maker);
  }
  return copies;
}

/** The line that the tool takes for each key. */
function linesOf({ files }: EarlierLoad, loaded: EnvFile[], { disk }: Settings): Map<string, Line> {
  const lines = new Map<string, Line>();
  for (const name of files.toReversed()) {
    const file = loaded.find((one) => disk.isSameFile(one.path, name)) ?? parseEnvText(name, disk.text(name) ?? "");
    for (const variable of file.variables) lines.set(variable.key, { file, variable });
  }
  return lines;
}

/**
 * A file that envtree passed over, such as another mode's, must not win through a tool. But one that the user gave to
 * the tool keeps winning, and so does any file where envtree was sent to other ones.
 */
function isOursToRank(file: EnvFile, { picked }: EarlierLoad, loaded: EnvFile[], settings: Settings): boolean {
  if (loaded.includes(file)) return true;
  const isOnWalk = settings.walk.directories.includes(path.dirname(file.path));
  return isOnWalk && !picked?.includes(file.path) && !settings.path && !settings.extension;
}

function isReadingOf(
  { file, variable }: Line,
  value: string,
  load: EarlierLoad,
  lines: Map<string, Line>,
  { shell, processEnv }: Settings,
): boolean {
  const valuesIn =
    (variables: Shell) =>
    (name: string): string[] => {
      const line = lines.get(name);
      const values = [variables(name), line && valueIn(line.file.text, line.variable)];
      return name === variable.key ? [] : values.filter((one) => one !== undefined);
    };
  // A tool that ran between two of envtree's loads has seen the values of the first.
  const gives = (text?: string): boolean =>
    text !== undefined &&
    [shell, shellOf(processEnv)].some((variables) => canExpandTo(value, text, load, valuesIn(variables)));
  // Node's own parser, which several tools use, differs from dotenv's on a quote inside quotes.
  const inNode = (): string | undefined =>
    process.getBuiltinModule("node:util").parseEnv?.(`V=${writtenValue(file.text, variable)}`).V;
  return gives(valueIn(file.text, variable)) || (variable.quote !== "" && gives(inNode()));
}
