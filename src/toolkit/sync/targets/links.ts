// Targets that are symbolic links.
import fs from "node:fs";
import path from "node:path";
import type { Settings } from "../../../core/resolve/options/settings";
import { tryRealPath } from "../../../core/safe-writes/system";
import { isWithin } from "../../../core/support/paths";
import { repositoryOf } from "../../../integrations/workspace/git/git";
import { isCommitted } from "../../../integrations/workspace/git/tracked-files";

/** Why sync does not create the file behind a link to nothing, or undefined if it does. */
export function linkFault(file: string, settings: Settings): string | undefined {
  const { disk } = settings;
  if (!disk.find(file)?.isBrokenLink) return undefined;
  const real = tryRealPath(file);
  const link = `is a link to ${fs.readlinkSync(file)}`;
  if (!real || !fs.existsSync(path.dirname(real)))
    return `${link}, which cannot be created. Correct or remove the link.`;
  // A link that came with a clone must not choose where on this machine a file is written.
  const repository = repositoryOf(path.dirname(file), disk);
  if (!repository || isWithin(fs.realpathSync.native(repository), real) || !isCommitted(file, disk)) return undefined;
  return `${link}, which is outside the repository. If that is meant, create that file first.`;
}
