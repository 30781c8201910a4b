import { keyMasker } from "../../secrets/masking";
import { cutText } from "../../syntax/misreadings";
import { meaningOf } from "../../syntax/quote";
import type { Variable } from "../../syntax/tokenizer";
import { commentLinesAbove, inlineComment } from "../comments";
import type { EnvText } from "../env-text";
import { checkList, checkOptionNames } from "../input";
import { definitionChainOf, refersToItself } from "../self-references";
import { type Assignment, assign, type CopiedValue } from "./assign";

/** The options of `EnvDocument.merge`. */
export interface MergeOptions {
  /** Keys that both documents have take the other's value. Default: false. */
  overwrite?: boolean;
  /** Only these keys are taken. Default: all. */
  only?: readonly string[];
  /** These keys are not taken. Default: none. */
  except?: readonly string[];
}

/** How two documents differ. It holds keys only, as the values may be secrets. */
export interface Difference {
  /** The keys that only the other document has. */
  missing: string[];
  /** The keys that only this document has. */
  extra: string[];
  /** The keys that both have, with values that load differently. */
  changed: string[];
}

export function mergeTexts(source: EnvText, other: EnvText, options: MergeOptions): EnvText {
  checkOptionNames(options, ["overwrite", "only", "except"]);
  const only = options.only && new Set(checkList("only", options.only));
  const except = new Set(checkList("except", options.except ?? []));
  const assignments: Assignment[] = [];
  for (const [key, variable] of other.definitions) {
    if (except.has(key) || (only && !only.has(key))) continue;
    const current = source.definitions.get(key);
    if (!current) assignments.push(copyOf(other, variable));
    else if (options.overwrite) assignments.push(overwriting(source, current, other, variable));
  }
  return assign(source, assignments);
}

/** A variable as a new key for another text: its value as written, with its comments. */
export function copyOf(source: EnvText, variable: Variable): Assignment {
  return {
    key: variable.key,
    value: copiedValue(source, variable),
    comment: inlineComment(source, variable),
    exported: variable.exported,
    above: definitionChainOf(source, variable).flatMap((one) => commentLinesAbove(source, one)),
  };
}

function copiedValue(source: EnvText, variable: Variable): CopiedValue {
  const base = definitionChainOf(source, variable).slice(0, -1);
  return {
    written: source.written(variable),
    cut: cutText(source.text, variable),
    base: base.map((one) => source.content(one)),
  };
}

function overwriting(target: EnvText, current: Variable, source: EnvText, variable: Variable): Assignment {
  const { key } = variable;
  const value = copiedValue(source, variable);
  if (!refersToItself(source, variable)) return { key, value };
  const theirs = definitionChainOf(source, variable);
  const meanings = (envText: EnvText, chain: Variable[]): string =>
    JSON.stringify(chain.map((one) => meaningOf(envText.written(one))));
  const isMerged =
    meanings(target, definitionChainOf(target, current).slice(-theirs.length)) === meanings(source, theirs);
  if (isMerged) return { key, value: { ...value, base: [] } };
  // What the source adds to a value that it does not have itself, it adds to ours.
  if (refersToItself(source, theirs[0] ?? variable) && !refersToItself(target, current)) {
    value.base?.unshift(`${key}=${target.written(current)}${cutText(target.text, current)}`);
  }
  return { key, value };
}

export function diffTexts(source: EnvText, other: EnvText): Difference {
  const difference: Difference = { missing: [], extra: [], changed: [] };
  for (const key of other.definitions.keys()) if (!source.definitions.has(key)) difference.missing.push(key);
  for (const [key, variable] of source.definitions) {
    const theirs = other.definitions.get(key);
    if (!theirs) difference.extra.push(key);
    else if (meaningOf(source.written(variable)) !== meaningOf(other.written(theirs))) difference.changed.push(key);
  }
  return difference;
}

/** The difference as a report may show it. */
export function shownDifference(source: EnvText, other: EnvText): Difference {
  const { missing, extra, changed } = diffTexts(source, other);
  const shown = keyMasker([source, other]);
  return { missing: missing.map(shown), extra: extra.map(shown), changed: changed.map(shown) };
}
