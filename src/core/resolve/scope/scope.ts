// The option `scoped`: of the files above a package, it gets only the keys that its own example declares.
import path from "node:path";
import type { Inherited } from "../../inherited/inherited";
import { absolutePath } from "../../support/paths";
import { keyDeclaredBy } from "../../syntax/commented-keys";
import { tokenize } from "../../syntax/tokenizer";
import type { Disk } from "../disk";
import type { LayeredDefinition } from "../layers";
import type { Settings } from "../options/settings";
import type { Candidate } from "../rank";
import { exampleFilesIn } from "./example-files";

export interface Scope {
  /** The package's place on the walk. The files at a greater depth lie above it. */
  depth: number;
  /** Its examples, of every mode, so that a mode without one does not get every key. */
  examples: string[];
  /** The one of them that a new key belongs in. */
  example: string;
  /** The keys of those examples, commented-out ones included. */
  declared: Set<string>;
}

/** Undefined where nothing is withheld: the option is off, or the package has no example or nothing above it. */
export function scopeOf(settings: Settings): Scope | undefined {
  if (!settings.scoped) return undefined;
  const { walk, disk, encoding } = settings;
  const below = walk.directories.slice(0, -1);
  let depth = below.findIndex((directory) => isPackage(directory, disk));
  // A service in another language has no manifest of ours, so its example marks it.
  if (depth === -1) depth = below.findIndex((directory) => exampleFilesIn(directory, disk).length);
  const examples = ownExamples(below.slice(0, depth + 1), settings);
  const example = examples.find((file) => file.endsWith(".env.example")) ?? examples[0];
  if (!example) return undefined;
  const declared = new Set<string>();
  for (const file of examples) {
    const { text } = disk.envFile(file, encoding);
    tokenize(text, (entry) => {
      const key = entry.kind === "variable" ? entry.key : keyDeclaredBy(text.slice(entry.start, entry.end));
      if (key) declared.add(key);
    });
  }
  return { depth, examples, example, declared };
}

/** A package.json with only a `type` tells Node how to read a folder such as dist, and starts no package. */
export function isPackage(directory: string, disk: Disk): boolean {
  const manifest = disk.manifestIn(directory);
  if (manifest) return Object.keys(manifest.fields ?? {}).join() !== "type";
  return ["project.json", "package.yaml", "package.json5"].some((name) => disk.has(path.join(directory, name)));
}

/** `directories` lead up to the package. The option `example` counts only if it names a file of that package. */
function ownExamples(directories: string[], { example, cwd, disk }: Settings): string[] {
  const named = example && absolutePath(example, cwd);
  if (named && directories.some((directory) => named.startsWith(directory + path.sep))) return [named];
  return directories.flatMap((directory) => exampleFilesIn(directory, disk));
}

export interface Scoped {
  /** Undefined where the option withholds nothing. */
  scope: Scope | undefined;
  /** The strongest definition of each key that the package gets. */
  strongest: Map<string, LayeredDefinition>;
  /** The lines above the package that would have counted. A key is in both maps if the package has a weaker line. */
  withheld: Map<string, LayeredDefinition>;
  /** The variables to remove from the environment, as they hold other packages' values from files. */
  keysToUnset: string[];
}

export function applyScope(
  layered: Map<string, LayeredDefinition>,
  candidates: Candidate[],
  inherited: Inherited,
  settings: Settings,
): Scoped {
  const scope = scopeOf(settings);
  if (!scope) return { scope, strongest: layered, withheld: new Map(), keysToUnset: [] };
  // A file that the option `path` names has no depth, and is never filtered.
  const above = new Set(
    candidates.filter(({ depth = 0, loaded }) => loaded && depth > scope.depth).map((one) => one.path),
  );
  const isAbove = ({ file }: LayeredDefinition): boolean => file !== undefined && above.has(file.path);
  const strongest = new Map<string, LayeredDefinition>();
  const withheld = new Map<string, LayeredDefinition>();
  for (const [key, definition] of layered) {
    const chain: LayeredDefinition[] = [];
    for (let link: LayeredDefinition | undefined = definition; link; link = link.weaker) chain.push(link);
    const inFile = chain.find(({ file }) => file);
    if (scope.declared.has(key) || inherited.pinned.includes(key) || !inFile || !isAbove(inFile)) {
      strongest.set(key, definition);
      continue;
    }
    withheld.set(key, inFile);
    const own = chain.filter((link) => !isAbove(link));
    if (own[0] && own.some(({ file }) => file)) strongest.set(key, own[0]);
  }
  const fromOuterRun = settings.outerRun
    ? settings.shell.keys().filter((key) => inherited.originOf(key) === "outerRun")
    : [];
  const keysToUnset = [...new Set([...withheld.keys(), ...fromOuterRun])].filter(
    (key) =>
      inherited.givesWay(key) && !inherited.replacesUserValue(key) && !scope.declared.has(key) && !strongest.has(key),
  );
  return { scope, strongest, withheld, keysToUnset };
}
