// Reads another program's arguments, far enough to find its subcommand and the values of a few flags.

export class CommandLine {
  readonly operands: string[] = [];
  /** The words that were not read: those after `--`, or from the operand at which reading stopped. */
  readonly rest: string[] = [];
  /** `next` is the operand after a flag that is not known to take one. */
  readonly #flags: { name: string; value?: string; next?: number }[] = [];

  /**
   * `valueFlags` lists the flags that take a value, with spaces between them. The value may be left out before another flag.
   * Any other flag is a switch, or has its value after `=`.
   * With `stopsAtOperand`, the first operand starts `rest`, as in a program that starts another.
   */
  constructor(words: string[], valueFlags = "", stopsAtOperand = false) {
    const takesValue = valueFlags.split(" ");
    for (let at = 0; at < words.length; at++) {
      const word = words[at] ?? "";
      const [, name, attached] = /^(--?[^-=][^=]*)(?:=(.*))?$/s.exec(word) ?? [];
      if (word === "--" || (!name && stopsAtOperand)) {
        this.rest = words.slice(at + Number(word === "--"));
        break;
      }
      const isValueNext = attached === undefined && words[at + 1]?.startsWith("-") === false;
      if (!name) this.operands.push(word);
      else if (takesValue.includes(name)) this.#flags.push({ name, value: isValueNext ? words[++at] : attached });
      else if (takesValue.includes(word.slice(0, 2)))
        this.#flags.push({ name: word.slice(0, 2), value: word.slice(2) });
      else this.#flags.push(isValueNext ? { name, next: this.operands.length } : { name, value: attached });
    }
  }

  /** The first operand. One that follows a flag and is no known subcommand is taken for that flag's value. */
  subcommand(known: string[]): string | undefined {
    return this.operands.find((word, at) => known.includes(word) || !this.#flags.some(({ next }) => next === at));
  }

  /**
   * The first flag that is not among these switches and stands before an operand, which may so be its value.
   * Only the first `operandsUsed` operands count.
   */
  ambiguousFlag(switches: string, operandsUsed = Infinity): string | undefined {
    const known = switches.split(" ");
    const isSwitch = (name: string): boolean =>
      known.includes(name) ||
      /^--no-|^-\d+$/.test(name) ||
      [...name.slice(1)].every((letter) => known.includes(`-${letter}`));
    return this.#flags.find(({ name, next }) => next !== undefined && next < operandsUsed && !isSwitch(name))?.name;
  }

  /** Whether one of these flags is given, and is not switched off with `false`. */
  has(names: string): boolean {
    return this.#named(names).some(({ value }) => value !== "false");
  }

  values(names: string): string[] {
    return this.#named(names).flatMap(({ value }) => value ?? []);
  }

  /** The last value of one of these flags. */
  value(names: string): string | undefined {
    return this.values(names).at(-1);
  }

  #named(names: string): { value?: string }[] {
    const wanted = names.split(" ");
    return this.#flags.filter(({ name }) => wanted.includes(name));
  }
}

/** A program's name without its directory, its version as in `vite@7`, or an ending such as `.cmd`. */
export function programName(word: string): string {
  return (word.split(/[\\/]/).at(-1) ?? "").replace(/(?<=.)@.*|\.(?:cmd|exe|bat|ps1)$/i, "");
}
