import type { ChainStep, Expression, SchemaKey } from "../schema-library";
import type { Tool } from "../tool";
import { NOT_BLANK, PORT, URL_CHECK } from "./value-checks";

export const effect: Tool = {
  name: "Effect",
  packages: ["effect"],
  source: {
    schemaCalls: [
      {
        calls: ["effect#Config.*", "effect/Config#*", "effect#pipe", "effect/Function#pipe"],
        isCalleeFirst: true,
        returnsSchema: true,
        mayHaveNoKeys: () => true,
        schema: keysOfCall,
      },
    ],
    sign: /\bConfig\b[^;]{0,2000}?\bfrom\s*["']effect["']|["']effect\/Config["']/,
  },
};

/** These take the name first. Effect 4 writes them with a capital. */
const NAMED =
  /^(?:string|nonEmptyString|number|finite|integer|int|boolean|port|url|date|duration|byteSize|logLevel|secret|redacted)$/i;
/** These take it after a schema or a list of values. */
const NAMED_SECOND = /^(?:schema|array|chunk|hashSet|Literals?|Array|Record)$/;
/** These leave a key's rule as it is. */
const KEEPS_RULE = /^(?:all|unwrap|zip|zipWith|map|mapAttempt|mapOrFail|validate|redacted|branded|pipe)$/;
const CHECKS = new Map([
  ["nonemptystring", NOT_BLANK],
  ["port", PORT],
  ["url", URL_CHECK],
]);
/** Stops the recursion where a description refers to itself. */
const MAX_DEPTH = 12;

/** A name that is not in capitals belongs to some other source of settings than the environment. */
function keysOfCall([callee, ...args]: Expression[]): SchemaKey[] {
  const steps = callee?.chain?.steps ?? [];
  const { name = "default", args: earlier } = steps.at(-1) ?? {};
  // The values of `Config.literal("a", "b")("NAME")` are no names.
  if (name === "literal" && !earlier) return [];
  return keysOfSteps([...steps.slice(0, -1), { name, args }], 0).filter((key) => !/[a-z]/.test(key.name));
}

function keysOf(config: Expression, depth: number): SchemaKey[] {
  if (depth > MAX_DEPTH) return [];
  const { chain, items, properties } = config;
  if (chain) return /^effect\b/.test(chain.module) ? keysOfSteps(chain.steps, depth + 1) : [];
  return [...items, ...properties.map(({ value }) => value)].flatMap((part) => keysOf(part, depth + 1));
}

function keysOfSteps(steps: ChainStep[], depth: number): SchemaKey[] {
  return steps.reduce((keys: SchemaKey[], step) => (step.args ? keysAfter(step, keys, depth) : keys), []);
}

/** A combinator takes the description that it changes from the `pipe` that it stands in, or as its first argument. */
function keysAfter({ name, args = [] }: ChainStep, piped: SchemaKey[], depth: number): SchemaKey[] {
  const { text, place } = args[NAMED_SECOND.test(name) ? 1 : 0] ?? {};
  if (text && place && (NAMED.test(name) || NAMED_SECOND.test(name) || name === "literal")) {
    const check = CHECKS.get(name.toLowerCase());
    // Effect 4 takes a blank for no value.
    return [
      { name: text, place, required: true, blankIsUnset: /^[A-Z]|^schema$/.test(name), checks: check && [check] },
    ];
  }
  const [first] = args;
  const keys = piped.length || !first ? piped : keysOf(first, depth);
  const rest = piped.length ? args : args.slice(1);
  if (name === "pipe") {
    const combinators = rest.map(
      ({ chain }) => (/^effect\b/.test(chain?.module ?? "") && chain?.steps.at(-1)) || { name: "" },
    );
    return combinators.reduce(
      (before: SchemaKey[], step) => (before.length ? keysAfter(step, before, depth) : before),
      keys,
    );
  }
  const value = rest[0]?.text;
  if (name === "nested" && value)
    return keys.map((key) => ({
      ...key,
      name: `${value}_${key.name}`,
      formerNames: [key.name, ...(key.formerNames ?? [])],
    }));
  if (name === "withDefault") return keys.map((key) => ({ ...key, required: false, hasDefault: true, default: value }));
  if (name === "withDescription") return keys.map((key) => ({ ...key, description: value }));
  if (name === "option") return keys.map((key) => ({ ...key, required: false }));
  return KEEPS_RULE.test(name) ? keys : keys.map((key) => ({ ...key, required: false, checks: undefined }));
}
