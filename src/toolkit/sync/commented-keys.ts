// The new keys that arrive commented out, as their value in the example would change what a working program gets.
import path from "node:path";
import { commentOut } from "../../core/edit/comments";
import { EnvText } from "../../core/edit/env-text";
import { parseEnvText } from "../../core/resolve/env-file";
import type { Settings } from "../../core/resolve/options/settings";
import { filesToLoad, loadsBeside, possibleCandidates } from "../../core/resolve/rank";
import { exampleFilesIn } from "../../core/resolve/scope/example-files";
import { scopeOf } from "../../core/resolve/scope/scope";
import { encryptedVariables } from "../../core/secrets/encryption/values";
import { referencesOf } from "../../core/syntax/template";
import type { Variable } from "../../core/syntax/tokenizer";
import { valueIn } from "../../core/syntax/value";
import { parseExampleName } from "../../integrations/workspace/examples/names";
import { committedFilesBeside, isCatalogue, type OptionalKeys, type SourceNeed } from "../check/optional-keys";
import { ContractCache, contractIn } from "../contract/contract";
import { keysInFile, presentIn } from "./key-blocks";
import type { NamedSource } from "./new-values";
import { isTracked } from "./targets/tracked";

/** One file that this sync fills. */
interface PlannedFile {
  target: string;
  sources: NamedSource[];
  settings: Settings;
  isLeftAlone: boolean;
}

/** The keys to comment out, if they are new to the target. */
export interface HeldBackKeys {
  /** `KEY=` would replace a fallback in the code, or the value of a weaker file. */
  blanks: Set<string>;
  /** The program runs from committed files, and does not need these. */
  unneeded: Set<string>;
}

/** It is asked before the target is locked, as reading the source may take seconds. */
export function heldBackKeys(
  { target, sources, settings }: PlannedFile,
  byTarget: ReadonlyMap<string, PlannedFile>,
  optionalKeys: OptionalKeys,
  copiesAll: boolean,
): HeldBackKeys {
  const present = new EnvText(settings.disk.text(target) ?? "");
  const weaker = new Set([
    ...keysSetInWeakerFiles(target, settings, byTarget),
    ...keysSharedFromParents(target, settings),
  ]);
  const cache = new ContractCache();
  const held: HeldBackKeys = { blanks: new Set(), unneeded: new Set() };
  for (const { from, source, outranked } of sources) {
    const known = presentIn(present, source);
    const contract = contractIn(parseEnvText(from, source.text), cache);
    const fields = [...contract.fields.values()].filter(
      ({ key, commented, generate }) => !commented && !generate && !known.has(key),
    );
    for (const field of fields.filter(({ isBlank }) => isBlank))
      if (weaker.has(field.key) || optionalKeys.isBetterUnset(field, contract, target)) held.blanks.add(field.key);

    // An encrypted value is decrypted for the copy, and a comment would hold it as plain text.
    if (copiesAll || !fields.length || encryptedVariables(source).length) continue;
    if (!runsFromCommittedFiles(from, settings)) continue;
    // Without a committed file of the example's own name, developers may be meant to copy it. Then only defaults count.
    // The same goes for a tracked target, which changes only if someone means to extend the committed files themselves.
    const holdsAll = isCatalogue(from, settings) && !isTracked(target, settings);
    const dispensable: SourceNeed[] = holdsAll ? ["hasDefault", "unknown"] : ["hasDefault"];
    // The keys of an outranked file bring their present values along.
    const offered = fields.filter(({ key }) => !outranked?.definitions.has(key));
    const keys = offered.map(({ key }) => key);
    for (const field of offered)
      if (weaker.has(field.key) || dispensable.includes(optionalKeys.needFor(field, keys)))
        held.unneeded.add(field.key);
  }
  return held;
}

function runsFromCommittedFiles(source: string, settings: Settings): boolean {
  const isExample = path.isAbsolute(source) && parseExampleName(path.basename(source)) !== undefined;
  return isExample && committedFilesBeside(source, settings).length > 0;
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
  const loaded = new Set(filesToLoad(settings));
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
  const loaded = filesToLoad(settings).filter((file) => above.includes(path.dirname(file)));
  const examples = above.flatMap((directory) => exampleFilesIn(directory, disk));
  return [...loaded, ...examples].flatMap((file) => keysInFile(file, disk));
}

/** Comments out those of the keys that a sync has added, but for the `applied` ones. */
export function withKeysCommentedOut(
  before: EnvText,
  after: EnvText,
  { blanks, unneeded }: HeldBackKeys,
  applied: EnvText | undefined,
): { envText: EnvText; keys: string[] } {
  const added = [...after.definitions.values()].filter(
    ({ key }) => !before.definitions.has(key) && !applied?.definitions.has(key),
  );
  const isHarmfulBlank = (variable: Variable): boolean => blanks.has(variable.key) && !valueIn(after.text, variable);
  const active = new Set(added.filter((variable) => !isHarmfulBlank(variable) && !unneeded.has(variable.key)));
  const commented = new Map(added.filter((variable) => !active.has(variable)).map((one) => [one.key, one]));
  // A key that an active value refers to stays active. The loop also visits the keys that it adds.
  for (const variable of active) {
    for (const name of referencesOf(after.text, variable)) {
      const used = commented.get(name);
      if (used && !isHarmfulBlank(used) && commented.delete(name)) active.add(used);
    }
  }
  const keys = [...commented.keys()];
  const edits = after.variables
    .filter(({ key }) => commented.has(key))
    .map((line) => ({
      start: line.start,
      end: after.contentEnd(line),
      text: commentOut(after.content(line)),
    }));
  return { envText: edits.length ? after.edit(edits, new Map(keys.map((key) => [key, undefined]))) : after, keys };
}
