// Joins texts into one, under directives.
import { EnvtreeError, inFile, withPlace } from "../support/errors";
import { findMisreading } from "../syntax/misreadings";
import type { Expand } from "../syntax/quote";
import type { Entry, Variable } from "../syntax/tokenizer";
import { readValue } from "../syntax/value";
import { commentsAbove, directiveText } from "./comments";
import { type BuiltInDirectives, type DirectiveFunction, DirectiveReader, type Directives } from "./directives";
import { EnvText, type Expected } from "./env-text";
import { checkKey } from "./input";
import { linesOf } from "./lines";
import { withRenamedReferences } from "./operations/rename";
import { refersToItself } from "./self-references";

/** A text for `compile`. */
export interface NamedText {
  /** The content of a .env file. */
  text: string;
  /** Names the text in errors. Default: none, so that errors give only the line. */
  name?: string;
}

export interface DirectiveOptions {
  /** The directives in force outside START and STOP. Default: each directive's own default. */
  defaults?: Partial<BuiltInDirectives> & Record<string, unknown>;
  /** Your own directives, by name. Default: none. */
  directives?: Readonly<Record<string, DirectiveFunction>>;
}

/** An entry on its way to the output. */
interface Piece<Kind extends Entry = Entry> {
  envText: EnvText;
  entry: Kind;
  directives: Directives;
  file: string | undefined;
  line: number;
}

const isAssignment = (piece: Piece): piece is Piece<Variable> => piece.entry.kind === "variable";

export function compileTexts(
  texts: NamedText[],
  { defaults = {}, directives = {} }: DirectiveOptions,
  expand?: Expand,
): string {
  const reader = new DirectiveReader(defaults, directives);
  const pieces: Piece[] = [];
  let active = reader.defaults;
  for (const { text, name: file } of texts) {
    const envText = new EnvText(text);
    inFile(file, () => {
      for (const entry of envText.entries) {
        const { line } = entry;
        const directive = entry.kind === "variable" ? undefined : directiveText(envText.content(entry));
        if (directive !== undefined) active = reader.read(directive, line);
        if (directive !== undefined || active.IGNORE) continue;
        const piece = { envText, entry, directives: active, file, line };
        for (const changed of applyFunctions(piece, reader.functions)) if (isWanted(changed)) pieces.push(changed);
      }
    });
  }
  return render(withoutDuplicates(pieces, expand), expand);
}

function applyFunctions(piece: Piece, functions: Map<string, DirectiveFunction>): Piece[] {
  let pieces = [piece];
  for (const [name, handler] of functions) {
    const setting = piece.directives[name];
    if (setting === undefined) continue;
    pieces = pieces.flatMap((current) => {
      const lines = linesOf(current.envText, current.entry);
      const results = lines.map((line) => handler(line, setting));
      if (results.every((result) => result === undefined)) return current;
      const texts = lines.map(({ raw }, index) => (results[index] === null ? "" : `${results[index] ?? raw}\n`));
      const envText = new EnvText(texts.join(""));
      return envText.entries.map((entry) => ({ ...current, envText, entry }));
    });
  }
  return pieces;
}

function isWanted({ envText, entry, directives, line }: Piece): boolean {
  const { kind } = entry;
  // Discarding the markers as unknown lines would hide the conflict.
  const misreading = kind === "unknown" ? findMisreading(envText.text, entry) : undefined;
  if (misreading?.code === "MERGE_CONFLICT") throw new EnvtreeError("INVALID_LINE", misreading.message, { line });
  if (kind === "unknown" && directives.ONUNKNOWNLINE === "throw") {
    const message = 'this line is not an assignment. Fix it, or set ONUNKNOWNLINE to "discard".';
    throw new EnvtreeError("INVALID_LINE", message, { line });
  }
  return { variable: true, comment: directives.COMMENTS, blank: !directives.SKIP_EMPTY, unknown: false }[kind];
}

function nameOf({ key }: Variable, { VAR_NAME_CASE }: Directives): string {
  if (!VAR_NAME_CASE) return key;
  const name = VAR_NAME_CASE === "UPPER" ? key.toUpperCase() : key.toLowerCase();
  checkKey(name);
  return name;
}

/** Drops each overridden definition with the comments above it, unless the winner refers to it. */
function withoutDuplicates(pieces: Piece[], expand: Expand = true): Piece[] {
  const kept = new Map<string, Piece<Variable>[]>();
  const dropped = new Set<Entry>();
  const drop = ({ envText, entry, file }: Piece<Variable>): void => {
    inFile(file, () => envText.assertSwallowsNothing(entry));
    for (const lost of [entry, ...commentsAbove(envText, entry)]) dropped.add(lost);
  };
  for (const piece of pieces.filter(isAssignment)) {
    const { envText, entry, directives, file, line } = piece;
    const key = nameOf(entry, directives);
    const earlier = kept.get(key) ?? [];
    if (earlier[0] && directives.ONDUPLICATEVAR === "throw") {
      const first = withPlace({ file: earlier[0].file, line: earlier[0].line }, "").slice(0, -2);
      const message = `${key} is already defined at ${first}. Remove one, or set ONDUPLICATEVAR to "first" or "last".`;
      throw new EnvtreeError("KEY_EXISTS", message, { file, line, key });
    }
    if (earlier[0] && directives.ONDUPLICATEVAR === "first") {
      drop(piece);
      continue;
    }
    if (earlier[0] && !(expand && refersToItself(envText, entry))) earlier.splice(0).forEach(drop);
    earlier.push(piece);
    kept.set(key, earlier);
  }
  return pieces.filter(({ entry }) => !dropped.has(entry));
}

function render(pieces: Piece[], expand: Expand | undefined): string {
  const newNames = new Map(
    pieces.filter(isAssignment).map(({ entry, directives }) => [entry.key, nameOf(entry, directives)]),
  );
  const expected: Expected = new Map();
  const lines = pieces.map(({ envText, entry, directives, file }) => {
    if (entry.kind !== "variable") return envText.content(entry);
    const { text } = envText;
    const key = nameOf(entry, directives);
    const written = inFile(file, () => withRenamedReferences(envText, entry, newNames, expand));
    expected.set(key, readValue(written));
    // What follows a # that touches the value may be the rest of a password.
    const keepsTail = directives.COMMENTS || findMisreading(text, entry);
    const head =
      text.slice(entry.start, entry.keyStart) + key + text.slice(entry.keyStart + key.length, entry.valueStart);
    return head + written + (keepsTail ? text.slice(entry.valueEnd, envText.contentEnd(entry)) : "");
  });
  const text = lines.map((line) => line + pieces[0]?.envText.lineEnd).join("");
  if (new EnvText("").tryEdit([{ start: 0, end: 0, text }], expected)) return text;
  const culprit = pieces.find(({ envText, entry }) => findMisreading(envText.text, entry));
  const message = "the joined text would be read differently from its parts. Close the open quote first.";
  throw new EnvtreeError("UNSAFE_EDIT", message, { file: culprit?.file, line: culprit?.line });
}
