// A table of flags and a list of words in, values out. A parsing library would cost more start-up than all else.

import { spell } from "../../core/resolve/options/table";
import { EnvtreeError } from "../../core/support/errors";
import { absolutePath } from "../../core/support/paths";
import { didYouMean } from "../../core/support/suggest";
import { toBoolean } from "../../core/support/values";

export interface Flag {
  help: string;
  /** The placeholder of its value, in brackets if that may be left out. Without one, the flag is a switch. */
  value?: string;
  short?: string;
}

/** By name in camel case: `dryRun` is `--dry-run`. Every switch also has a `--no-` form. */
export type Flags = Record<string, Flag>;

export function usageError(message: string): EnvtreeError {
  return new EnvtreeError("USAGE", message);
}

export function flagName(name: string): string {
  return `--${spell(name, "-")}`;
}

/** The switches of dotenv-cli and dotenv-mono, after which those take `true` or `false` as a word of its own. */
const OLD_SWITCHES = ["override", "quiet", "expand", "debug"];

export class Arguments {
  readonly operands: string[] = [];
  /** The flags again, each as one word, so that they mean the same wherever they are put. */
  readonly flagWords: string[] = [];
  /** Whether `--` came before the operands. */
  isAfterDashes = false;
  readonly #values = new Map<string, string[]>();
  readonly #spellings = new Set<string>();

  /** With `stopAtOperand`, the first operand and all later words are operands, as they belong to another program. */
  constructor(words: readonly string[], flags: Flags, stopAtOperand = false) {
    const rest = [...words];
    for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
      const isFlag = /^-./.test(word);
      if (word === "--") this.isAfterDashes = true;
      else if (isFlag) this.#readFlag(word, rest, flags, stopAtOperand);
      else this.operands.push(word);
      if (word === "--" || (stopAtOperand && !isFlag)) this.operands.push(...rest.splice(0));
    }
  }

  /** Every value of a flag that may be repeated. */
  all(name: string): string[] {
    return this.#values.get(name) ?? [];
  }

  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  /** Whether a flag was given in this very spelling, such as `-e` and not `--path`. */
  wasTyped(spelling: string): boolean {
    return this.#spellings.has(spelling);
  }

  /** From repeats and from commas. A space separates too, as PowerShell hands `a,b` on as `a b`. */
  list(name: string, separator = /[, ]/): string[] | undefined {
    return this.#values.get(name)?.flatMap((value) => value.split(separator).flatMap((item) => item.trim() || []));
  }

  isOn(name: string): boolean | undefined {
    const text = this.text(name);
    if (text !== undefined && toBoolean(text) === undefined) throw usageError(`${flagName(name)} takes no value.`);
    return toBoolean(text);
  }

  count(name: string): number | undefined {
    const text = this.text(name);
    if (text !== undefined && !/^\d{1,6}$/.test(text)) throw usageError(`${flagName(name)} takes a whole number.`);
    return text === undefined ? undefined : Number(text);
  }

  /** Files count from `--cwd`. `-` stands for stdin or stdout. */
  toPath(given: string): string {
    if (!given) throw usageError("a file's name is empty.");
    return given === "-" ? given : absolutePath(given, absolutePath(this.text("cwd") ?? ""));
  }

  path(name: string): string | undefined {
    const given = this.text(name);
    return given === undefined ? undefined : this.toPath(given);
  }

  /** At most one of these flags may be given. */
  oneOf(...names: string[]): string | undefined {
    const given = names.filter((name) => this.#values.has(name));
    const typed = (name: string): string => flagName(name).replace("--", this.text(name) === "false" ? "--no-" : "--");
    if (given.length > 1) throw usageError(`${given.map(typed).join(" and ")} do not go together.`);
    return given[0];
  }

  #readFlag(word: string, rest: string[], flags: Flags, isBeforeProgram: boolean): void {
    const [, spelled = "", attached] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const names = Object.keys(flags);
    const named = (long: string): string | undefined =>
      names.find((name) => flagName(name) === long || `-${flags[name]?.short}` === long);
    const name = named(spelled);
    const negated = attached === undefined && named(spelled.replace(/^--no-/, "--"));
    this.#spellings.add(spelled);
    if (name) {
      const takesWord = isBeforeProgram && OLD_SWITCHES.includes(name) && this.#isSwitchValue(rest);
      const value = attached ?? (takesWord ? (rest.shift() as string) : valueFor(spelled, flags[name] as Flag, rest));
      this.#add(name, value, `${spelled}=${value}`);
    } else if (negated && (!flags[negated]?.value || negated === "defaults")) {
      this.#add(negated, "false", word);
    } else if (named(spelled.slice(0, 2))) {
      throw usageError(
        `put a space after ${spelled.slice(0, 2)}: a short flag is not joined to another, or to its value.`,
      );
    } else {
      // A word that is not shaped like a flag may be a value.
      const shown = /^(?:--[a-z-]+|-\w)$/.test(spelled) ? ` ${spelled}` : ` that starts ${spelled.slice(0, 2)}`;
      throw usageError(`there is no flag${shown}.${didYouMean(spelled, names.map(flagName))}`);
    }
  }

  /** `true` and `false` are programs too, so the last word is the program, if one is needed. */
  #isSwitchValue([next, ...later]: string[]): boolean {
    return (next === "true" || next === "false") && (later.length > 0 || this.#values.has("print"));
  }

  #add(name: string, value: string, word: string): void {
    this.flagWords.push(word);
    this.#values.set(name, [...this.all(name), value]);
  }
}

function valueFor(spelled: string, { value: placeholder }: Flag, rest: string[]): string {
  if (!placeholder) return "true";
  const hasValue = rest[0] !== undefined && !/^-(?:-|\w$)/.test(rest[0]);
  if (hasValue) return rest.shift() as string;
  if (placeholder.startsWith("[")) return "";
  throw usageError(`${spelled} needs a value: ${spelled} ${placeholder}.`);
}
