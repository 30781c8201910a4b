import type { Evaluation } from "../../core/resolve/evaluate";
import { resolveSettings, type Settings } from "../../core/resolve/options/settings";
import { invalidOption } from "../../core/resolve/options/table";
import type { Options } from "../../core/resolve/options/types";
import { resolveAndReport } from "../../core/resolve/resolve";
import { evaluateWithSecrets } from "../../core/resolve/with-secrets";
import { EnvtreeError, withPlace } from "../../core/support/errors";
import { say } from "../../core/support/stderr";
import { enforcedContractOf, type Field } from "./contract";
import { type BaseProblem, failure, problem } from "./problem";
import { type OutputOf, runValidator, type Validator } from "./standard-schema";
import { decryptionProblem, effectiveValue, placeOfValue, validate } from "./validate";
import { castValue } from "./value-rules";

declare global {
  /** The contract's keys and types. `envtree types` fills it in. */
  interface EnvtreeEnv {}
}

/** A Standard Schema validator for each key, such as `{ PORT: z.coerce.number() }`. */
export type Shape = Readonly<Record<string, Validator>>;

/** The options of `typedEnv`: those of a load, and two that name the keys of the result. */
export interface TypedEnvOptions<Prefix extends string = string, Camel extends boolean = boolean> extends Options {
  /** Reads the keys that start with this, and gives them without it. Default: every key, as it is. */
  prefix?: Prefix;
  /** Gives `DB_PORT` as `dbPort`. Default: false. */
  camelCase?: Camel;
}

type JoinWords<Key extends string> = Key extends `${infer First}_${infer Rest}`
  ? `${First}${Capitalize<JoinWords<Rest>>}`
  : Key;
type Named<Key, Camel> = Key extends string ? (Camel extends true ? JoinWords<Lowercase<Key>> : Key) : never;
type InGroup<Key, Prefix extends string> = Key extends `${Prefix}${infer Rest}` ? Rest : never;

/** What `typedEnv` returns for a shape: the output of each validator. */
export type ShapeEnv<Given extends Shape, Camel = false> = {
  readonly [Key in keyof Given as Named<Key, Camel>]: OutputOf<Given[Key]>;
};

/** What `typedEnv` returns for the contract. Its values are `unknown` until `envtree types` has run. */
export type ContractEnv<Prefix extends string = "", Camel = false> = keyof EnvtreeEnv extends never
  ? Readonly<Record<string, unknown>>
  : { readonly [Key in keyof EnvtreeEnv as Named<InGroup<Key, Prefix>, Camel>]: EnvtreeEnv[Key] };

interface Reading {
  values: [name: string, value: unknown][];
  /** The lenient keys that are set and valid. */
  extras: [name: string, value: unknown][];
  problems: BaseProblem[];
}

/**
 * The environment, validated and cast by the annotations of the example files. It resolves the files itself, writes
 * nothing to `process.env`, and returns a frozen object.
 *
 * @throws `INVALID_ENV`, with every failure in `problems`, or `INVALID_CONTRACT` if the example is missing or faulty.
 * @example
 * const env = typedEnv();
 * server.listen(env.PORT); // a number, given `@type=port`
 */
export function typedEnv<Prefix extends string = "", Camel extends boolean = false>(
  shape?: undefined,
  options?: TypedEnvOptions<Prefix, Camel>,
): ContractEnv<Prefix, Camel>;
/**
 * The environment, validated and cast by a synchronous Standard Schema validator for each key. No example is read.
 *
 * @throws `INVALID_ENV`, with every failure in `problems`.
 * @example
 * const db = typedEnv({ PORT: z.coerce.number() }, { prefix: "DB_" }); // db.PORT is DB_PORT
 */
