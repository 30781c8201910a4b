import { EnvtreeError } from "../support/errors";
import type { Variable } from "../syntax/tokenizer";
import { toCommentLines } from "./comments";
import { EnvText } from "./env-text";
import { checkCount, checkKey, checkOptionNames, type Value } from "./input";
import { type Line, linesOf, literalValueOf } from "./lines";
import { removeEntries, removeKeys } from "./operations/assign";
import { type FormatOptions, formatText } from "./operations/format";
import { type Difference, diffTexts, type MergeOptions, mergeTexts } from "./operations/merge";
import { insertions, type Position } from "./operations/place";
import { renameKey } from "./operations/rename";
import { inSection, sectionsOf } from "./operations/sections";
import { type SetOptions, setValues } from "./operations/set";

/**
 * The text of a .env file, with methods to read and change it. A change touches only what it names, and one that
 * throws changes nothing. The methods that change the document return it, so that calls chain.
 *
 * @example
 * EnvDocument.parse("A=1 # why\n").set("A", 2).toString(); // "A=2 # why\n"
 */
export class EnvDocument {
  #source: EnvText;

  private constructor(envText: EnvText) {
    this.#source = envText;
  }

  /**
   * Makes a document. Any text parses, and `toString` gives it back. Default: an empty text.
   *
   * @example
   * const document = EnvDocument.parse("PORT=3000\n");
   */
  static parse(text = ""): EnvDocument {
    return new EnvDocument(toSource(text));
  }

  /**
   * The whole text, with all changes so far.
   *
   * @example
   * process.stdout.write(document.toString());
   */
  toString(): string {
    return this.#source.toString();
  }

