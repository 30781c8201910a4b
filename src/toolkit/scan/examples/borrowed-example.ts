import { exampleFilesIn } from "../../../integrations/workspace/examples/examples";
import { unnamedExamplesIn } from "../../../integrations/workspace/examples/unnamed";
import { type PackageReads, usageOf } from "../package-reads";

/** Fewer keys than this may be shared by chance. */
const FEWEST_BORROWED = 3;

/**
 * For an application without an example: the package whose example is plainly written for it too, as when a server
 * loads the web app's files. Most of that example's keys are read here, and not there.
 */
export function borrowedHome(
  directory: string,
  reads: PackageReads,
  keysDeclaredAt: (directory: string) => Set<string>,
): string | undefined {
  const { graph, disk } = reads;
  const hasOwn = exampleFilesIn(directory, disk).length || unnamedExamplesIn(directory, disk).length;
  if (hasOwn || graph.dependentsOf(directory).length) return undefined;
  const inherited = keysDeclaredAt(directory);
  const keysReadBy = (reader: string): string[] => [...usageOf(reads.sourcesOf(reader)).keys()];
  const readHere = graph.directories.has(directory) ? keysReadBy(directory).filter((key) => !inherited.has(key)) : [];
  return [...graph.directories].find((lender) => {
    if (readHere.length < FEWEST_BORROWED || !exampleFilesIn(lender, disk).length) return false;
    const declared = new Set([...keysDeclaredAt(lender)].filter((key) => !inherited.has(key)));
    const isMost = ({ length }: string[]): boolean => length >= FEWEST_BORROWED && length > declared.size / 2;
    const shared = readHere.filter((key) => declared.has(key));
    if (!isMost(shared)) return false;
    const readThere = new Set(keysReadBy(lender));
    return isMost(shared.filter((key) => !readThere.has(key)));
  });
}
