// The keys that turbo.json lists by name, and that nothing reads.
import { MARKER } from "../../../core/inherited/nested-marker";
import { loadJsoncParser } from "../../../core/support/libraries";
import type { Declarations } from "../declarations";
import type { PackageReads } from "../package-reads";
import { unusedNames } from "../unused";
import { lineAt, type TurboConfig, type TurboFile } from "./config";
import type { Subject, TurboFinding } from "./findings";

export function unusedListings(
  subjects: Subject[],
  withGlobals: boolean,
  config: TurboConfig,
  reads: PackageReads,
  declarations: Declarations,
): TurboFinding[] {
  const listings = new Map<string, TurboFinding>();
  const definitions = new Set(subjects.flatMap(({ task }) => task.definitions));
  for (const list of ["env", "passThroughEnv"] as const) {
    const found = withGlobals ? listedIn(config.root, config.globalPath(list)) : [];
    for (const { source, name } of definitions) found.push(...listedIn(source, ["tasks", name, list]));
    for (const listing of found) listings.set(`${listing.name} ${listing.line} ${listing.file}`, listing);
  }
  if (!listings.size) return [];
  const { packages } = reads.graph;
  const sources = packages.flatMap(({ directory }) => reads.sourcesOf(directory));
  const names = [...listings.values()].map(({ name }) => name);
  const unused = unusedNames(names, packages, sources, reads, declarations);
  const modes = new Set([MARKER, ...subjects.flatMap(({ needs }) => needs.modeVariables)]);
  return [...listings.values()].filter(
    ({ name }) => unused.has(name) && !modes.has(name) && !name.startsWith("DOTENV_"),
  );
}

function listedIn({ file, text }: TurboFile, location: string[]): TurboFinding[] {
  const { parseTree, findNodeAtLocation } = loadJsoncParser();
  const tree = parseTree(text);
  return ((tree && findNodeAtLocation(tree, location))?.children ?? [])
    .filter(({ value }) => /^\w+$/.test(value))
    .map(({ value, offset }) => ({ code: "TURBO_UNUSED_KEY", name: value, file, line: lineAt(text, offset) }));
}
