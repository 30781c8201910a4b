// Under the option `scoped`, an application without an example gets every key. Its first example ends that, so the file has
// to list each key from above that the application may use.
import { resolveSettings } from "../../../core/resolve/options/settings";
import { isPackage, scopeOf } from "../../../core/resolve/scope/scope";
import { isPublicKeyName } from "../../../core/secrets/encryption/format";
import { envFilesIn } from "../../../integrations/workspace/env-files";
import { innerExampleFolder } from "../../../integrations/workspace/examples/examples";
import type { Package } from "../../../integrations/workspace/package";
import type { Declarations } from "../declarations";
import { type PackageReads, usageOf } from "../package-reads";
import { isSystemKey } from "../system-keys";
import { unusedByPackage } from "../unused";

export const SCOPED_HEADER =
  "# Of the .env files above it, this package gets only the keys that are listed here, commented out or not.\n";

/** The keys from above that a package's first example must list. Undefined if the package needs no new example. */
export function keysOfFirstExample(
  target: Package,
  declarations: Declarations,
  reads: PackageReads,
): string[] | undefined {
  const { directory } = target;
  const { options, disk } = declarations;
  const settings = resolveSettings({ ...options, cwd: directory }, { disk });
  const above = settings.walk.directories.slice(1);
  if (!settings.scoped || settings.example || !above.length || !isPackage(directory, disk)) return undefined;
  if (scopeOf(settings) || innerExampleFolder(directory, disk)) return undefined;

  const setAbove = envFilesIn(above, settings).flatMap((file) => disk.envFile(file, settings.encoding).variables);
  const offered = new Set([...declarations.at(directory).keys, ...setAbove.map(({ key }) => key)]);
  const read = usageOf(reads.sourcesOf(directory));
  // The runtime reads a key such as TZ or NODE_OPTIONS by itself.
  const unread = [...offered].filter((key) => !read.has(key) && !isSystemKey(key));
  const unused = unusedByPackage(unread, target, reads);
  return [...offered].filter((key) => !unused.has(key) && !isPublicKeyName(key));
}
