// Chooses the envtree command for one use of an old tool.
import fs from "node:fs";
import { resolveSettings } from "../../../core/resolve/options/settings";
import { EnvtreeError } from "../../../core/support/errors";
import { remember } from "../../../core/support/memo";
import { type OldCall, Untranslatable } from "../loaders/loader";
import { namedFiles } from "../proof/old-files";
import { cacheKeyOf, differenceSize, type LoadDifference, Proof } from "../proof/proof";
import type { Scenarios } from "../proof/scenarios";
import type { Repository } from "../repository";
import { type LoaderUse, withCondition, withoutValues } from "./find-uses";
import { candidateFlagSets, type FlagSet } from "./flag-sets";

export interface Translation {
  flagSet: FlagSet;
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
type CalledUse = { call: OldCall; condition: string; proof: Proof };

interface Failure {
  condition: string;
  difference: LoadDifference;
}

const PM2 =
  "it starts pm2, which keeps its environment over restarts and saves it to disk. Load the files in the application instead";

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
    const calledUses = [{ call: use.call, condition: "" }, ...use.whenCalled].map(({ call, condition }) => {
      if (call.programs.some(({ program }) => program === "pm2"))
        throw new Untranslatable(withCondition(condition, PM2));
      return { call, condition, proof: this.#proofOf(call, configured.modeVariable) };
    });
    if (use.preload) return translatePreload(use.call, calledUses);

    const failures: Failure[] = [];
    for (const flagSet of candidateFlagSets(use.call, configured)) {
      const failure = firstFailure(calledUses, ({ proof }) => proof.compare(flagSet.options, false));
      if (!failure) return { flagSet, avoided: failures[0]?.difference };
      failures.push(failure);
    }
    // A command that fails only for some caller comes closest.
    const distance = ({ condition, difference }: Failure): number => differenceSize(difference) + (condition ? 0 : 1e6);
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
    if (namedFiles(call).some((file) => fs.existsSync(file) && !disk.isOrdinaryFile(file))) {
      throw new Untranslatable("it names a directory or a pipe, whose values cannot be compared");
    }
    call.loader.refuseUnprovable?.(call, disk);
  }
}

function firstFailure(calledUses: CalledUse[], compare: (one: CalledUse) => LoadDifference): Failure | undefined {
  for (const one of calledUses) {
    const difference = compare(one);
    if (differenceSize(difference)) return { condition: one.condition, difference };
  }
  return undefined;
}

/** Only a preload replaces a preload. A command in front of Node would need many flags, and add a process. */
function translatePreload(ownCall: OldCall, calledUses: CalledUse[]): Translation {
  const failure = firstFailure(calledUses, ({ call, proof }) => proof.compare(preloadOptions(call), true));
  if (!failure) return { flagSet: { flags: [], options: preloadOptions(ownCall) }, avoided: undefined };
  const reason = withCondition(failure.condition, "envtree/load is not sure to keep its values");
  throw new WouldDiffer(reason, failure.difference);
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
  isCommandName: (word: string) => boolean,
): Replacement {
  const { start, end, preload, displaced, program, assignments } = use;
  if (preload) {
    const text = "envtree/load";
    return { start: preload.start, end, text, shown: use.shown.slice(0, -preload.raw.length) + text };
  }
  const [first] = program;
  const isPlainProgram = first && !first.isDynamic && !first.text.startsWith("-") && !isCommandName(first.text);
  const flags = [...assignments.flatMap(({ raw }) => ["--variable", raw]), ...flagSet.flags].map(withPortableQuotes);
  const dashes = flags.length || !isPlainProgram ? ["--"] : [];
  const words = ["envtree", ...flags, ...dashes, ...displaced.map(({ raw }) => withPortableQuotes(raw))];
  return { start, end, text: words.join(" "), shown: withoutValues(words) };
}

/** cmd.exe keeps single quotes and backslashes. They stay only for what a shell would act on inside double quotes. */
function withPortableQuotes(raw: string): string {
  return raw.replace(/\\([ &|;<>()'])|\\.|"(?:\\.|[^"\\])*"|'([^']*)'/gs, (part, escaped?: string, quoted = escaped) =>
    quoted === undefined || /["$`\\%]/.test(quoted) ? part : `"${quoted}"`,
  );
}