export function typedEnv<Given extends Shape, Camel extends boolean = false>(
  shape: Given,
  options?: TypedEnvOptions<string, Camel>,
): ShapeEnv<Given, Camel>;
export function typedEnv(shape?: Shape, { prefix = "", camelCase, ...options }: TypedEnvOptions = {}): object {
  if (typeof prefix !== "string") throw invalidOption("prefix", "a string");
  const settings = resolveSettings(options);
  const evaluation = resolveAndReport(
    settings,
    evaluateWithSecrets(settings, { isNeeded: readsKey(shape, prefix, settings) }),
  );
  const { values, extras, problems } = shape ? readShape(shape, prefix, evaluation) : readContract(prefix, evaluation);
  if (problems.length) throw failure("INVALID_ENV", problems);
  const named = new Map<string, unknown>();
  const nameOf = (key: string): string =>
    camelCase ? key.toLowerCase().replace(/_+(.?)/g, (_, first: string) => first.toUpperCase()) : key;
  for (const [key, value] of values) {
    const name = nameOf(key);
    if (named.has(name))
      throw new EnvtreeError("INVALID_OPTION", `"camelCase" gives two keys the name ${name}. Rename one.`);
    named.set(name, value);
  }
  for (const [key, value] of extras) if (!named.has(nameOf(key))) named.set(nameOf(key), value);
  return Object.freeze(Object.fromEntries(named));
}

/** Which keys the result is made of, so that no other is fetched from a secret store. */
function readsKey(shape: Shape | undefined, prefix: string, settings: Settings): (key: string) => boolean {
  if (shape) return (key) => key.startsWith(prefix) && (key in shape || key.slice(prefix.length) in shape);
  let fields: Field[] | undefined;
  return (key) => {
    fields ??= [...enforcedContractOf(settings).fields.values()].filter((field) => field.key.startsWith(prefix));
    return fields.some(
      ({ key: own, required }) => own === key || (typeof required === "object" && required.key === key),
    );
  };
}

function readContract(prefix: string, evaluation: Evaluation): Reading {
  const contract = enforcedContractOf(evaluation.settings);
  const fields = [...contract.fields.values()].filter(({ key }) => key.startsWith(prefix));
  const read = (field: Field): [string, unknown] => [
    field.key.slice(prefix.length),
    castValue(field, effectiveValue(evaluation, field.key)),
  ];
  const enforced = fields.filter(({ lenient }) => !lenient);
  const extras = fields.filter((field) => {
    if (!field.lenient || decryptionProblem(evaluation, field.key)) return false;
    const [broken] = validate([field], contract, evaluation);
    if (broken) say(withPlace(broken, `${broken.message} typedEnv leaves it out.`));
    return !broken;
  });
  return {
    values: enforced.map(read),
    extras: extras.map(read).filter(([, value]) => value !== undefined),
    problems: [
      ...enforced.flatMap(({ key }) => decryptionProblem(evaluation, key) ?? []),
      ...validate(enforced, contract, evaluation),
    ],
  };
}

function readShape(shape: Shape, prefix: string, evaluation: Evaluation): Reading {
  const reading: Reading = { values: [], extras: [], problems: [] };
  for (const [name, validator] of Object.entries(shape)) {
    const key = name.startsWith(prefix) ? name : prefix + name;
    const text = effectiveValue(evaluation, key);
    const { value, issues } = runValidator(validator, name, text);
    const { subject, place } = placeOfValue(evaluation, key);
    const undecrypted = decryptionProblem(evaluation, key);
    if (undecrypted) reading.problems.push(undecrypted);
    else if (!issues) reading.values.push([name, value]);
    else if (text === undefined) reading.problems.push(problem("MISSING_KEY", whyUnset(key, evaluation), { key }));
    else reading.problems.push(problem("INVALID_VALUE", `${subject}: ${issues.join("; ")}`, place));
  }
  return reading;
}

function whyUnset(key: string, { withheld }: Evaluation): string {
  return withheld.has(key)
    ? `${key} is not set, as the option "scoped" withholds it. Declare it in the package's example.`
    : `${key} is not set.`;
}
