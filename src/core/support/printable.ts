// What may be printed. The tokenizer records here each key that is probably a pasted secret, and everything that prints
// a message or a report passes its text through `conceal`. So no message has to remember to mask a name.
import { processWide } from "./memo";

export const MASK = "********";

/** A shorter name could be in a message by chance, and tells next to nothing of a secret. */
const SHORTEST_HIDDEN = 8;

interface HiddenNames {
  /** By their first characters, so that a text is searched in one pass however many there are. */
  byStart: Map<string, Set<string>>;
  areRevealed: boolean;
}

// Each entry bundles its own copy of this file, and a name that one of them read may be printed by another.
function hiddenNames(): HiddenNames {
  return processWide("hiddenNames", () => ({ byStart: new Map(), areRevealed: false }));
}

/** Keeps a name out of all that this process prints from now on. */
export function hideName(name: string): void {
  if (name.length < SHORTEST_HIDDEN) return;
  // A slice of a file's text would keep the whole text in memory.
  const copy = Buffer.from(name).toString();
  const { byStart } = hiddenNames();
  const start = copy.slice(0, SHORTEST_HIDDEN);
  byStart.set(start, (byStart.get(start) ?? new Set<string>()).add(copy));
}

/** For `--reveal`, by which the user asks to see secrets. */
export function revealNames(): void {
  hiddenNames().areRevealed = true;
}

/** The text with each hidden name masked. Data that a user asked for, such as a value or a file, must not pass through here. */
export function conceal(text: string): string {
  const hidden = hiddenNames();
  if (!hidden.byStart.size || hidden.areRevealed) return text;
  let concealed = "";
  let copiedTo = 0;
  for (let at = 0; at + SHORTEST_HIDDEN <= text.length; at++) {
    for (const name of hidden.byStart.get(text.slice(at, at + SHORTEST_HIDDEN)) ?? []) {
      if (!text.startsWith(name, at)) continue;
      if (at >= copiedTo) concealed += text.slice(copiedTo, at) + MASK;
      copiedTo = Math.max(copiedTo, at + name.length);
    }
  }
  return concealed + text.slice(copiedTo);
}

/** Text from a file, on one line and unable to steer the terminal. */
export function printable(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
  return conceal(text).replace(/[\0-\x1f\x7f-\x9f\u2028\u2029]/g, (character) =>
    character === "\n" ? "\\n" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
