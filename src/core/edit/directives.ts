// The settings that `!LDL-COMPILER START={json}` can give to the lines after it.
import { EnvtreeError } from "../support/errors";
import { isRecord } from "../support/values";
import type { Line } from "./lines";

/** What `!LDL-COMPILER START={json}` can set for the lines after it. */
export interface BuiltInDirectives {
  /** Drops the lines. Default: false. */
  IGNORE: boolean;
  /** Drops blank lines. Default: false. */
  SKIP_EMPTY: boolean;
  /** False drops comments. Default: true. */
  COMMENTS: boolean;
  /** Changes the case of the keys, and of the references to them. Default: null, which leaves it. */
  VAR_NAME_CASE: "UPPER" | "LOWER" | null;
  /** Which definition of a repeated key stays. Default: `"throw"`. */
  ONDUPLICATEVAR: "throw" | "first" | "last";
  /** What happens to a line that is no assignment. Default: `"throw"`. */
  ONUNKNOWNLINE: "throw" | "discard";
}

/** By name, in upper case. Those that are not built in belong to the caller's functions. */
export type Directives = BuiltInDirectives & Record<string, unknown>;

/**
 * A directive of your own. It gets each line while the directive is set, with the value that it was set to.
 * It returns the text to use in place of the line, null to drop the line, or nothing to keep it.
 *
 * @example
 * const PREFIX = (line, prefix) => (line.type === "variable" ? prefix + line.raw : undefined);
 */
export type DirectiveFunction = (line: Line, setting: unknown) => string | null | undefined;

/** The first choice is the default. */
const CHOICES: { [Name in keyof BuiltInDirectives]: BuiltInDirectives[Name][] } = {
  IGNORE: [false, true],
  SKIP_EMPTY: [false, true],
  COMMENTS: [true, false],
  VAR_NAME_CASE: [null, "UPPER", "LOWER"],
  ONDUPLICATEVAR: ["throw", "first", "last"],
  ONUNKNOWNLINE: ["throw", "discard"],
};

export class DirectiveReader {
  readonly functions = new Map<string, DirectiveFunction>();
  readonly defaults: Directives;

  constructor(defaults: object, functions: Readonly<Record<string, DirectiveFunction>>) {
    for (const [name, handler] of Object.entries(functions)) {
      if (typeof handler !== "function" || Object.hasOwn(CHOICES, canonical(name))) {
        throw new EnvtreeError(
          "INVALID_OPTION",
          `the directive "${name}" must be a function, under a name of its own.`,
        );
      }
      this.functions.set(canonical(name), handler);
    }
    const builtIn = Object.fromEntries(Object.entries(CHOICES).map(([name, [first]]) => [name, first]));
    this.defaults = { ...builtIn, ...this.#check(defaults) } as Directives;
  }

  /** The directives in force after a line that holds `text` behind its mark. */
  read(text: string, line: number): Directives {
    if (text.toUpperCase() === "STOP") return this.defaults;
    let given: unknown;
    try {
      given = JSON.parse(/^START\s*=(.*)$/is.exec(text)?.[1] ?? "");
    } catch {
      // The check below refuses it. The parser's own message would quote the line.
    }
    return { ...this.defaults, ...this.#check(given, line) };
  }

  #check(given: unknown, line?: number): Record<string, unknown> {
    const invalid = (message: string): EnvtreeError => new EnvtreeError("INVALID_DIRECTIVE", message, { line });
    if (!isRecord(given)) {
      throw invalid('a directive must be STOP, or START= and a JSON object such as {"COMMENTS":false}.');
    }
    const checked = Object.entries(given).map(([spelled, value]): [string, unknown] => {
      const name = canonical(spelled);
      if (this.functions.has(name)) return [name, value];
      if (!Object.hasOwn(CHOICES, name)) {
        const known = [...Object.keys(CHOICES), ...this.functions.keys()].join(", ");
        throw invalid(`there is no directive ${JSON.stringify(spelled)}. The directives: ${known}.`);
      }
      const choices: unknown[] = CHOICES[name as keyof BuiltInDirectives];
      const spelling = typeof value === "object" ? JSON.stringify(value) : String(value);
      const choice = choices.find((choice) => String(choice).toLowerCase() === spelling.toLowerCase());
      if (choice === undefined) throw invalid(`${name} must be one of: ${choices.map(String).join(", ")}.`);
      return [name, choice];
    });
    return Object.fromEntries(checked);
  }
}

function canonical(name: string): string {
  const upper = name.toUpperCase();
  return upper === "ONUNKNOWLINE" ? "ONUNKNOWNLINE" : upper;
}
