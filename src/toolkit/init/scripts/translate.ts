// Chooses the envtree command for one use of an old tool.
import fs from "node:fs";
import { resolveSettings } from "../../../core/resolve/options/settings";
import { EnvtreeError } from "../../../core/support/errors";
import { remember } from "../../../core/support/memo";
import { READ_AS_NODE_STARTS } from "../../../integrations/tools/node";
import { type OldCall, Untranslatable } from "../loaders/loader";
import { namedFiles } from "../proof/old-files";
import { cacheKeyOf, type LoadDifference, Proof, sizeOf } from "../proof/proof";
import type { Scenarios } from "../proof/scenarios";
import type { Repository } from "../repository";
import { type LoaderUse, withCondition, withoutValues } from "./find-uses";
import { candidateFlagSets, type FlagSet } from "./flag-sets";

export interface Translation {
  flagSet: FlagSet;
  /** The script only has to preload `envtree/load` in place of the old module. */
  isPreload: boolean;
  /** What the shortest command would have changed. */
  avoided: LoadDifference | undefined;
}

/** No command keeps the values. `difference` is what even the closest one changes. */
export class WouldDiffer extends Untranslatable {
  constructor(
    message: string,
    readonly difference: LoadDifference,
  ) {
    super(message);
  }
}

/** A use as one of its callers makes it. */
type Invocation = LoaderUse & { condition: string; proof: Proof };

interface Failure {
  condition: string;
  difference: LoadDifference;
}

export class Translator {
  /** Most scripts of a package load the same files. */
  readonly #proofs = new Map<string, Proof>();

  constructor(
    private readonly repository: Repository,
    private readonly scenarios: Scenarios,
  ) {}

  translate(use: LoaderUse): Translation {
    try {
      return this.#choose(use);
    } catch (error) {
      throw error instanceof EnvtreeError ? new Untranslatable(error.message.replace(/\.$/, "")) : error;
    }
  }

  /** The first command that keeps the values, whoever starts the script. */
  #choose(use: LoaderUse): Translation {
    const [disk] = this.scenarios.disksFor([]);
    const configured = resolveSettings({ cwd: use.call.directory, processEnv: {} }, { disk });
    const invocations = [{ ...use, condition: "" }, ...use.whenCalled].map((one) => ({
      ...one,
      proof: this.#proofOf(one.call, configured.modeVariable),
    }));
    const attempts = candidateFlagSets(use.call, configured).map((flagSet) => ({ flagSet, isPreload: false }));
    if (use.preload) attempts.unshift({ flagSet: { flags: [], options: {} }, isPreload: true });

    const failures: Failure[] = [];
    for (const { flagSet, isPreload } of attempts) {
      const failure = firstFailure(invocations, ({ call, proof }) =>
        proof.compare(isPreload ? preloadOptions(call) : flagSet.options, isPreload),
      );
      if (failure) {
        failures.push(failure);
        continue;
      }
      const [shortest] = failures;
      const reason = use.preload && !isPreload && invocations.map(reasonToStayPreload).find(Boolean);
      if (reason && shortest) throw new WouldDiffer(`it must stay a preload, ${reason}`, shortest.difference);
      return {
        flagSet: isPreload ? { flags: [], options: preloadOptions(use.call) } : flagSet,
        isPreload,
        avoided: shortest?.difference,
      };
    }
    // A command that fails only for some caller comes closest.
    const distance = ({ condition, difference }: Failure): number => sizeOf(difference) + (condition ? 0 : 1e6);
    const { condition, difference } = failures.reduce((one, other) => (distance(other) < distance(one) ? other : one));
    throw new WouldDiffer(withCondition(condition, "no envtree command is sure to keep its values"), difference);
  }

  #proofOf(call: OldCall, modeVariable: string): Proof {
    return remember(this.#proofs, cacheKeyOf(call, modeVariable), () => {
      this.#refuseUnprovable(call);
      return new Proof(call, this.scenarios, modeVariable);
    });
  }

  #refuseUnprovable(call: OldCall): void {
    const { disk } = this.repository;
    if (namedFiles(call).some((file) => fs.existsSync(file) && !disk.find(file)?.target?.isFile())) {
      throw new Untranslatable("it names a directory or a pipe, whose values cannot be compared");
    }
    call.loader.refuseUnprovable?.(call, disk);
  }
}

function firstFailure(invocations: Invocation[], compare: (one: Invocation) => LoadDifference): Failure | undefined {
  for (const one of invocations) {
    const difference = compare(one);
    if (sizeOf(difference)) return { condition: one.condition, difference };
  }
  return undefined;
}

function reasonToStayPreload({ proof, reasonToStayPreload }: Invocation): string | undefined {
  const early = proof.keys.find((key) => READ_AS_NODE_STARTS.test(key));
  return early ? `or ${early} would act on Node itself` : reasonToStayPreload;
}

/** `envtree/load` reads the same variables and arguments as the old preloads. */
function preloadOptions({ files: [file], override, isFileDefault }: OldCall): FlagSet["options"] {
  return { ...(file && !isFileDefault && { path: file.text }), ...(override && { override }) };
}

export interface Replacement {
  start: number;
  end: number;
  text: string;
  /** The new form of the use's whole part of the script, with no value in it. */
  shown: string;
}

export function replacementFor(
  use: LoaderUse,
  flagSet: FlagSet,
  isPreload: boolean,
  isCommandName: (word: string) => boolean,
): Replacement {
  const { start, end, preload, displaced, program } = use;
  if (isPreload && preload) {
    const text = "envtree/load";
    return { start: preload.start, end, text, shown: use.shown.slice(0, -preload.raw.length) + text };
  }
  const [first] = program;
  const isPlainProgram = first && !first.isDynamic && !first.text.startsWith("-") && !isCommandName(first.text);
  const dashes = flagSet.flags.length || !isPlainProgram ? ["--"] : [];
  const words = ["envtree", ...flagSet.flags, ...dashes, ...displaced.map(({ raw }) => raw)];
  return { start, end, text: words.join(" "), shown: withoutValues(words) };
}
