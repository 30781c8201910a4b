// A new `KEY=` sets the key to the empty string. Where that would take a value from the program, it arrives commented out.
import path from "node:path";
import { commentOut } from "../../core/edit/comments";
import { EnvText } from "../../core/edit/env-text";
import { parseEnvText } from "../../core/resolve/env-file";
import type { Settings } from "../../core/resolve/options/settings";
import { loadsBeside, possibleCandidates, rank } from "../../core/resolve/rank";
import { exampleFilesIn } from "../../core/resolve/scope/example-files";
import { scopeOf } from "../../core/resolve/scope/scope";
import { valueIn } from "../../core/syntax/value";
import type { BlankKeys } from "../check/blank-keys";
import { ContractCache, contractIn } from "../contract/contract";
import { keysInFile, presentIn } from "./key-blocks";
import type { NamedSource } from "./new-values";

/** One file that this sync fills. */
interface PlannedFile {
  target: string;
  sources: NamedSource[];
  settings: Settings;
  isLeftAlone: boolean;
}

/**
 * The blank keys of the sources that would replace a fallback in the code, or the value of a weaker file. It is asked
 * before the target is locked, as reading the source may take seconds.
 */
export function harmfulBlanks(
  { target, sources, settings }: PlannedFile,
  byTarget: ReadonlyMap<string, PlannedFile>,
  blanks: BlankKeys,
): Set<string> {
  const present = new EnvText(settings.disk.text(target) ?? "");
  const weaker = new Set([
    ...keysSetInWeakerFiles(target, settings, byTarget),
    ...keysSharedFromParents(target, settings),
  ]);
  const cache = new ContractCache();
  const harmful = sources.flatMap(({ from, source }) => {
    const known = presentIn(present, source);
    const contract = contractIn(parseEnvText(from, source.text), cache);
    return [...contract.fields.values()]
      .filter(({ key, isBlank, generate }) => isBlank && !generate && !known.has(key))
      .filter((field) => weaker.has(field.key) || blanks.isBetterUnset(field, contract, target));
  });
  return new Set(harmful.map(({ key }) => key));
}

/**
 * The keys that have a value in a weaker file that is loaded together with the target, such as `.env.defaults`, or
 * that get one there in this sync.
 */
function keysSetInWeakerFiles(
  target: string,
  settings: Settings,
  byTarget: ReadonlyMap<string, PlannedFile>,
): string[] {
  const { disk, strategy, walk } = settings;
  const home = walk.directories.indexOf(path.dirname(target));
  const order = possibleCandidates(settings);
  const at = order.findIndex((candidate) => candidate.path === target);
  const loaded = new Set(rank(settings).flatMap(({ path: file, loaded }) => (loaded ? file : [])));
  const texts = (at === -1 ? [] : order.slice(at + 1)).flatMap(({ path: file, kind, depth }) => {
    if (disk.isSameFile(file, target) || (kind === "ranked" && !loadsBeside(strategy, home, depth))) return [];
    const job = byTarget.get(file);
    const planned = job && !job.isLeftAlone ? job.sources : [];
    return [...(loaded.has(file) ? [new EnvText(disk.text(file) ?? "")] : []), ...planned.map(({ source }) => source)];
  });
  return texts.flatMap(({ text, definitions }) =>
    [...definitions.values()].filter((variable) => valueIn(text, variable)).map(({ key }) => key),
  );
}

/**
 * Under `scoped`, a package's example lists the keys that it takes from above. In a fresh clone they have no value there
 * yet, and a blank in the package would hide the one that they are given later.
 */
function keysSharedFromParents(target: string, settings: Settings): string[] {
  const { disk, strategy, walk } = settings;
  const scope = strategy === "cascade" ? scopeOf(settings) : undefined;
  const above = scope ? walk.directories.slice(scope.depth + 1) : [];
  if (!scope || above.includes(path.dirname(target))) return [];
  const loaded = rank(settings).flatMap(({ path: file, loaded }) =>
    loaded && above.includes(path.dirname(file)) ? file : [],
  );
  const examples = above.flatMap((directory) => exampleFilesIn(directory, disk));
  return [...loaded, ...examples].flatMap((file) => keysInFile(file, disk));
}

/** Comments out those of the keys that a sync has added with a blank value. */
export function withBlanksCommentedOut(
  before: EnvText,
  after: EnvText,
  harmful: string[],
): { envText: EnvText; keys: string[] } {
  const keys = harmful.filter((key) => {
    const variable = after.definitions.get(key);
    return variable && !before.definitions.has(key) && !valueIn(after.text, variable);
  });
  const edits = after.variables
    .filter(({ key }) => keys.includes(key))
    .map((line) => ({
      start: line.start,
      end: after.contentEnd(line),
      text: commentOut(after.content(line)),
    }));
  return { envText: edits.length ? after.edit(edits, new Map(keys.map((key) => [key, undefined]))) : after, keys };
}
