import { EnvtreeError } from "../support/errors";
import { groupBy } from "../support/groups";
import { findMisreading, SWALLOWS_KEYS, swallowsKeys } from "../syntax/misreadings";
import { type Entry, tokenize, type Variable } from "../syntax/tokenizer";
import { parseText, writtenValue } from "../syntax/value";

/** Replaces a span of the text. Whatever no edit covers cannot change. */
export interface TextEdit {
  start: number;
  end: number;
  text: string;
  /** The text is whole lines, so a last line without a line end must get one first. */
  lines?: boolean;
}

/** New values by key, as dotenv should read them after an edit. Undefined for a key that should be gone. */
export type Expected = Map<string, string | undefined>;

const LINE_END = /(?:\r\n|[\r\n\u2028\u2029])$/;

/** A scanned text. It never changes: an edit gives a new one. */
export class EnvText {
  /** Without the byte-order mark, which must stay first whatever is inserted or removed. */
  readonly text: string;
  readonly #bom: string;
  #entries?: Entry[];
  #definitions?: Map<string, Variable>;
  #byKey?: Map<string, Variable[]>;
  #values?: Record<string, string>;
  #lineEnd?: string;

  constructor(text: string) {
    this.#bom = text.startsWith("\ufeff") ? "\ufeff" : "";
    this.text = text.slice(this.#bom.length);
  }

  toString(): string {
    return this.#bom + this.text;
  }

  get entries(): Entry[] {
    if (this.#entries) return this.#entries;
    const entries: Entry[] = [];
    tokenize(this.text, (entry) => entries.push(entry));
    this.#entries = entries;
    return entries;
  }

  /** Every assignment, repeated keys included. */
  get variables(): Variable[] {
    return this.entries.filter((entry) => entry.kind === "variable");
  }

  /** The assignment that counts for each key: its last. */
  get definitions(): Map<string, Variable> {
    if (this.#definitions) return this.#definitions;
    this.#definitions = new Map();
    for (const variable of this.variables) this.#definitions.set(variable.key, variable);
    return this.#definitions;
  }

  /** Every assignment of one key, in the order of the text. */
  definitionsOf(key: string): Variable[] {
    this.#byKey ??= groupBy(this.variables, (variable) => variable.key);
    return this.#byKey.get(key) ?? [];
  }

  /** The line end for new lines: the first one in the text. */
  get lineEnd(): string {
    this.#lineEnd ??= /\r\n?|\n/.exec(this.text)?.[0] ?? "\n";
    return this.#lineEnd;
  }

  get #parsed(): Record<string, string> {
    this.#values ??= parseText(this.text);
    return this.#values;
  }

  written(variable: Variable): string {
    return writtenValue(this.text, variable);
  }

  /** The offset of an entry's last line end, or of its end if it has none. */
  contentEnd({ start, end }: Entry): number {
    return end - (LINE_END.exec(this.text.slice(Math.max(start, end - 2), end))?.[0].length ?? 0);
  }

  /** An entry's text without its last line end. */
  content(entry: Entry): string {
    return this.text.slice(entry.start, this.contentEnd(entry));
  }

  /** Converts another text to this one's line ends. */
  withOwnLineEnds(text: string): string {
    return text.replace(/\r\n?|\n/g, this.lineEnd);
  }

  /** The edited text, or undefined if dotenv would not read the `expected` values from it, and the rest unchanged. */
  tryEdit(edits: TextEdit[], expected: Expected = new Map()): EnvText | undefined {
    if (!edits.length) return this;
    const edited = new EnvText(this.#bom + this.#splice(edits));
    const before = this.#parsed;
    const after = edited.#parsed;
    for (const [key, value] of expected) if ((Object.hasOwn(after, key) ? after[key] : undefined) !== value) return;
    for (const key in before) if (after[key] !== before[key] && !expected.has(key)) return;
    for (const key in after) if (!expected.has(key) && !Object.hasOwn(before, key)) return;
    return edited;
  }

  edit(edits: TextEdit[], expected?: Expected): EnvText {
    const edited = this.tryEdit(edits, expected);
    if (!edited) throw this.unsafeEdit();
    return edited;
  }

  /** Call this before a value is replaced or removed: other keys' lines would go with it. */
  assertSwallowsNothing(variable: Variable): void {
    if (!swallowsKeys(this.text, variable)) return;
    const { key, line } = variable;
    throw new EnvtreeError("UNSAFE_EDIT", `the change was not made: the value of ${key} ${SWALLOWS_KEYS}`, {
      key,
      line,
    });
  }

  unsafeEdit(): EnvtreeError {
    const culprit =
      this.entries.find((entry) => findMisreading(this.text, entry)) ??
      this.variables.find((variable) => variable.quote && this.text[variable.valueEnd - 2] === "\\");
    const message =
      "the change would alter how other lines are read, so it was not made. " +
      "Fix the open quote, the backslash before a closing quote or the broken line first.";
    return new EnvtreeError("UNSAFE_EDIT", message, { line: culprit?.line });
  }

  #splice(edits: TextEdit[]): string {
    const pieces: string[] = [];
    const add = (piece: string): unknown => piece && pieces.push(piece);
    let position = 0;
    for (const edit of edits.toSorted((one, other) => one.start - other.start || one.end - other.end)) {
      add(this.text.slice(position, edit.start));
      if (edit.lines && !LINE_END.test(pieces.at(-1)?.slice(-1) ?? "\n")) add(this.lineEnd);
      add(edit.text);
      position = Math.max(position, edit.end);
    }
    add(this.text.slice(position));
    return pieces.join("");
  }
}

export function deletion({ start, end }: { start: number; end: number }): TextEdit {
  return { start, end, text: "" };
}
