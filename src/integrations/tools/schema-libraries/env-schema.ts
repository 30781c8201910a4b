import type { Chain, Expression, KeyRule, SchemaKey } from "../schema-library";
import type { Tool } from "../tool";
import { callsOf, check, minLength, NUMBER, oneOf } from "./value-checks";

export const envSchema: Tool = {
  name: "env-schema",
  packages: ["env-schema", "@fastify/env"],
  source: {
    schemaCalls: [
      { calls: ["env-schema#default", "env-schema#envSchema"], schema: keysOf },
      {
        calls: ["@fastify/env#default", "@fastify/env#fastifyEnv"],
        schema: keysOf,
        plugin: { optionsExport: "autoConfig" },
      },
    ],
  },
};

const TYPES = new Map([
  ["number", NUMBER],
  ["integer", NUMBER],
  ["boolean", check("true or false", (value) => value === "true" || value === "false")],
]);

/** The schema is JSON Schema, written out or built with TypeBox or fluent-json-schema. */
function keysOf([options]: Expression[]): SchemaKey[] {
  if (!options) return [];
  const schema = options.property("schema");
  const keys = schema.chain ? keysOfBuilder(schema.chain) : keysOfJson(schema);
  // With these options a value may come from elsewhere, or be changed first.
  const isIndirect = options.properties.some(
    ({ key }) => !key || ["data", "ajv", "expandEnv", "env"].includes(key.name),
  );
  return isIndirect ? keys.map((key) => ({ ...key, checks: undefined })) : keys;
}

function keysOfJson(schema: Expression): SchemaKey[] {
  const required = schema.property("required").items.map(({ text }) => text);
  return schema.property("properties").properties.flatMap(({ key, value }) => {
    if (!key) return [];
    const type = value.property("type").text ?? "";
    const ofText = [oneOf(value.property("enum").items), minLength([value.property("minLength")])];
    const checks = (type === "string" ? ofText : [TYPES.get(type)]).flatMap((one) => one ?? []);
    return { ...key, ...ruleOf(value, required.includes(key.name)), checks };
  });
}

function ruleOf(keywords: Expression | undefined, isRequired: boolean): KeyRule {
  const hasDefault = keywords?.properties.some(({ key }) => key?.name === "default");
  const [fallback, description] = ["default", "description"].map((name) => keywords?.property(name).text);
  return { required: isRequired && !hasDefault, hasDefault, default: fallback, description };
}

function keysOfBuilder({ steps }: Chain): SchemaKey[] {
  const listed = steps
    .flatMap(({ name, args }) => (name === "required" ? (args?.[0]?.items ?? []) : []))
    .map(({ text }) => text);
  return steps.flatMap(({ name, args: [first, second] = [] }): SchemaKey[] => {
    if (name === "Object")
      return first?.properties.flatMap(({ key, value }) => (key ? { ...key, ...typeBoxRule(value) } : [])) ?? [];
    if (name !== "prop" || !first?.text || !first.place) return [];
    const calls = callsOf(second?.chain?.steps ?? []);
    const fallback = calls.find((step) => step.name === "default");
    const required = !fallback && (listed.includes(first.text) || calls.some((step) => step.name === "required"));
    return [
      {
        name: first.text,
        place: first.place,
        required,
        hasDefault: Boolean(fallback),
        default: fallback?.args?.[0]?.text,
      },
    ];
  });
}

function typeBoxRule(schema: Expression): KeyRule {
  const callOf = (one: Expression | undefined) => callsOf(one?.chain?.steps ?? [])[0];
  const outer = callOf(schema);
  const isOptional = outer?.name === "Optional";
  const call = isOptional ? callOf(outer.args?.[0]) : outer;
  return call ? ruleOf(call.args?.at(-1), !isOptional) : {};
}
