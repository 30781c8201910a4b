// Casts a value and holds it against its key's annotations. `envtree types --module` copies this file's text, so it
// imports nothing, and compiles under any strict tsconfig with only the ES2015 library. Any edit below this paragraph,
// even a rename, makes every generated module stale for `types --check`.

export type TypeName = "string" | "int" | "number" | "boolean" | "port" | "url" | "email" | "list" | "json";

/** `name` is as `@type=` spells it. Only an enum has `choices`. */
export type ValueType = { name: TypeName; choices?: undefined } | { name: string; choices: string[] };

export interface Condition {
  key: string;
  /** Without one, any value but the empty one meets the condition. */
  value?: string;
}

export interface ValueRules {
  required?: true | Condition;
  optional?: true;
  default?: string;
  type?: ValueType;
  min?: number;
  max?: number;
  length?: number;
  pattern?: RegExp;
}

interface Fault {
  code: "MISSING_KEY" | "EMPTY_VALUE" | "INVALID_VALUE";
  /** The annotation that is broken. */
  rule: string | undefined;
  /** What follows the key in a message. It says nothing of the value. */
  words: string;
}

/** Undefined for a step that throws. */
export function attempt(step: () => unknown): unknown {
  try {
    return step();
  } catch {
    return undefined;
  }
}

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

function isUrl(text: string): boolean {
  const host = globalThis as unknown as { URL: new (text: string) => unknown };
  const parses = (address: string): boolean => attempt(() => new host.URL(address)) !== undefined;
  // `localhost:3000` would parse, with `localhost` as its scheme.
  if (/^[\w.-]+:\d+(?:\/|$)|\s/.test(text)) return false;
  if (parses(text)) return true;
  // A database's address may list several hosts, or none for a socket.
  const parts = /^((?!https?:)[a-z][a-z\d+.-]*:\/\/(?:[^/?#]*@)?)([^/?#]*)(.*)$/i.exec(text);
  return (
    parts !== null && (parts[2] ?? "").split(",").every((name) => parses(parts[1] + (name || "socket") + parts[3]))
  );
}

/** Each `cast` gives undefined for a text that is not of its type. */
export const TYPES: Record<TypeName, { expects: string; cast(text: string): unknown }> = {
  string: { expects: "a string", cast: (text) => text },
  int: {
    expects: "a whole number",
    cast: (text) => (INTEGER.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : undefined),
  },
  number: {
    expects: "a number",
    cast: (text) => (DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined),
  },
  boolean: {
    expects: "true, false, 1, 0, yes, no, on or off",
    cast: (text) =>
      /^\s*(?:true|1|yes|on)\s*$/i.test(text) || (/^\s*(?:false|0|no|off)\s*$/i.test(text) ? false : undefined),
  },
  port: {
    expects: "a port from 0 to 65535",
    cast: (text) => (/^\d+$/.test(text) && Number(text) <= 65535 ? Number(text) : undefined),
  },
  url: { expects: "a valid URL with a scheme", cast: (text) => (isUrl(text) ? text : undefined) },
  email: {
    expects: "an email address",
    cast: (text) => (/^[^\s@]+@[^\s@.]+(?:\.[^\s@.]+)+$/.test(text) ? text : undefined),
  },
  list: {
    expects: "a list",
    cast(text) {
      const items = text.split(",").map((item) => item.trim());
      return Object.freeze(items.filter(Boolean));
    },
  },
  json: { expects: "valid JSON", cast: (text) => attempt(() => JSON.parse(text)) },
};

function cast({ type = { name: "string" } }: ValueRules, text: string): unknown {
  return type.choices ? type.choices.find((choice) => choice === text) : TYPES[type.name].cast(text);
}

function expected(type: ValueType, text: string): string {
  if (type.choices) return `one of ${type.choices.join(", ")}`;
  if (type.name === "int" && INTEGER.test(text)) return "small enough for a JavaScript number, or else a string";
  return TYPES[type.name].expects;
}

/** The text that the rules apply to. Where a key may be left out, an empty value leaves it out. */
function textOf(rules: ValueRules, given: string | undefined): string | undefined {
  const saysPresence = rules.required || rules.optional || rules.default !== undefined;
  return given || (saysPresence ? rules.default : given);
}

/** The value that a program gets: what was given or else the default, cast to the key's type. */
export function castValue(rules: ValueRules, given: string | undefined): unknown {
  const text = textOf(rules, given);
  return text === undefined ? undefined : cast(rules, text);
}

/** Limits count a number's size, a list's items and any other value's characters. */
export function brokenRules(rules: ValueRules, text: string): Fault[] {
  const { type, min, max, length, pattern } = rules;
  const fault = (rule: string, words: string): Fault => ({ code: "INVALID_VALUE", rule, words });
  const value = cast(rules, text);
  if (type && value === undefined) return [fault(`@type=${type.name}`, `must be ${expected(type, text)}`)];
  const faults: Fault[] = [];
  if (min !== undefined || max !== undefined || length !== undefined) {
    const count = Array.isArray(value) ? value.length : Array.from(text).length;
    const unit = Array.isArray(value) ? "items" : "characters";
    const size = typeof value === "number" ? value : count;
    const demand = (limit: string): string =>
      typeof value === "number" ? `must be ${limit}` : `must have ${limit} ${unit}`;
    if (min !== undefined && size < min) faults.push(fault(`@min=${min}`, demand(`at least ${min}`)));
    if (max !== undefined && size > max) faults.push(fault(`@max=${max}`, demand(`at most ${max}`)));
    if (length !== undefined && count !== length)
      faults.push(fault(`@length=${length}`, `must have ${length} ${unit}`));
  }
  if (pattern && !pattern.test(text)) faults.push(fault(`@pattern=${pattern.source}`, "must match its pattern"));
  return faults;
}

export function describeCondition({ key, value }: Condition): string {
  return `if ${key}${value === undefined ? "" : `=${value}`}`;
}

/** `rules` and `given` are those of the key that the condition names. */
export function meets({ value }: Condition, rules: ValueRules, given: string | undefined): boolean {
  const text = textOf(rules, given);
  if (value === undefined || !text) return value === undefined ? Boolean(text) : value === "";
  // Casting both makes `if DEBUG=true` hold for DEBUG=1 too.
  return text === value || (cast(rules, text) !== undefined && cast(rules, text) === cast(rules, value));
}

export function faultsOf(
  rules: ValueRules,
  given: string | undefined,
  isMet: (condition: Condition) => boolean,
): Fault[] {
  const { required, optional } = rules;
  const text = textOf(rules, given);
  // A default that breaks its own rules is the contract's fault, and is reported there.
  if (text !== undefined) return text && !given ? [] : brokenRules(rules, text);
  if (typeof required === "object" ? !isMet(required) : optional) return [];
  const rule = typeof required === "object" ? `@required(${describeCondition(required)})` : required && "@required";
  return [
    given === undefined
      ? { code: "MISSING_KEY", rule, words: "is not set" }
      : { code: "EMPTY_VALUE", rule, words: "is empty" },
  ];
}

export function messageOf(subject: string, { words, rule }: Fault): string {
  return `${subject} ${words}${rule ? ` (${rule})` : ""}.`;
}
