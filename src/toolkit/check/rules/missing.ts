// Keys that a package needs and does not get, and the skipped files that have them.

import path from "node:path";
import { EnvText } from "../../../core/edit/env-text";
import type { EnvFile } from "../../../core/resolve/env-file";
import type { Evaluation } from "../../../core/resolve/evaluate";
import { memoized } from "../../../core/support/memo";
import { slashedPath } from "../../../core/support/paths";
import { commentedKeys } from "../../contract/key-comments";
import type { BaseProblem } from "../../contract/problem";
import { effectiveValue } from "../../contract/validate";
import type { CheckedPackage } from "../checked-package";
import { type Finding, KEYS_NAMED, listKeys, rule } from "../rule";
import { missingAmong } from "../unset-keys";
import { isFreshClone } from "./fresh-clone";
import { namedVariables } from "./lint";

export const missingKey = rule({
  code: "MISSING_KEY",
  severity: "error",
  dependsOn: "package",
  find(checked) {
    const reportedWithFile = new Set([...keysLostTogether(checked).values()].flat());
    const missing = missingKeys(checked).filter(({ key = "" }) => !reportedWithFile.has(key));
    const errors = missing.filter(({ severity }) => severity === "error");
    const doubts = missing.filter(({ severity }) => severity === "warning");
    return [...errors.map((found) => withCause(found, checked)), ...catalogueFindings(doubts, checked)];
  },
});

export const skippedFile = rule({
  code: "SKIPPED_FILE",
  severity: "warning",
  dependsOn: "package",
  find: (checked) => (checked.settings.path ? [] : outranked(checked).flatMap((file) => skipFindings(file, checked))),
});

/** The skipped files that a wider strategy would load. `deployedModes` skips `.env.local` on purpose. */
function outranked({ skipped, evaluation }: CheckedPackage): EnvFile[] {
  const { candidates } = evaluation.resolution;
  return skipped.filter(
    (file) => !candidates.some((one) => one.path === file.path && one.status === "developmentOnly"),
  );
}

const missingKeys = memoized((checked: CheckedPackage): BaseProblem[] =>
  isFreshClone(checked) ? [] : missingAmong(checked.violations, checked),
);

const commentedOutIn = memoized(({ text }: EnvFile) => new Set(commentedKeys(new EnvText(text)).map(({ key }) => key)));

/** A catalogue may list dozens of keys that nobody sets. One that a loaded file has commented out is unset on purpose. */
function catalogueFindings(doubts: BaseProblem[], { evaluation }: CheckedPackage): Finding[] {
  const unset = doubts.filter(({ key = "" }) => !evaluation.loaded.some((file) => commentedOutIn(file).has(key)));
  const advice = "As the program runs from committed files,";
  if (unset.length <= KEYS_NAMED)
    return unset.map((found) => ({
      ...found,
      message: `${found.message} ${advice} it may be optional. If so, comment it out here.`,
    }));
  const keys = listKeys(unset.map(({ key = "" }) => key));
  const message = `nothing sets ${keys}. ${advice} they may be optional. If so, comment them out here.`;
  return [{ message, file: unset[0]?.file, line: unset[0]?.line, severity: "warning" }];
}

/** Names the file that has a missing key and does not give it. */
function withCause(found: BaseProblem, checked: CheckedPackage): Finding {
  const { settings, evaluation, skipped } = checked;
  if (settings.path) return found;
  const { key = "", file: example = "" } = found;
  const blaming = (file: EnvFile, cause: string): Finding => {
    const name = slashedPath(path.dirname(example), file.path);
    return { ...found, message: `${found.message} ${name} ${cause}` };
  };
  const holder = skipped.find(({ variables }) => variables.some((variable) => variable.key === key));
  if (holder) {
    if (!outranked(checked).includes(holder)) return blaming(holder, "has it, but that file is for development only.");
    const advice = widerStrategy(holder, evaluation);
    return blaming(holder, `has it, but the ${settings.strategy} strategy skips that file. ${advice}`);
  }
  const commenter = [...evaluation.loaded, ...skipped].find((file) => commentedOutIn(file).has(key));
  return commenter ? blaming(commenter, "has it commented out, and sync leaves that alone.") : found;
}

/**
 * Next.js, Vite and dotenv-flow load `.env` under `.env.development`, and the winner strategy does not. Many keys that
 * are lost in that way have one cause and one fix, and so make one error, at the skipped file.
 */
const keysLostTogether = memoized((checked: CheckedPackage) => {
  const { run, settings, evaluation } = checked;
  const { ignored } = run.options;
  const { winner } = evaluation.resolution;
  const byFile = new Map<EnvFile, string[]>();
  if (!winner || settings.path || ignored.has("SKIPPED_FILE") || ignored.has("MISSING_KEY")) return byFile;
  let missing = missingKeys(checked).map(({ key = "" }) => key);
  for (const file of outranked(checked).filter((one) => path.dirname(one.path) === path.dirname(winner))) {
    const held = new Set(file.variables.map(({ key }) => key));
    const lost = missing.filter((key) => held.has(key));
    if (lost.length <= KEYS_NAMED) continue;
    byFile.set(file, lost);
    missing = missing.filter((key) => !held.has(key));
  }
  return byFile;
});

/** Reports a file that lost to another, if only it has some keys. */
function skipFindings(file: EnvFile, checked: CheckedPackage): Finding[] {
  const { settings, evaluation, needs } = checked;
  const skips = `the ${settings.strategy} strategy skips this file, so nothing sets`;
  const lost = keysLostTogether(checked).get(file);
  if (lost) {
    const winner = path.basename(evaluation.resolution.winner ?? "");
    const message = `${winner} wins, and ${skips} ${listKeys(lost)}. To load both, put "envtree": { "strategy": "directory" } in package.json.`;
    return [{ message, file: file.path, severity: "error" }];
  }
  const reported = new Set(missingKeys(checked).map(({ key }) => key));
  // A package with its own example has said what it needs, so a farther file matters only for what it reads besides.
  const needsAll = !needs.hasOwnExample || !needs.isAbovePackage(file.path);
  const unset = namedVariables(file).filter(
    ({ key }) => effectiveValue(evaluation, key) === undefined && !reported.has(key) && (needsAll || needs.reads(key)),
  );
  if (!unset.length) return [];
  const message = `${skips} ${listKeys([...new Set(unset.map(({ key }) => key))])}. ${widerStrategy(file, evaluation)}`;
  return [{ message, file: file.path, line: unset[0]?.line }];
}

function widerStrategy(skipped: EnvFile, { resolution: { winner = "" } }: Evaluation): string {
  return `Try the ${path.dirname(skipped.path) === path.dirname(winner) ? "directory" : "cascade"} strategy.`;
}
