// The checks that schema libraries have in common. Each is as lenient as the most lenient library's.
import type { ChainStep, Expression, ValueCheck } from "../schema-library";

export const check = (expected: string, accepts: (value: string) => boolean): ValueCheck => ({ expected, accepts });

export const NOT_BLANK = check("not blank", (value) => value !== "");
export const URL_CHECK = check("a URL", (value) => URL.canParse(value.trim()));
export const EMAIL = check("an email address", (value) => value.includes("@"));
export const UUID = check("a UUID", (value) => /^[\da-f-]{36}$/i.test(value));
/** As `Number` reads it, for which a blank is 0. */
export const NUMBER_OR_BLANK = check("a number", (value) => !Number.isNaN(Number(value)));
export const NUMBER = check("a number", (value) => value !== "" && NUMBER_OR_BLANK.accepts(value));
/** As `parseFloat` reads it, which ignores what follows the number. */
export const STARTS_WITH_NUMBER = check("a number", (value) => !Number.isNaN(Number.parseFloat(value)));
export const INTEGER = check("a whole number", (value) => Number.isInteger(Number(value)));
export const PORT = check("a port", (value) => NUMBER.accepts(value) && Number(value) >= 0 && Number(value) <= 65535);

export const amongWords = (words: string[]): ValueCheck =>
  check(`one of ${words.join(", ")}`, (value) => words.includes(value.trim().toLowerCase()));

/** What a step's arguments make of it. Nothing is checked if they are not known. */
type CheckMaker = (args: Expression[]) => ValueCheck | undefined;

export function oneOf(choices: Expression[] | undefined): ValueCheck | undefined {
  const texts = choices?.flatMap(({ text }) => text ?? []) ?? [];
  if (!texts.length || texts.length !== choices?.length) return undefined;
  // A single value that is allowed may be a secret.
  const expected =
    texts.length > 1
      ? `one of ${texts.map((text) => JSON.stringify(text)).join(", ")}`
      : "the one value that is allowed";
  return check(expected, (value) => texts.includes(value));
}

function withNumber(make: (limit: number) => ValueCheck): CheckMaker {
  return ([limit]) => (limit?.text && NUMBER.accepts(limit.text) ? make(Number(limit.text)) : undefined);
}

export const atLeastLong = (least: number): ValueCheck =>
  least === 1 ? NOT_BLANK : check(`at least ${least} characters long`, (value) => value.length >= least);

export const minLength = withNumber(atLeastLong);
export const maxLength = withNumber((most) =>
  check(`at most ${most} characters long`, (value) => [...value].length <= most),
);
export const exactLength = withNumber((length) =>
  check(`${length} characters long`, (value) => value.length === length || [...value].length === length),
);
export const minimum = withNumber((least) => check(`at least ${least}`, (value) => Number(value) >= least));
export const maximum = withNumber((most) => check(`at most ${most}`, (value) => Number(value) <= most));
export const startsWith: CheckMaker = ([start]) => {
  const text = start?.text?.trimStart();
  return text
    ? check(`a text that starts with ${JSON.stringify(text)}`, (value) => value.trimStart().startsWith(text))
    : undefined;
};

export interface StepChecks {
  checks: Record<string, ValueCheck | CheckMaker>;
  /** The steps that leave the value as it is, and let nothing through that was refused. Spaces separate them. */
  neutral: string;
  /** The steps that change the value, so that later checks are not about the variable. */
  transforming?: string;
}

/** Undefined if a step is not in the table, as it may let any value through. */
export function checksOfSteps(
  steps: ChainStep[],
  { checks, neutral, transforming = "" }: StepChecks,
): ValueCheck[] | undefined {
  const found: ValueCheck[] = [];
  let isChanged = false;
  for (const { name, args = [] } of steps) {
    const known = Object.hasOwn(checks, name) ? checks[name] : undefined;
    const made = typeof known === "function" ? known(args) : known;
    if (made && !isChanged) found.push(made);
    if (transforming.split(" ").includes(name)) isChanged = true;
    else if (!known && !neutral.split(" ").includes(name)) return undefined;
  }
  return found;
}

/** A chain's steps from its first call on. */
export function callsOf(steps: ChainStep[]): ChainStep[] {
  const first = steps.findIndex(({ args }) => args);
  return first < 0 ? [] : steps.slice(first);
}