  /**
   * A key's value, without its quotes and with references as typed. Undefined if the key is absent.
   *
   * @example
   * EnvDocument.parse('URL="${HOST}/api"').get("URL"); // "${HOST}/api"
   */
  get(key: string): string | undefined {
    const variable = this.#source.definitions.get(key);
    return variable && literalValueOf(this.#source, variable);
  }

  /**
   * Whether a line assigns this key. A line that is commented out does not.
   *
   * @example
   * EnvDocument.parse("A=\n# B=1").has("B"); // false
   */
  has(key: string): boolean {
    return this.#source.definitions.has(key);
  }

  /**
   * Each key once, in the order of first appearance.
   *
   * @example
   * EnvDocument.parse("B=1\nA=2\nB=3").keys(); // ["B", "A"]
   */
  keys(): string[] {
    return [...this.#source.definitions.keys()];
  }

  /**
   * Every key with the value that `get` gives. Of a repeated key, the last line counts.
   *
   * @example
   * EnvDocument.parse("A=1\nA=2").toObject(); // { A: "2" }
   */
  toObject(): Record<string, string> {
    return this.#valuesOf(this.#source.variables);
  }

  /**
   * Every line with its type. A quoted value of several lines is one entry.
   *
   * @example
   * EnvDocument.parse("# note\nA=1").lines().map(({ type }) => type); // ["comment", "variable"]
   */
  lines(): Line[] {
    return this.#source.entries.flatMap((entry) => linesOf(this.#source, entry));
  }

  /**
   * Sets a value, quoted so that it loads back as given. An existing key keeps its place and its comment.
   *
   * @throws `INVALID_KEY`, `INVALID_VALUE` if no quoting can hold the value, or `UNSAFE_EDIT` if other keys would change.
   * @example
   * document.set("DB_PASSWORD", "pa$$ #1", { at: { after: "DB_USER" } });
   */
  set(key: string, value: Value, options?: SetOptions): this {
    checkKey(key);
    return this.setMany({ [key]: value }, options);
  }

  /**
   * Sets many values as `set` does, but in one pass, where each `set` reads the whole text again.
   *
   * @example
   * document.setMany({ HOST: "localhost", PORT: 3000 }, { ifMissing: true });
   */
  setMany(record: Readonly<Record<string, Value>>, options: SetOptions = {}): this {
    return this.#update(setValues(this.#source, record, options));
  }

  /**
   * Takes out every definition of these keys. The comments above them stay, and an absent key is no error.
   *
   * @example
   * document.remove("OLD_TOKEN", "OLD_URL");
   */
  remove(...keys: string[]): this {
    keys.forEach(checkKey);
    return this.#update(removeKeys(this.#source, keys));
  }

  /**
   * Renames a key, and the references to it in this document.
   *
   * @param options `overwrite` replaces a key that has the new name. Default: false.
   *
   * @throws `KEY_NOT_FOUND`, or `KEY_EXISTS` if the new name is taken.
   * @example
   * document.rename("DB_PASS", "DB_PASSWORD");
   */
  rename(from: string, to: string, options: { overwrite?: boolean } = {}): this {
    checkOptionNames(options, ["overwrite"]);
    return this.#update(renameKey(this.#source, from, to, options.overwrite));
  }

  /**
   * Adds a comment line for each line of the text.
   *
   * @param options `at` is where the lines go. Default: `"bottom"`.
   *
   * @example
   * document.addComment("Ask the platform team for these.", { at: { before: "API_KEY" } });
   */
  addComment(text: string, options: { at?: Position } = {}): this {
    checkOptionNames(options, ["at"]);
    return this.#insert(toCommentLines(String(text)), options.at);
  }

  /**
   * Adds blank lines.
   *
   * @param options `at` is where they go, by default `"bottom"`, and `count` is how many, by default 1.
   *
   * @example
   * document.addBlank({ at: { after: "PORT" } });
   */
  addBlank(options: { at?: Position; count?: number } = {}): this {
    checkOptionNames(options, ["at", "count"]);
    return this.#insert(Array<string>(checkCount("count", options.count ?? 1)).fill(""), options.at);
  }

  /**
   * The names of the sections, in the order that they open. A section lies between `# [SECTION: name]` and
   * `# [SECTION_END: name]`.
   *
   * @throws `INVALID_SECTION` if the markers do not pair up.
   * @example
   * document.set("DB_HOST", "localhost", { at: { section: "db" } }).sections(); // ["db"]
   */
  sections(): string[] {
    return [...new Set(sectionsOf(this.#source).map(({ name }) => name))];
  }

  /**
   * The keys and values in a section. Undefined if there is no such section.
   *
   * @example
   * document.getSection("db"); // { DB_HOST: "localhost" }
   */
  getSection(name: string): Record<string, string> | undefined {
    if (!this.sections().includes(name)) return undefined;
    return this.#valuesOf(this.#source.variables.filter(inSection(this.#source, name)));
  }

  /**
   * Takes out a section's markers and all between them.
   *
   * @throws `INVALID_SECTION` if there is no such section.
   * @example
   * document.removeSection("legacy");
   */
  removeSection(name: string): this {
    return this.#update(removeEntries(this.#source, inSection(this.#source, name)));
  }

  /**
   * Adds the other's keys, with their comments and as they are written there.
   *
   * @example
   * EnvDocument.parse("A=1\n").merge("A=9\nB=2\n").toString(); // "A=1\nB=2\n"
   */
  merge(other: EnvDocument | string, options: MergeOptions = {}): this {
    return this.#update(mergeTexts(this.#source, toSource(other), options));
  }

  /**
   * The keys in which the other differs from this document. Quoting that loads the same is no difference.
   *
   * @example
   * EnvDocument.parse("A=1\nB=2").diff("B=3\nC=4"); // { missing: ["C"], extra: ["A"], changed: ["B"] }
   */
  diff(other: EnvDocument | string): Difference {
    return diffTexts(this.#source, toSource(other));
  }

  /**
   * Tidies the spacing, and can sort and group the keys. What the document loads to stays the same.
   *
   * @example
   * EnvDocument.parse("B = 2\nA = 1").format({ sort: true }).toString(); // "A=1\nB=2\n"
   */
  format(options: FormatOptions = {}): this {
    return this.#update(formatText(this.#source, options));
  }

  #update(envText: EnvText): this {
    this.#source = envText;
    return this;
  }

  #insert(lines: string[], at: Position | undefined): this {
    return lines.length ? this.#update(this.#source.edit(insertions(this.#source, [{ lines, at }]))) : this;
  }

  #valuesOf(variables: Variable[]): Record<string, string> {
    return Object.fromEntries(variables.map((variable) => [variable.key, literalValueOf(this.#source, variable)]));
  }
}

/** By shape, since the CommonJS and ES builds each have a class of their own. */
export function isDocument(given: unknown): given is EnvDocument {
  return typeof (given as EnvDocument | undefined)?.setMany === "function";
}

function toSource(given: EnvDocument | string): EnvText {
  if (typeof given === "string" || isDocument(given)) return new EnvText(given.toString());
  throw new EnvtreeError(
    "INVALID_VALUE",
    "a document must be a string or an EnvDocument. For a file, use readDocument.",
  );
}
