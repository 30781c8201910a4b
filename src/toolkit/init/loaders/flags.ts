// Reads a command line as a replaced loader reads it.
import { afterEquals, type Word } from "../../../integrations/commands/words";
import { type LoaderWords, type OldCall, SHELL_VALUE, Untranslatable } from "./loader";

/** Takes the flag's value, which is either after its `=` or the next word. */
export type FlagReader = (call: OldCall, value: FlagValue) => void;

interface FlagValue {
  /** Undefined if the flag has none. */
  optional(): Word | undefined;
  /** A value that is known before the script runs. */
  fixed(): Word;
}

/** Each key lists the spellings of one flag, with spaces between. */
export type FlagTable = Record<string, FlagReader>;

export const addFile: FlagReader = (call, value) => void call.files.push(value.fixed());
export const hasNoEffect: FlagReader = () => {};
export const set =
  (fields: Partial<OldCall>): FlagReader =>
  (call) =>
    void Object.assign(call, fields);

/** Fills `call` from the flags at the start of `words`, and gives the number of words that they take. */
export function readFlags(call: OldCall, words: Word[], table: FlagTable): number {
  let at = 0;
  for (let word = words[at]; word && isFlag(word); word = words[at]) {
    const name = word.text.replace(/=.*/s, "");
    const read = Object.entries(table).find(([spellings]) => spellings.split(" ").includes(name))?.[1];
    if (!read) throw new Untranslatable(`there is no sure translation for ${shownFlag(word)}`);
    at++;
    const next = words[at];
    let given = afterEquals(word);
    const optional = (): Word | undefined => {
      if (!given && next && !next.text.startsWith("-")) given = words[at++];
      return given;
    };
    const fixed = (): Word => {
      const value = optional();
      if (!value?.text) throw new Untranslatable(`${name} has no value`);
      if (value.isDynamic) throw new Untranslatable(`the value of ${name} is known only when the script runs`);
      return value;
    };
    read(call, { optional, fixed });
  }
  return at;
}

/**
 * Reads the flags, and finds where the program begins. `beforeDashes` are its words that stand before any `--`, where the
 * loader still looks for flags: `takes` says which of them it would act on.
 */
export function readUpToProgram(
  call: OldCall,
  words: Word[],
  table: FlagTable,
  takes: (flag: Word) => boolean = () => true,
): { length: number; beforeDashes: Word[]; hasLateDashes: boolean } {
  const at = readFlags(call, words, table);
  const rest = words.slice(at);
  if (!rest.length) throw new Untranslatable("it has no command and no --, so its callers may add flags");
  const dashes = rest.findIndex(({ text }) => text === "--");
  const beforeDashes = dashes === -1 ? rest : rest.slice(0, dashes);
  const taken = beforeDashes.find((word) => isFlag(word) && takes(word));
  if (!taken) return { length: at + Number(dashes === 0), beforeDashes, hasLateDashes: dashes > 0 };
  throw new Untranslatable(`${call.loader.name} takes ${shownFlag(taken)} for its own flag. Put -- before the program`);
}

/** minimist gives every flag the next word, so `dotenv -o node app.js` runs app.js. */
export const minimistSwitch =
  (read: FlagReader): FlagReader =>
  (call, value) => {
    const word = value.optional();
    if (word && word.text !== "true") throw new Untranslatable("a switch takes the next word as its value there");
    read(call, value);
  };

/** For a program named `dotenv` that parses with minimist. `ownFlags` are those that it adds to the common ones. */
export function readMinimistCommand(call: OldCall, words: Word[], ownFlags: FlagTable): LoaderWords {
  if (words[0]?.text === "run") throw new Untranslatable("dotenv run is the command of another tool");
  const { length, beforeDashes, hasLateDashes } = readUpToProgram(call, words, {
    "-e": addFile,
    "-v": addVariable,
    "--override": minimistSwitch(set({ override: true })),
    "--quiet": minimistSwitch(hasNoEffect),
    "--no-expand": set({ expand: false }),
    ...ownFlags,
  });
  // minimist turns 1.0 into 1.
  if (beforeDashes.some(({ text }) => text && !Number.isNaN(+text) && String(+text) !== text)) {
    throw new Untranslatable(`${call.loader.name} respells a number. Put -- before the program`);
  }
  return hasLateDashes
    ? { length: length + beforeDashes.length + 1, displaced: beforeDashes }
    : { length, displaced: [] };
}

const addVariable: FlagReader = (call, value) => {
  const word = value.optional();
  const name = /^(\w+)=./s.exec(word?.text ?? "")?.[1];
  if (!word || !name) throw new Untranslatable("-v has no NAME=VALUE");
  call.variables.push({ raw: word.raw, text: word.isDynamic ? `${name}=${SHELL_VALUE}` : word.text });
};

function isFlag({ text }: Word): boolean {
  return /^-./.test(text) && text !== "--";
}

/** A word that is not shaped like a flag may hold a value. */
function shownFlag({ text }: Word): string {
  return /^(?:--[a-z-]+|-[a-z]{1,2})(?==|$)/i.exec(text)?.[0] ?? text.slice(0, 2);
}
