// Which files of its workspace dependencies a package may load. A mobile app that imports `lib/dates` does not run `lib/mail`.
import type { SourceIndex } from "./source-index";

/**
 * `libraries` has the files of each dependency, by its name. All of a library counts, unless each import of it names
 * a file inside it. So a library counts whole if nothing imports it by name, as it may be used in another way.
 */
export function loadedFiles(own: string[], libraries: Map<string, string[]>, index: SourceIndex): Set<string> {
  const loaded = new Set(own);
  /** The files whose package counts whole, so that its imports of its own files need no resolving. */
  const ofWholePackages = new Set(own);
  const notWhole = new Map(libraries);
  const loadWhole = (name: string): void => {
    for (const file of notWhole.get(name) ?? []) {
      loaded.add(file);
      ofWholePackages.add(file);
    }
    notWhole.delete(name);
  };

  const imports = [own, ...libraries.values()].flat().flatMap((file) => index.packageImportsOf(file));
  const imported = new Set(imports.map(({ name }) => name));
  for (const name of libraries.keys()) if (!imported.has(name)) loadWhole(name);
  // The loop also visits the files that it adds.
  for (const file of loaded) {
    for (const { name, specifier, isForTypes } of index.packageImportsOf(file)) {
      if (isForTypes || !notWhole.has(name)) continue;
      const target = specifier === name ? undefined : index.fileOf(specifier, file);
      if (target) loaded.add(target);
      else loadWhole(name);
    }
    if (!ofWholePackages.has(file)) for (const target of index.filesImportedBy(file)) loaded.add(target);
  }
  return loaded;
}
