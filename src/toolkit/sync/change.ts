// What a sync does to one target, once its present text is known.
import { EnvText } from "../../core/edit/env-text";
import type { Settings } from "../../core/resolve/options/settings";
import type { TextChange } from "../../core/safe-writes/change";
import { withPublicKeyOf } from "../../core/secrets/encryption/edits";
import { publicKeyOf } from "../../core/secrets/encryption/format";
import { staysPlain } from "../../core/secrets/encryption/values";
import type { Diagnostic } from "../../core/support/diagnostics";
import { EnvtreeError } from "../../core/support/errors";
import { conceal } from "../../core/support/printable";
import { sourceFor } from "../encrypt/decrypt-text";
import { type HeldBackKeys, withKeysCommentedOut } from "./commented-keys";
import { type NamedSource, withNewValues } from "./new-values";
import { reconcile, type SyncSteps } from "./reconcile";
import { type LoadedSource, textsOf } from "./sources";
import { isTracked } from "./targets/tracked";
import { brokenReferences, pastedLineWarnings, trackedTargetWarning, warn } from "./warnings";

/** One target. It has several sources when examples share it, or packages link to it. */
export interface SyncJob {
  target: string;
  /** The one whose values win comes first. */
  sources: [LoadedSource, ...LoadedSource[]];
  /** The settings of the directory that is synced. */
  settings: Settings;
  /** Git tracks it, so sync only says what it lacks. */
  isLeftAlone: boolean;
  heldBack?: HeldBackKeys;
  /** What there is to say if the target is created. */
  warningsIfCreated: Diagnostic[];
  /** The rest is filled in when the target's text is known. */
  generated: string[];
  commentedOut: string[];
  lacking?: string[];
  isNotCreated?: boolean;
}

export function changeFor(job: SyncJob, steps: SyncSteps & { applied?: NamedSource }, settings: Settings): TextChange {
  const { target, sources: loaded } = job;
  // A key of the target's own example is added even if another file has it.
  const isOffered = (key: string): boolean =>
    loaded.some(({ declaredElsewhere, source }) => !declaredElsewhere && source.definitions.has(key));
  const declaredElsewhere = new Set(
    loaded.flatMap(({ declaredElsewhere = [] }) => declaredElsewhere).filter((key) => !isOffered(key)),
  );
  return (text, exists) => {
    const before = new EnvText(text);
    const decrypted = (named: NamedSource): NamedSource => ({
      ...named,
      source: sourceFor(before, named.from, named.source, settings),
    });
    // Values that arrive commented out are not decrypted, as they would not be encrypted again.
    const filled = steps.toExample || steps.commented ? undefined : withNewValues(before, loaded.map(decrypted));
    const edited = reconcile(exists ? before : undefined, filled?.sources ?? textsOf(loaded), {
      ...steps,
      overrides: steps.applied && decrypted(steps.applied).source,
      formerComments: loaded.flatMap(({ formerComments = [] }) => formerComments),
      declaredElsewhere,
    });
    const isApplied = (key: string): boolean => Boolean(steps.applied?.source.definitions.has(key));
    const commented = job.heldBack && withKeysCommentedOut(before, edited, job.heldBack, steps.applied?.source);
    const after = steps.toExample ? edited : withPublicKeyOf(before, commented?.envText ?? edited);
    job.generated = filled?.generated.filter((key) => !isApplied(key) && after.definitions.has(key)) ?? [];
    refuseCommittedSecrets(target, before, after, job.generated, settings);
    if (job.isLeftAlone && String(after) !== text) {
      job.lacking = [...edited.definitions.keys()].filter((key) => !before.definitions.has(key)).map(conceal);
      const warning = trackedTargetWarning(target, job.lacking, job.settings);
      // A job that goes on without the values that it asked to apply would run with the wrong ones.
      if (steps.applied) throw new EnvtreeError("FILE_PROTECTED", warning.message);
      warn([warning], settings);
      return text;
    }
    job.commentedOut = commented?.keys ?? [];
    if (!exists) {
      // A file of comments sets nothing, and may hide one that does. With `commented`, it is what was asked for.
      job.isNotCreated = !after.definitions.size && !steps.commented && !steps.toExample;
      if (job.isNotCreated) return text;
      warn(job.warningsIfCreated, settings);
    }
    if (steps.prune) warn(brokenReferences(target, before, after), settings);
    if (steps.toExample)
      for (const { from, source, warnings } of loaded)
        warn(pastedLineWarnings(from, source, after, warnings), settings);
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
