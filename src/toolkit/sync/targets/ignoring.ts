// A file that sync makes is about to get secrets, so git must not pick it up.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { realPath } from "../../../core/safe-writes/system";
import { EnvtreeError } from "../../../core/support/errors";
import { remember } from "../../../core/support/memo";
import { parseExampleName } from "../../../integrations/workspace/examples/names";
import { repositoryOf } from "../../../integrations/workspace/git/git";
import { keepOutOfGit } from "../../../integrations/workspace/git/ignore";
import { ignoredAmong, isCommitted } from "../../../integrations/workspace/git/tracked-files";

export interface IgnoreResult {
  /** By new file, the .gitignore that got a line for it or, in a dry run, would. */
  ignoredIn: Map<string, string>;
  /** A sentence for each .gitignore that could not be written. */
  failures: string[];
}

/** It does nothing for a file that git already ignores, or that lies in no repository. */
export function ignoreNewFiles(targets: string[], disk: Disk, dryRun = false): IgnoreResult {
  const result: IgnoreResult = { ignoredIn: new Map(), failures: [] };
  const byRepository = new Map<string, string[]>();
  for (const file of targets.map(realPath)) {
    const root = repositoryOf(path.dirname(file), disk);
    if (root && !parseExampleName(path.basename(file)) && !isCommitted(file, disk))
      remember(byRepository, root, () => []).push(file);
  }
  const exposed = [...byRepository].flatMap(([root, files]) => {
    const ignored = ignoredAmong(files, root, disk).files;
    return files.filter((file) => !ignored.has(file));
  });
  for (const target of targets.filter((one) => exposed.includes(realPath(one)))) {
    const file = realPath(target);
    try {
      const ignoreFile = dryRun ? path.join(path.dirname(file), ".gitignore") : keepOutOfGit(file, disk);
      if (ignoreFile) result.ignoredIn.set(target, ignoreFile);
    } catch (error) {
      if (!(error instanceof EnvtreeError)) throw error;
      result.failures.push(`add ${file} to the .gitignore beside it yourself, as that file ${error.reason}`);
    }
  }
  return result;
}
