// The keys of a schema, and what it plainly says of each.
import type {
  Chain,
  ChainStep,
  Expression,
  KeyRule,
  SchemaKey,
  SchemaReader,
} from "../../../integrations/tools/schema-library";
import { libraryOf, SCHEMA_LIBRARIES, stepMeans } from "./vocabulary";

/** A schema that refers to itself ends here. */
const DEEPEST = 24;

export class Reader implements SchemaReader {
  constructor(private readonly depth = 0) {}

  get #inner(): Reader {
    return new Reader(this.depth + 1);
  }

  keysOf(schema: Expression | undefined): SchemaKey[] {
    if (!schema || this.depth > DEEPEST) return [];
    const { alternatives } = schema;
    const last = new Map(alternatives.flatMap((one) => this.#keysOfOne(one)).map((key) => [key.name, key]));
    return alternatives.length > 1 ? [...last.values()].map(asOptional) : [...last.values()];
  }

  #keysOfOne({ chain, items, properties, decoratedProperties }: Expression): SchemaKey[] {
    if (chain) return libraryOf(chain)?.keysOf?.(chain) ?? this.#keysOfChain(chain);
    return [
      ...items.flatMap((item) => this.#inner.keysOf(item)),
      ...decoratedProperties.filter(({ name }) => SCHEMA_LIBRARIES.some((one) => one.decoratedKeys?.test(name))),
      ...properties.flatMap(({ key, value, isConditional }) => {
        if (key) return { ...key, ...new Reader().ruleOf(value) };
        const spread = this.#inner.keysOf(value);
        return isConditional ? spread.map(asOptional) : spread;
      }),
    ];
  }

  #keysOfChain({ steps }: Chain): SchemaKey[] {
    const keys = steps.reduce((before: SchemaKey[], step) => this.#keysAfter(step, before), []);
    // Such a step may change the input before the keys see it, or may catch their failure.
    const isIndirect = steps.some(
      ({ name, args }) =>
        args && (stepMeans(name, "preprocesses") || stepMeans(name, "default") || stepMeans(name, "wraps")),
    );
    return isIndirect ? keys.map((key) => ({ ...key, checks: undefined })) : keys;
  }

  #keysAfter({ name, args = [] }: ChainStep, before: SchemaKey[]): SchemaKey[] {
    const joined = (): SchemaKey[] => [...before, ...args.flatMap((argument) => this.#inner.keysOf(argument))];
    if (stepMeans(name, "joins")) return joined();
    if (stepMeans(name, "alternatives")) return joined().map(asOptional);
    if (!stepMeans(name, "picks") && !stepMeans(name, "omits") && !stepMeans(name, "partial")) return before;
    // It is either a method, `schema.pick(mask)`, or a function, `pick(schema, mask)`.
    const [keys, mask] = before.length ? [before, args[0]] : [this.#inner.keysOf(args[0]), args[1]];
    const chosen = new Set(
      mask && [...mask.properties.map(({ key }) => key?.name), ...mask.items.map(({ text }) => text)],
    );
    if (stepMeans(name, "partial"))
      return keys.map((key) => (!mask || chosen.has(key.name) ? { ...key, required: false } : key));
    return keys.filter((key) => chosen.has(key.name) === stepMeans(name, "picks"));
  }

  ruleOf(schema: Expression | undefined): KeyRule {
    const chain = schema?.chain;
    if (!chain || this.depth > DEEPEST) return {};
    const library = libraryOf(chain);
    if (library?.ruleOf) return library.ruleOf(chain);
    const type = chain.steps.slice(0, chain.steps.findIndex(({ args }) => args) + 1).map(({ name }) => name);
    let rule: KeyRule = { required: library?.requiredTypes?.test(type.join(".")) ?? false };
    for (const [index, { name, args = [] }] of chain.steps.filter(({ args }) => args).entries()) {
      // The first call may wrap a schema, as in `optional(schema, 80)`. A later one is a method: `schema.default(80)`.
      const [before, argument] = index ? [rule, args[0]] : [undefined, args[1]];
      const base = (): KeyRule => before ?? this.#inner.ruleOf(args[0]);
      if (stepMeans(name, "default") || (stepMeans(name, "optional") && !index && argument)) {
        rule = { ...base(), required: false, hasDefault: true, default: argument?.text };
      } else if (stepMeans(name, "optional")) rule = { ...base(), required: false };
      else if (stepMeans(name, "required")) rule = { ...rule, required: !rule.hasDefault };
      else if (stepMeans(name, "description")) rule = { ...rule, description: args[0]?.text };
      else if (stepMeans(name, "alternatives"))
        rule = { ...rule, required: rule.required && this.#inner.ruleOf(args[0]).required };
      // Its function may supply a value, so the key is never plainly required.
      else if (stepMeans(name, "preprocesses")) rule = { ...this.#inner.ruleOf(args[1]), required: false };
      else if (stepMeans(name, "wraps")) rule = base();
    }
    return { ...rule, checks: library?.checksOf?.(chain) };
  }
}

/** For a key whose rule applies only sometimes. */
export function asOptional(key: SchemaKey): SchemaKey {
  return { ...key, required: false, checks: undefined };
}
