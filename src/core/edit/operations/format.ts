import { remember } from "../../support/memo";
import { commentedKey } from "../../syntax/commented-keys";
import { findMisreading } from "../../syntax/misreadings";
import { isQuote, type Variable } from "../../syntax/tokenizer";
import { continuationLines, isPlainComment } from "../comments";
import type { EnvText } from "../env-text";
import { checkOptionNames } from "../input";
import { inDependencyOrder, possibleReferences } from "./dependency-order";
import { compareText, prefixOf, sortName } from "./key-order";

/** The options of `EnvDocument.format`. */
export interface FormatOptions {
  /** Sorts the keys, each with the comments above it. A key stays before those that refer to it. Default: false. */
  sort?: boolean;
  /** Gathers the keys of one prefix under a `# PREFIX` heading. Default: false. */
  group?: boolean;
}

/** A variable, with the comments and blank lines ("") since the variable before. */
interface Item {
  key: string;
  /** The names that any line of this key refers to. */
  references: ReadonlySet<string>;
  above: string[];
  text: string;
}

export function formatText(envText: EnvText, options: FormatOptions): EnvText {
  checkOptionNames(options, ["sort", "group"]);
  const blocks: string[][] = [];
  let items: Item[] = [];
  let loose: string[] = [];
  const endRun = (next = ""): void => {
    // A moved key would join a stray `export` above it or, if it is empty, a line in quotes below it.
    const mustStay =
      /export\s*$/.test(blocks.at(-1)?.[0] ?? "") ||
      (isQuote(next.trimStart()[0]) && items.some(({ text }) => text.endsWith("=")));
    blocks.push(arrange(items, mustStay ? {} : options), loose);
    items = [];
    loose = [];
  };
  const references = new Map<string, Set<string>>();
  const referencesOfKey = (key: string): Set<string> =>
    new Set(envText.definitionsOf(key).flatMap((variable) => possibleReferences(envText.written(variable))));
  const valueLines = continuationLines(envText);
  for (const entry of envText.entries) {
    const misreading = findMisreading(envText.text, entry);
    const above = loose.length || !isPlainComment(envText, entry) ? undefined : items.at(-1);
    if (above && (valueLines.has(entry) || commentedKey(envText.content(entry)) === above.key)) {
      // Another value of the key above, commented out, stays with that key.
      above.text += `\n${envText.content(entry).trim()}`;
    } else if (entry.kind === "blank" || isPlainComment(envText, entry)) {
      loose.push(envText.content(entry).trim());
    } else if (
      entry.kind === "variable" &&
      misreading?.code !== "UNCLOSED_QUOTE" &&
      misreading?.code !== "INVALID_LINE"
    ) {
      // Tidying a line that is misread would hide the fault, and make `k9#tail` look like a comment.
      const text = misreading ? envText.content(entry) : tidy(envText, entry);
      items.push({ key: entry.key, references: remember(references, entry.key, referencesOfKey), above: loose, text });
      loose = [];
    } else {
      // Section markers, directives and broken lines give meaning to what is around them, so no key crosses one.
      endRun(envText.content(entry));
      blocks.push([envText.content(entry)]);
    }
  }
  endRun();

  const lines = blocks.flat().filter((line, index, all) => line || all[index - 1]);
  if (lines.at(-1) === "") lines.pop();
  // `KEY:` at the very end is no assignment, and a line end would make it one.
  const isLeftOpen = envText.entries.at(-1)?.kind === "unknown" && envText.text.endsWith(":");
  // Line by line, as a CR that ends one would make a single line end with the LF after it.
  const { lineEnd } = envText;
  const text =
    lines.map((line) => envText.withOwnLineEnds(line)).join(lineEnd) + (lines.length && !isLeftOpen ? lineEnd : "");
  return text === envText.text ? envText : envText.edit([{ start: 0, end: envText.text.length, text }]);
}

function tidy(envText: EnvText, variable: Variable): string {
  const comment = envText.text.slice(variable.valueEnd, envText.contentEnd(variable)).trim();
  return `${variable.exported ? "export " : ""}${variable.key}=${envText.written(variable)}${comment && ` ${comment}`}`;
}

function arrange(items: Item[], { sort, group }: FormatOptions): string[] {
  const [first] = items;
  if (!first || !(sort || group)) return items.flatMap(({ above, text }) => [...above, text]);

  // Comments that a blank line parts from the first key are a header, and stay on top.
  const oldHeading = group ? first.above.lastIndexOf(headingOf(first) as string) : -1;
  const header = first.above.splice(0, oldHeading === -1 ? first.above.lastIndexOf("") + 1 : oldHeading);
  const wanted = sort ? sortItems(items) : items;
  const ordered = inDependencyOrder(items, group ? withoutPrefixFirst(wanted) : wanted, group ? prefixOf : undefined);
  const blocks = [header];
  for (const [heading, members] of group ? runsByHeading(ordered) : [[undefined, ordered] as const]) {
    if (blocks.length > 1 || (heading && header.length)) blocks.push([""]);
    if (heading) blocks.push([heading]);
    for (const [index, item] of members.entries()) {
      const above = item.above.filter((line) => line !== heading);
      const firstComment = above.findIndex(Boolean);
      const comments = firstComment === -1 ? [] : above.slice(firstComment);
      blocks.push(index && comments.length ? [""] : [], comments, [item.text]);
    }
  }
  return blocks.flat();
}

/** Stable, so that the definition of a repeated key that counts stays last. */
function sortItems(items: Item[]): Item[] {
  const named = items.map((item) => ({ item, name: sortName(item.key) }));
  return named.sort((one, other) => compareText(one.name, other.name)).map(({ item }) => item);
}

function headingOf({ key }: Item): string | undefined {
  const prefix = prefixOf(key);
  return prefix ? `# ${prefix}` : undefined;
}

/** Keys without a prefix come first, where no heading can seem to cover them. */
function withoutPrefixFirst(items: Item[]): Item[] {
  return [...items.filter((item) => !headingOf(item)), ...items.filter(headingOf)];
}

/** A heading comes twice if some keys of its group have to wait for one of another. */
function runsByHeading(items: Item[]): [string | undefined, Item[]][] {
  const runs: [string | undefined, Item[]][] = [];
  for (const item of items) {
    const [last, heading] = [runs.at(-1), headingOf(item)];
    if (last && last[0] === heading) last[1].push(item);
    else runs.push([heading, [item]]);
  }
  return runs;
}
