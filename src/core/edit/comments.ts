// Comments, and the lines that look like comments but carry structure.

import { commentedKey } from "../syntax/commented-keys";
import { DIRECTIVE_MARK } from "../syntax/misreadings";
import type { Entry, Variable } from "../syntax/tokenizer";
import { countLineEnds, tokenize } from "../syntax/tokenizer";
import type { EnvText } from "./env-text";

export const ANY_LINE_END = /\r\n|[\r\n\u2028\u2029]/;

export interface SectionMarker {
  edge: "start" | "end";
  name: string;
}

export function sectionMarker(line: string): SectionMarker | undefined {
  const match = /^#\s*\[SECTION(_END)?:(.*)\]$/.exec(line.trim());
  return match ? { edge: match[1] ? "end" : "start", name: (match[2] as string).trim() } : undefined;
}

/** What follows `!LDL-COMPILER`. Behind a `#` it works too, which keeps other loaders quiet. */
export function directiveText(line: string): string | undefined {
  const text = line.trim().replace(/^#\s*/, "");
  return text.startsWith(DIRECTIVE_MARK) ? text.slice(DIRECTIVE_MARK.length).trim() : undefined;
}

const isStructure = (line: string): boolean => sectionMarker(line) !== undefined || directiveText(line) !== undefined;

export function isPlainComment(envText: EnvText, entry: Entry | undefined): boolean {
  return entry?.kind === "comment" && !isStructure(envText.content(entry));
}

/** The comment lines that stand directly above a variable, and so belong to it. */
export function commentsAbove(envText: EnvText, variable: Variable): Entry[] {
  const { entries } = envText;
  const index = firstIndex(entries, (entry) => entry.start >= variable.start);
  let first = index;
  while (isPlainComment(envText, entries[first - 1])) first--;
  return entries.slice(first, index);
}

/** Binary search: `isPast` must be false for a leading run of the items and true for the rest. */
export function firstIndex<Item>(items: readonly Item[], isPast: (item: Item) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (isPast(items[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function commentLinesAbove(envText: EnvText, variable: Variable): string[] {
  return commentsAbove(envText, variable).map((entry) => envText.content(entry));
}

/** A comment's words, without the `#`. */
export function commentText(line: string): string {
  return line.trim().slice(1).trim();
}

export function inlineComment(envText: EnvText, variable: Variable): string | undefined {
  const tail = envText.text.slice(variable.valueEnd, envText.contentEnd(variable));
  return tail.includes("#") ? commentText(tail) : undefined;
}

/** Comments lines out. Removing the leading `#`s and one space from each gives them back. */
export function commentOut(text: string): string {
  return text.replace(/^(?!(?<=\r)\n).*/gm, (line) => `${isStructure(`# ${line}`) ? "##" : "#"}${line && ` ${line}`}`);
}

/** Any text as comment lines, none of which can be taken for a variable, a section marker or a directive. */
export function toCommentLines(text: string): string[] {
  return text.split(ANY_LINE_END).map((words) => {
    const line = `# ${words}`.trimEnd();
    return isStructure(line) ? `# ${line}` : line;
  });
}

/** The second and later lines of commented-out values, which may look like keys or like prose. */
export function continuationLines(envText: EnvText): Set<Entry> {
  const found = new Set<Entry>();
  let run: Entry[] = [];
  const endRun = (): void => {
    const text = run.map((entry) => envText.content(entry).replace(/^\s*#+/, "")).join("\n");
    tokenize(text, (entry) => {
      if (entry.kind !== "variable" || !commentedKey(envText.content(run[entry.line - 1] as Entry))) return;
      const count = countLineEnds(text, entry.start, entry.valueEnd);
      for (const line of run.slice(entry.line, entry.line + count)) found.add(line);
    });
    run = [];
  };
  for (const entry of envText.entries) {
    if (isPlainComment(envText, entry)) run.push(entry);
    else if (run.length) endRun();
  }
  endRun();
  return found;
}
