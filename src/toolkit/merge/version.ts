// One of the three versions of a file in a merge, cut into blocks that can be told apart by key.

import type { EnvText } from "../../core/edit/env-text";
import { cutText } from "../../core/syntax/misreadings";
import type { Variable } from "../../core/syntax/tokenizer";

export interface Sides<Item> {
  base: Item;
  ours: Item;
  theirs: Item;
}

export function eachSide<From, To>(sides: Sides<From>, convert: (one: From) => To): Sides<To> {
  return { base: convert(sides.base), ours: convert(sides.ours), theirs: convert(sides.theirs) };
}

/** The side that changed something, or ours if both did. */
export function pickChanged<Item>({ base, ours, theirs }: Sides<Item>): Item {
  return ours === base ? theirs : ours;
}

/** An assignment in parts that are merged separately. Its line ends are line feeds. */
export interface AssignmentParts {
  source: EnvText;
  variable: Variable;
  /** All before the value, such as `export KEY=`. */
  head: string;
  /** With its quotes. */
  written: string;
  /** What a `#` cut from the value. It may be the rest of a password, so it goes with the value. */
  cut: string;
  /** The comment after the value, with the space before it. */
  tail: string;
}

/** Stands for the key of the lines after the last assignment. No key can have this name. */
export const END = "(end)";

/** An item's name, and the number of its occurrence, as items repeat. */
export function numbered(names: string[]): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return `${counts.get(name)} ${name}`;
  });
}

export const nameOf = (id: string): string => id.slice(id.indexOf(" ") + 1);

const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, "\n");

export class Version {
  /** For each assignment in order, by its numbered key: the comments and blank lines since the one before. */
  readonly linesAbove: Map<string, string[]>;

  constructor(readonly source: EnvText) {
    const above: string[][] = [[]];
    for (const entry of source.entries) {
      if (entry.kind === "variable") above.push([]);
      else for (const line of withLineFeeds(source.content(entry)).split("\n")) above.at(-1)?.push(line);
    }
    const ids = numbered([...source.variables.map(({ key }) => key), END]);
    this.linesAbove = new Map(ids.map((id, index) => [id, above[index] ?? []]));
  }

  definitionsOf(key: string): AssignmentParts[] {
    const { source } = this;
    const { text } = source;
    return source.definitionsOf(key).map((variable) => {
      const cut = cutText(text, variable);
      return {
        source,
        variable,
        head: withLineFeeds(text.slice(variable.start, variable.valueStart)),
        written: withLineFeeds(source.written(variable)),
        cut,
        tail: cut ? "" : text.slice(variable.valueEnd, source.contentEnd(variable)),
      };
    });
  }
}

export function lineOf({ head, written, cut, tail }: AssignmentParts): string {
  // A # that touched a value from the other side would look like a cut.
  return head + written + cut + (tail.startsWith("#") && /[^"'`]$/.test(written) ? ` ${tail}` : tail);
}

export function conflictLines(ours: string[], theirs: string[]): string[] {
  return ["<<<<<<< ours", ...ours, "=======", ...theirs, ">>>>>>> theirs"];
}
