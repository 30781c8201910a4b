// Expands definitions on demand. It keeps its own stack, as the longest allowed chain would overflow the real one.

import type { Decryptor } from "../../secrets/encryption/decryptor";
import { type DiagnosticCode, WarningList } from "../../support/diagnostics";
import { EnvtreeError, type Place } from "../../support/errors";
import { limitExceeded, MAX_CHAIN, MAX_SIZE } from "../../support/limits";
import { type Part, parseTemplate, type Reference, unescapeDollars } from "../../syntax/template";
import { positionAt } from "../../syntax/tokenizer";
import { valueIn } from "../../syntax/value";
import type { EnvFile } from "../env-file";
import { type LayeredDefinition, shellDefinition } from "../layers";
import type { Settings } from "../options/settings";
import { branchTaken } from "./operators";

/** A definition that is being expanded. */
interface Frame {
  definition: LayeredDefinition;
  /** What is left to do, last first. */
  pending: Part[];
  output: string;
}

export class Expander {
  readonly warnings = new WarningList();
  /** The `${A:?}` references that failed. */
  readonly failures: EnvtreeError[] = [];
  #stack: Frame[] = [];
  #size = 0;

  constructor(
    private readonly strongest: Map<string, LayeredDefinition>,
    private readonly settings: Pick<Settings, "expand" | "shell">,
    /** Only where a file has an encrypted value. */
    private readonly decryptor?: Decryptor,
    /** May replace a finished value before others use it, as a secret replaces its reference. */
    private readonly fill?: (definition: LayeredDefinition) => void,
  ) {}

  valueOf(definition: LayeredDefinition): string {
    if (definition.value === undefined) this.#begin(definition);
    for (let frame = this.#stack.at(-1); frame; frame = this.#stack.at(-1)) this.#step(frame);
    return definition.value as string;
  }

  #begin(definition: LayeredDefinition): void {
    const { expand } = this.settings;
    this.decryptor?.open(definition);
    const text = unexpanded(definition);
    if (!expand || !text.includes("$")) definition.value = text;
    else if (definition.variable?.quote === "'" && expand !== "all") {
      // As in dotenvx, an encrypted value in single quotes has no escapes.
      definition.value = definition.plaintext === undefined ? unescapeDollars(text) : text;
    } else {
      if (this.#stack.length > MAX_CHAIN) throw chainTooLong(definition);
      definition.uses = [];
      this.#stack.push({ definition, pending: parseTemplate(text, () => placeOf(definition)).reverse(), output: "" });
      return;
    }
    this.fill?.(definition);
  }

  #step(frame: Frame): void {
    const part = frame.pending.pop();
    if (part === undefined) {
      frame.definition.value = frame.output;
      this.fill?.(frame.definition);
      this.#stack.pop();
    } else if (typeof part === "string") {
      this.#append(frame, part);
    } else if (part.kind === "malformed") {
      this.#warn("MALFORMED_REFERENCE", frame, part, "has a ${ that is no valid reference, and stays as typed.");
      this.#append(frame, part.text);
    } else {
      this.#follow(frame, part);
    }
  }

  #follow(frame: Frame, reference: Reference): void {
    const { definition } = frame;
    const { name, braced } = reference;
    const target =
      name === definition.key
        ? definition.weaker
        : (this.strongest.get(name) ?? shellDefinition(name, this.settings.shell));
    if (target && target.value === undefined && !target.uses) {
      frame.pending.push(reference);
      this.#begin(target);
      return;
    }
    definition.uses?.push({ name, braced, target });
    definition.chain = Math.max(definition.chain ?? 0, (target?.chain ?? 0) + 1);
    if (definition.chain > MAX_CHAIN) throw chainTooLong(definition);
    if (target && target.value === undefined) this.#warnOfCycle(frame, reference, target);
    const value = target && (target.value ?? "");
    if (value !== undefined && !reference.operator) this.#append(frame, value);
    else this.#takeBranch(frame, reference, value);
  }

  #warnOfCycle(frame: Frame, reference: Reference, target: LayeredDefinition): void {
    const cycle = this.#stack.slice(this.#stack.findIndex((other) => other.definition === target));
    const keys = [...cycle.map((other) => other.definition.key), reference.name].join(" -> ");
    this.#warn("REFERENCE_CYCLE", frame, reference, `closes a cycle (${keys}), so that reference is empty.`);
  }

  #takeBranch(frame: Frame, reference: Reference, value: string | undefined): void {
    const { name, operator } = reference;
    const branch = branchTaken(operator, value);
    if (branch === "value") {
      this.#append(frame, value as string);
    } else if (branch === "word" && operator?.endsWith("?")) {
      // The reason is shown as typed: expanding it could put a secret in the message.
      const reason = reference.wordText ? ` (${reference.wordText})` : "";
      const message = `${frame.definition.key} needs ${name}, which is ${value === undefined ? "not set" : "empty"}${reason}. Set it in the shell or a .env file.`;
      this.failures.push(new EnvtreeError("REQUIRED_VARIABLE", message, placeOf(frame.definition, reference.start)));
    } else if (branch === "word") {
      frame.pending.push(...reference.word.toReversed());
    } else if (!operator) {
      // What follows a bare $ may be the tail of a password.
      const problem = reference.braced
        ? `refers to ${name}, which is not set. Set it, or write \${${name}:-} if it may be empty.`
        : "loses the text at a $ that names no variable. For a dollar sign, use single quotes or \\$.";
      this.#warn("UNSET_REFERENCE", frame, reference, problem);
    }
  }

  #append(frame: Frame, text: string): void {
    this.#size += text.length;
    if (this.#size > MAX_SIZE) {
      throw limitExceeded(
        "references expand to over 16 MiB. Look for values that repeat others.",
        placeOf(frame.definition),
      );
    }
    frame.output += text;
  }

  #warn(code: DiagnosticCode, { definition }: Frame, part: { start: number }, problem: string): void {
    this.warnings.add(code, `the value of ${definition.key} ${problem}`, () => placeOf(definition, part.start));
  }
}

/** The value before expansion. The operating system would cut it at a NUL, so it is cut here for all to see. */
export function unexpanded(definition: LayeredDefinition): string {
  if (!definition.file || !definition.variable) return definition.value as string;
  const value = definition.plaintext ?? valueIn(definition.file.text, definition.variable);
  const nul = value.indexOf("\0");
  return nul === -1 ? value : value.slice(0, nul);
}

function chainTooLong(definition: LayeredDefinition): EnvtreeError {
  return limitExceeded(`references chain through over ${MAX_CHAIN} keys. Shorten the chain.`, placeOf(definition));
}

/** The place of a definition's value, or of the `$` at an offset in its unexpanded value. */
function placeOf(definition: LayeredDefinition, dollarAt?: number): Place {
  const { path, text } = definition.file as EnvFile;
  const { variable, key } = definition as Required<LayeredDefinition>;
  let offset = variable.valueStart;
  if (dollarAt !== undefined && definition.plaintext === undefined) {
    // Quotes and escapes shift the offsets, but the value and the text have the same dollar signs.
    const value = unexpanded(definition);
    offset = text.indexOf("$", offset);
    for (let at = value.indexOf("$"); at < dollarAt; at = value.indexOf("$", at + 1)) {
      offset = text.indexOf("$", offset + 1);
    }
  }
  return { file: path, ...positionAt(text, variable, offset), key };
}
