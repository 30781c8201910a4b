// A clone or a linked worktree in which the user has no .env file yet.

import type { Evaluation } from "../../../core/resolve/evaluate";
import { filesOnlyInMainCheckout, mainWorktreeAdvice } from "../../../core/resolve/git/main-worktree-hint";
import { mainCheckoutOf, repositoryRoot } from "../../../core/resolve/git/repository";
import { memoized } from "../../../core/support/memo";
import { isCommitted } from "../../../integrations/workspace/git/tracked-files";
import type { BaseProblem } from "../../contract/problem";
import type { CheckedPackage, CheckRun } from "../checked-package";
import { type Finding, KEYS_NAMED, rule } from "../rule";
import { isMissing, missingAmong } from "../unset-keys";

/** Many shells have these, so they do not show that the environment is meant to come from the shell. */
const AMBIENT = /^(?:NODE_\w+|CI|DEBUG|HOME|HOST|HOSTNAME|LANG|LOG_LEVEL|PATH|PORT|TZ|USER|GITHUB_\w+|\w+_PROXY)$/i;

export const noEnvFile = rule({
  code: "NO_ENV_FILE",
  severity: "error",
  dependsOn: "package",
  find(checked) {
    if (!isFreshClone(checked)) return [];
    const { isWorkspace } = checked.run.options;
    const remedy = isWorkspace ? "each example, run: envtree sync --workspace" : "the example, run: envtree sync";
    return [worktreeFinding(checked) ?? { message: `there is no .env yet. To make one from ${remedy}` }];
  },
});

export const onlyInMainWorktree = rule({
  code: "ONLY_IN_MAIN_WORKTREE",
  severity: "warning",
  find(checked) {
    const finding = worktreeFinding(checked);
    return finding && !isFreshClone(checked) ? [finding] : [];
  },
});

/**
 * Whether the user has no file of their own, and the shell does not stand in for one, as it does in CI. NO_ENV_FILE
 * then says so once, in place of all that follows from it.
 */
export const isFreshClone = memoized((checked: CheckedPackage): boolean => {
  const { run, settings, evaluation, contract, violations } = checked;
  const { ignored } = run.options;
  if (ignored.has("MISSING_KEY") || ignored.has("NO_ENV_FILE") || settings.path) return false;
  const missing = violations.filter(({ code }) => code === "MISSING_KEY");
  // A committed `.env.development` comes with the clone. One that lacks only a few keys is meant to be whole.
  if (evaluation.resolution.winner && (missing.length <= KEYS_NAMED || !hasOnlyPresets(evaluation))) return false;
  if ([...contract.fields.keys()].some((key) => !AMBIENT.test(key) && settings.shell(key) !== undefined)) return false;
  if (missing.length <= KEYS_NAMED) return missingAmong(missing, checked).length > 0;
  // Few programs have a default for each of many keys, and reading all of the source to find out takes seconds.
  // The nearest example's keys come first, so no source is read where one of those is missing and has a value there.
  const isBlank = ({ key = "" }: BaseProblem): number => Number(Boolean(contract.fields.get(key)?.isBlank));
  return missing.sort((one, other) => isBlank(one) - isBlank(other)).some((found) => isMissing(found, checked));
});

function hasOnlyPresets({ resolution: { candidates }, settings }: Evaluation): boolean {
  const isPreset = (file: string): boolean => /\.dev(?:elopment)?$/.test(file) && isCommitted(file, settings.disk);
  return candidates.every(({ kind, path: file }) => kind === "defaults" || isPreset(file));
}

const isLinkedWorktree = memoized(({ cwd, disk }: CheckRun): boolean => {
  const root = repositoryRoot(cwd, disk);
  return Boolean(root && mainCheckoutOf(root, disk));
});

/** Names the files that a linked git worktree lacks and its main checkout has. */
function worktreeFinding({ run, settings }: CheckedPackage): Finding | undefined {
  const files = isLinkedWorktree(run) ? filesOnlyInMainCheckout(settings) : [];
  return files.length ? { message: mainWorktreeAdvice(files) } : undefined;
}
