// What a sync does to one target, once its present text is known.
import { EnvText } from "../../core/edit/env-text";
import { sourceFor } from "../../core/loader/encrypted-edits";
import type { Settings } from "../../core/resolve/options/settings";
import type { TextChange } from "../../core/safe-writes/change";
import { withPublicKeyOf } from "../../core/secrets/encryption/edits";
import { publicKeyOf } from "../../core/secrets/encryption/format";
import { staysPlain } from "../../core/secrets/encryption/values";
import { EnvtreeError } from "../../core/support/errors";
import { conceal } from "../../core/support/printable";
import { withBlanksCommentedOut } from "./blanks";
import { type NamedSource, withNewValues } from "./new-values";
import { reconcile, type Steps } from "./reconcile";
import { type LoadedSource, textsOf } from "./sources";
import { isTracked } from "./targets/tracked";
import { brokenReferences, leftAlone, warn, withheldKeys } from "./warnings";

/** One target. It has several sources when examples share it, or packages link to it. */
export interface Job {
  target: string;
  /** The one whose values win comes first. */
  sources: [LoadedSource, ...LoadedSource[]];
  /** Those of the directory that is synced. */
  settings: Settings;
  /** Git tracks it, so sync only says what it lacks. */
  isLeftAlone: boolean;
  /** The keys to comment out if they arrive blank. */
  harmfulBlanks?: ReadonlySet<string>;
  /** These three are filled in when the target's text is known. */
  generated: string[];
  commentedOut: string[];
  lacking?: string[];
}

export function changeFor(job: Job, steps: Steps & { applied?: NamedSource }, settings: Settings): TextChange {
  const { target, sources: loaded } = job;
  // An example that is named for the target gives it its keys, whatever another file has.
  const isOffered = (key: string): boolean =>
    loaded.some(({ declared, source }) => !declared && source.definitions.has(key));
  const declaredElsewhere = new Set(loaded.flatMap(({ declared = [] }) => declared).filter((key) => !isOffered(key)));
  return (text, exists) => {
    const before = new EnvText(text);
    const opened = (named: NamedSource): NamedSource => ({
      ...named,
      source: sourceFor(before, named.from, named.source, settings),
    });
    // Only values that are put in force are opened, as only those are encrypted again.
    const filled = steps.toExample || steps.commented ? undefined : withNewValues(before, loaded.map(opened));
    const edited = reconcile(exists ? before : undefined, filled?.sources ?? textsOf(loaded), {
      ...steps,
      overrides: steps.applied && opened(steps.applied).source,
      formerComments: loaded.flatMap(({ former = [] }) => former),
      declaredElsewhere,
    });
    const isApplied = (key: string): boolean => Boolean(steps.applied?.source.definitions.has(key));
    const blanks = withBlanksCommentedOut(
      before,
      edited,
      [...(job.harmfulBlanks ?? [])].filter((key) => !isApplied(key)),
    );
    const after = steps.toExample ? edited : withPublicKeyOf(before, blanks.envText);
    job.generated = filled?.generated.filter((key) => !isApplied(key) && after.definitions.has(key)) ?? [];
    refuseCommittedSecrets(target, before, after, job.generated, settings);
    if (job.isLeftAlone && String(after) !== text) {
      job.lacking = [...edited.definitions.keys()].filter((key) => !before.definitions.has(key)).map(conceal);
      const warning = leftAlone(target, job.lacking, job.settings);
      // A job that goes on without the values that it asked to apply would run with the wrong ones.
      if (steps.applied) throw new EnvtreeError("FILE_PROTECTED", warning.message);
      warn([warning], settings);
      return text;
    }
    job.commentedOut = blanks.keys;
    if (steps.prune) warn(brokenReferences(target, before, after), settings);
    if (steps.toExample)
      for (const { from, source, warned } of loaded) warn(withheldKeys(from, source, after, warned), settings);
    return String(after);
  };
}

function refuseCommittedSecrets(
  target: string,
  before: EnvText,
  after: EnvText,
  generated: string[],
  settings: Settings,
): void {
  const plain = generated.filter((key) => !publicKeyOf(before) || staysPlain(after, key));
  if (!plain.length || !isTracked(target, settings)) return;
  const message = `is tracked by git, so a secret generated for ${plain.join(", ")} would be committed. Sync an ignored file with --file.`;
  throw new EnvtreeError("FILE_PROTECTED", message);
}
