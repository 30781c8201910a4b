// The values of new keys that do not come from the source: generated ones, and the person's own.
import { randomBytes } from "node:crypto";
import { commentText, inlineComment } from "../../core/edit/comments";
import type { EnvText } from "../../core/edit/env-text";
import { type Assignment, assign } from "../../core/edit/operations/assign";
import { EnvtreeError } from "../../core/support/errors";
import type { Variable } from "../../core/syntax/tokenizer";
import { valueIn } from "../../core/syntax/value";
import { type Generator, parseComment } from "../contract/annotations";
import { ownComments } from "../contract/key-comments";
import { presentIn } from "./key-blocks";

export interface NamedSource {
  from: string;
  source: EnvText;
  /** A file that the target outranks. A placeholder in the target would hide its values from other loaders too. */
  outranked?: EnvText;
}

/** The sources with the values that the target's new keys are to get, and the keys that were generated. */
export function withNewValues(target: EnvText, sources: NamedSource[]): { sources: EnvText[]; generated: string[] } {
  const generated = new Set<string>();
  const earlier = new Set<string>();
  const filled = sources.map(({ source }) => {
    const present = presentIn(target, source);
    const assignments = [...source.definitions.values()].flatMap((variable): Assignment[] => {
      const { key } = variable;
      if (present.has(key) || earlier.has(key)) return [];
      earlier.add(key);
      const written = ownValue(key, sources);
      if (written) return [{ key, value: { written } }];
      // A mode's example may repeat a key without its annotations. A value that it gives is meant.
      const asked = valueIn(source.text, variable) ? sources.filter((other) => other.source === source) : sources;
      const generator = asked.map((other) => generatorOf(key, other)).find(Boolean);
      if (!generator) return [];
      generated.add(key);
      return [{ key, value: randomBytes(generator.bytes).toString(generator.encoding) }];
    });
    return assignments.length ? assign(source, assignments) : source;
  });
  return { sources: filled, generated: [...generated] };
}

function ownValue(key: string, sources: NamedSource[]): string | undefined {
  for (const { outranked } of sources) {
    const variable = outranked?.definitions.get(key);
    if (outranked && variable && valueIn(outranked.text, variable)) return outranked.written(variable);
  }
  return undefined;
}

/** A faulty `@generate=` is an error, as the example's placeholder would otherwise become the secret. */
function generatorOf(key: string, { from, source }: NamedSource): Generator | undefined {
  const variable = source.definitions.get(key);
  if (!variable) return undefined;
  for (const comment of commentsOf(source, variable).filter((text) => /@gen/i.test(text))) {
    const { constraints, written, faults } = parseComment(comment);
    if (constraints.generate) return constraints.generate;
    const fault = written.some((text) => /^@gen\w*[=(]/i.test(text)) && faults.find((text) => /@generate/.test(text));
    if (fault) throw new EnvtreeError("INVALID_CONTRACT", `${key}: ${fault}`, { file: from, line: variable.line, key });
  }
  return undefined;
}

function commentsOf(source: EnvText, variable: Variable): string[] {
  const above = ownComments(source, variable).map((entry) => commentText(source.content(entry)));
  return [...above, inlineComment(source, variable) ?? ""];
}
