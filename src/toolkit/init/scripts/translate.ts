// Chooses the envtree command for one use of an old tool.
import fs from "node:fs";
import { resolveSettings } from "../../../core/resolve/options/settings";
import { EnvtreeError } from "../../../core/support/errors";
import { remember } from "../../../core/support/memo";
import { READ_AS_NODE_STARTS } from "../../../integrations/tools/node";
import { type OldCall, Untranslatable } from "../loaders/loader";
import type { Expectations } from "../proof/expectations";
import { namedFiles } from "../proof/old-files";
import { type Difference, identityOf, Proof, sizeOf } from "../proof/proof";
import type { Repository } from "../repository";
import { onOccasion, type Use, withoutValues } from "./find-uses";
import { type Form, formsFor } from "./forms";

export interface Translation {
  form: Form;
  /** The script only has to preload `envtree/load` in place of the old module. */
  isPreload: boolean;
  /** What the shortest command would have changed. */
  avoided: Difference | undefined;
}

/** No command keeps the values. `difference` is what even the closest one changes. */
export class WouldDiffer extends Untranslatable {
  constructor(
    message: string,
    readonly difference: Difference,
  ) {
    super(message);
  }
}

/** A use as one of its callers makes it. */
type Case = Use & { occasion: string; proof: Proof };

interface Failure {
  occasion: string;
  difference: Difference;
}

export class Translator {
  /** Most scripts of a package load the same files. */
  readonly #proofs = new Map<string, Proof>();

  constructor(
    private readonly repository: Repository,
    private readonly expectations: Expectations,
  ) {}

  translate(use: Use): Translation {
    try {
      return this.#choose(use);
    } catch (error) {
      throw error instanceof EnvtreeError ? new Untranslatable(error.message.replace(/\.$/, "")) : error;
    }
  }

  /** The first command that keeps the values, whoever starts the script. */
  #choose(use: Use): Translation {
    const [disk] = this.expectations.disksFor([]);
    const inForce = resolveSettings({ cwd: use.call.directory, processEnv: {} }, { disk });
    const cases = [{ ...use, occasion: "" }, ...use.whenCalled].map((one) => ({
      ...one,
      proof: this.#proofOf(one.call, inForce.modeVariable),
    }));
    const attempts = formsFor(use.call, inForce).map((form) => ({ form, isPreload: false }));
    if (use.preload) attempts.unshift({ form: { flags: [], options: {} }, isPreload: true });

    const failures: Failure[] = [];
    for (const { form, isPreload } of attempts) {
      const failure = firstFailure(cases, ({ call, proof }) =>
        proof.compare(isPreload ? preloadOptions(call) : form.options, isPreload),
      );
      if (failure) {
        failures.push(failure);
        continue;
      }
      const [shortest] = failures;
      const reason = use.preload && !isPreload && cases.map(reasonToStayPreload).find(Boolean);
      if (reason && shortest) throw new WouldDiffer(`it must stay a preload, ${reason}`, shortest.difference);
      return {
        form: isPreload ? { flags: [], options: preloadOptions(use.call) } : form,
        isPreload,
        avoided: shortest?.difference,
      };
    }
    // A command that fails only for some caller comes closest.
    const distance = ({ occasion, difference }: Failure): number => sizeOf(difference) + (occasion ? 0 : 1e6);
    const { occasion, difference } = failures.reduce((one, other) => (distance(other) < distance(one) ? other : one));
    throw new WouldDiffer(onOccasion(occasion, "no envtree command is sure to keep its values"), difference);
  }

  #proofOf(call: OldCall, modeVariable: string): Proof {
    return remember(this.#proofs, identityOf(call, modeVariable), () => {
      this.#refuseUnprovable(call);
      return new Proof(call, this.expectations, modeVariable);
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

function firstFailure(cases: Case[], compare: (one: Case) => Difference): Failure | undefined {
  for (const one of cases) {
    const difference = compare(one);
    if (sizeOf(difference)) return { occasion: one.occasion, difference };
  }
  return undefined;
}

function reasonToStayPreload({ proof, staysPreload }: Case): string | undefined {
  const early = proof.keys.find((key) => READ_AS_NODE_STARTS.test(key));
  return early ? `or ${early} would act on Node itself` : staysPreload;
}

/** `envtree/load` reads the same variables and arguments as the old preloads. */
function preloadOptions({ files: [file], override, isFileDefault }: OldCall): Form["options"] {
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
  use: Use,
  form: Form,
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
  const dashes = form.flags.length || !isPlainProgram ? ["--"] : [];
  const words = ["envtree", ...form.flags, ...dashes, ...displaced.map(({ raw }) => raw)];
  return { start, end, text: words.join(" "), shown: withoutValues(words) };
}
