import type { Place } from "../support/errors";
import { limitExceeded, MAX_NESTING, MAX_REFERENCES } from "../support/limits";
import type { Variable } from "./tokenizer";

export type Operator = ":-" | "-" | ":+" | "+" | ":?" | "?";

export interface Reference {
  kind: "reference";
  name: string;
  braced: boolean;
  /** Offset of the `$`. */
  start: number;
  operator?: Operator;
  /** What follows the operator, parsed and as typed. */
  word: Part[];
  wordText: string;
}

/** A `${` that starts no reference. It stays as typed. */
export interface Malformed {
  kind: "malformed";
  text: string;
  start: number;
}

export type Part = string | Reference | Malformed;

const BARE_NAME = /[A-Za-z_]\w*/y;
const BRACED_HEAD = /\{([\w.]+)(?:\}|(:?[-+?]))/y;

/** Splits a value into text and references, in one pass. */
export function parseTemplate(template: string, locate: () => Place = () => ({})): Part[] {
  const top: Part[] = [];
  const open: { reference: Reference; wordStart: number }[] = [];
  let parts = top;
  let textStart = 0;
  let references = 0;

  const endText = (end: number): void => {
    if (end > textStart) parts.push(unescapeDollars(template.slice(textStart, end)));
  };

  for (let at = 0; at < template.length; at++) {
    // Outside an operator's word, only a dollar sign matters.
    if (!open.length) at = template.indexOf("$", at);
    if (at === -1) break;
    const character = template[at];
    const closed = character === "}" && open.pop();
    if (closed) {
      endText(at);
      closed.reference.wordText = template.slice(closed.wordStart, at);
      parts = open.at(-1)?.reference.word ?? top;
      textStart = at + 1;
    }
    if (character !== "$" || template[at - 1] === "\\") continue;
    const found = partAt(template, at);
    if (!found) continue;
    if (++references > MAX_REFERENCES) {
      throw limitExceeded(`a value holds over ${MAX_REFERENCES} references. Single quotes make it text.`, locate());
    }
    endText(at);
    parts.push(found.part);
    textStart = found.end;
    at = found.end - 1;
    if (found.part.kind === "malformed") continue;
    if (open.length === MAX_NESTING) {
      throw limitExceeded(`references nest over ${MAX_NESTING} deep. Split the value over several keys.`, locate());
    }
    if (found.part.operator) {
      open.push({ reference: found.part, wordStart: found.end });
      parts = found.part.word;
    }
  }
  endText(template.length);

  const unclosed = open[0]?.reference;
  if (unclosed)
    top[top.length - 1] = { kind: "malformed", text: template.slice(unclosed.start), start: unclosed.start };
  return top;
}

function partAt(template: string, start: number): { part: Reference | Malformed; end: number } | undefined {
  const braced = template[start + 1] === "{";
  const pattern = braced ? BRACED_HEAD : BARE_NAME;
  pattern.lastIndex = start + 1;
  const match = pattern.exec(template);
  if (!match) return braced ? { part: { kind: "malformed", text: "${", start }, end: start + 2 } : undefined;
  const name = match[1] ?? match[0];
  const operator = match[2] as Operator | undefined;
  return { part: { kind: "reference", name, braced, start, operator, word: [], wordText: "" }, end: pattern.lastIndex };
}

/** Every reference, nested ones too, in the order of the text. */
export function referencesIn(parts: Part[]): Reference[] {
  return parts.flatMap((part) =>
    typeof part === "string" || part.kind === "malformed" ? [] : [part, ...referencesIn(part.word)],
  );
}

/** The names that a variable's value refers to, each once. */
export function referencesOf(text: string, { quote, valueStart, valueEnd }: Variable): string[] {
  const parts = quote === "'" ? [] : parseTemplate(text.slice(valueStart, valueEnd));
  return [...new Set(referencesIn(parts).map(({ name }) => name))];
}

export function unescapeDollars(text: string): string {
  return text.replaceAll("\\$", "$");
}

export function escapeDollars(text: string): string {
  return text.replaceAll("$", "\\$");
}

/** Whether a text holds a `$` that starts a reference, or a `${` that is meant to. */
export function looksLikeTemplate(text: string): boolean {
  return /(?<!\\)\$[{A-Za-z_]/.test(text);
}
