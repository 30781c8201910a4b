import { unexpanded } from "./expansion/expander";
import type { LayeredDefinition } from "./layers";

/** One place that gives a key a value. */
export interface Definition {
  /** Whether it is a line of a file, or a variable of the shell. */
  source: "file" | "shell";
  /** The absolute path of the file. */
  file?: string;
  /** The line in that file, from 1. */
  line?: number;
  /** The value before expansion, and after decryption. */
  raw: string;
}

/** One reference in a value. */
export interface ExplainedReference {
  /** The name that it refers to. */
  name: string;
  /** False for `$NAME`. If such a name is unset it may be the tail of a password, so do not print it. */
  braced: boolean;
  /** What the reference resolved to; undefined if it is unset. */
  definition: Definition | undefined;
  /** The value of that name. */
  value: string | undefined;
}

/** Why a key has its value. Unlike the command, it masks nothing. */
export interface Explanation {
  /** The key that was asked about. */
  key: string;
  /** Its effective value. */
  value: string;
  /** The definition that counts. */
  definition: Definition;
  /** The weaker definitions, strongest first. */
  shadowed: Definition[];
  /** The references that the value was built from. Those in a branch that was not taken are left out. */
  references: ExplainedReference[];
  /** True if, under `nested`, the value that an outer run gave this key was set aside. */
  setAside?: true;
}

export function explainDefinition(definition: LayeredDefinition): Explanation {
  const shadowed: Definition[] = [];
  for (let weaker = definition.weaker; weaker; weaker = weaker.weaker) shadowed.push(toPublicDefinition(weaker));
  const uses = new Map(definition.uses?.map((use) => [use.name, use]));
  const references = [...uses.values()].map(({ name, braced, target }) => ({
    name,
    braced,
    definition: target && toPublicDefinition(target),
    value: target?.value,
  }));
  return {
    key: definition.key,
    value: definition.value as string,
    definition: toPublicDefinition(definition),
    shadowed,
    references,
  };
}

function toPublicDefinition(definition: LayeredDefinition): Definition {
  const raw = unexpanded(definition);
  return definition.file
    ? { source: "file", file: definition.file.path, line: definition.variable?.line, raw }
    : { source: "shell", raw };
}
