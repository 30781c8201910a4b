import { isPublicKeyName } from "../../core/secrets/encryption/format";
import { referencesOf } from "../../core/syntax/template";
import type { Package } from "../../integrations/workspace/package";
import type { Declarations } from "./declarations";
import { unreadByLibraries } from "./library-keys";
import { unmentioned } from "./mentions";
import { type PackageReads, type Source, usageOf } from "./package-reads";
import { isSystemKey } from "./system-keys";

/** Those of the names that no source reads, no example's value refers to, no other file holds, and no dependency reads. */
export function unusedNames(
  names: string[],
  scanned: Package[],
  sources: Source[],
  { cwd, disk, graph }: PackageReads,
  declarations: Declarations,
): Set<string> {
  const files = declarations.examplesOf(scanned).flatMap((example) => example.files);
  const used = new Set([
    ...usageOf(sources).keys(),
    ...files.flatMap(({ text, variables }) => variables.flatMap((variable) => referencesOf(text, variable))),
  ]);
  const computed = new RegExp(`^(?:${[...new Set(sources.flatMap(({ patterns }) => patterns))].join("|")})$`);
  const doubtful = names.filter(
    (key) => !used.has(key) && !isSystemKey(key) && !isPublicKeyName(key) && !computed.test(key),
  );
  return new Set(
    unreadByLibraries([...unmentioned(doubtful, cwd, disk)], [...new Set([...graph.packages, ...scanned])], disk),
  );
}
