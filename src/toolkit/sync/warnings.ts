// What a sync would do that its report of keys does not show.
import path from "node:path";
import type { EnvText } from "../../core/edit/env-text";
import { standInFor } from "../../core/resolve/git/main-worktree";
import { readSettings, type Settings } from "../../core/resolve/options/settings";
import type { Options } from "../../core/resolve/options/types";
import { loadsBeside, possibleCandidates, rank } from "../../core/resolve/rank";
import { strictError } from "../../core/resolve/report";
import { abridged } from "../../core/support/abridge";
import type { Diagnostic } from "../../core/support/diagnostics";
import { EnvtreeError } from "../../core/support/errors";
import { printWarning } from "../../core/support/stderr";
import { PASTED_LINE } from "../../core/syntax/misreadings";
import { referencesOf } from "../../core/syntax/template";
import { mayBePasted } from "./reconcile";
import { gitFailureFor } from "./targets/tracked";

export function warn(diagnostics: Diagnostic[], { strict, onWarning = printWarning }: Settings): void {
  if (strict && diagnostics.length) throw strictError(diagnostics);
  for (const diagnostic of diagnostics) onWarning(diagnostic);
}

export const DIRECTORY_STRATEGY = '"envtree": { "strategy": "directory" } in package.json';

/** For a tracked file that a sync would have changed. */
export function trackedTargetWarning(file: string, lacking: string[], settings: Settings): Diagnostic {
  const { strategy, path: named } = settings;
  const failure = gitFailureFor(file, settings);
  const state = failure ? "is not ignored and may be tracked" : "is tracked by git";
  const lacks = lacking.length ? ` It lacks ${abridged(lacking, 5)}.` : "";
  const local =
    strategy === "winner" && !named && lacking.length ? ` To set them in .env.local, put ${DIRECTORY_STRATEGY}.` : "";
  const message = `${state}, so sync leaves it alone.${lacks} To change it, name it with --file.${local}`;
  return { code: "TRACKED_TARGET", message: failure ? `${message} ${failure.message}` : message, file };
}

/** A new file may win, and so hide those that are loaded now. If it would hold only comments, that is an error. */
export function hiddenByNewFile(
  file: string,
  options: Options,
  settingsInUse: Settings,
  isBlank: boolean,
  verb = "Sync",
): Diagnostic[] {
  const { disk } = settingsInUse;
  // A worktree's new file starts as a copy of the main checkout's, and so hides nothing.
  if (standInFor(file, settingsInUse)) return [];
  if (disk.hasFile(file) || !disk.has(path.dirname(file))) return [];
  const settings = readSettings({ ...options, cwd: path.dirname(file) }, { disk });
  const order = possibleCandidates(settings).map((candidate) => candidate.path);
  if (!order.includes(file)) return [];
  const hidden = rank(settings).find(
    ({ path: other, standsInFor = other, kind, loaded, depth }) =>
      loaded &&
      kind === "ranked" &&
      order.indexOf(standsInFor) > order.indexOf(file) &&
      !loadsBeside(settings.strategy, 0, depth) &&
      disk.find(other)?.target?.size !== 0,
  );
  if (!hidden) return [];
  const message = `as a new file this wins, so ${hidden.path} is no longer loaded here. ${verb} that file, or use the cascade strategy.`;
  if (!isBlank) return [{ code: "HIDES_FILE", message, file }];
  const refusal = `is not created: it would set nothing, and hide ${hidden.path}. Sync that file, or create this one first.`;
  throw new EnvtreeError("FILE_PROTECTED", refusal, { file });
}

/** The lines that are kept out of an example, as they may be pasted secrets. None is reported twice. */
export function pastedLineWarnings(
  file: string,
  source: EnvText,
  example: EnvText,
  warned: Diagnostic[],
): Diagnostic[] {
  return [...source.definitions.values()]
    .filter((variable) => mayBePasted(source, variable) && !example.definitions.has(variable.key))
    .filter(({ line }) => !warned.some((diagnostic) => diagnostic.line === line))
    .map(({ line }) => ({ code: "INVALID_LINE", message: PASTED_LINE, file, line }));
}

export function brokenReferences(file: string, before: EnvText, after: EnvText): Diagnostic[] {
  return [...after.definitions.values()].flatMap((variable) => {
    const { key, line } = variable;
    return referencesOf(after.text, variable)
      .filter((name) => before.definitions.has(name) && !after.definitions.has(name))
      .map((name): Diagnostic => {
        const message = `${key} refers to ${name}, which pruning removes. To keep it, add it to the source.`;
        return { code: "UNSET_REFERENCE", message, file, line, key };
      });
  });
}
