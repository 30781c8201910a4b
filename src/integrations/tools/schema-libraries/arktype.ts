import type { Chain, Expression, KeyRule, SchemaKey, ValueCheck } from "../schema-library";
import type { Tool } from "../tool";
import { atLeastLong, callsOf, check, EMAIL, NUMBER, URL_CHECK, UUID } from "./value-checks";

export const arktype: Tool = {
  name: "ArkType",
  packages: ["arktype", "arkenv"],
  source: {
    schemaCalls: [
      { calls: ["arktype#type.*assert"], isCalleeFirst: true, schema: 0, input: 1, isGeneral: true },
      { calls: ["arktype#type*"], isCalleeFirst: true, schema: 0, input: 1, isGeneral: true, isSafe: true },
      {
        calls: ["arkenv#default", "arkenv#createEnv"],
        schema: ([definition, options]) =>
          keysOfDefinition(definition).map((key) => (options ? { ...key, checks: undefined } : key)),
      },
    ],
    schemas: { modules: /^ark(?:type|env)$/, keysOf: keysOfChain, ruleOf: ruleOfChain },
  },
};

const KEYWORDS = new Map([
  ["string", []],
  ["string.url", [URL_CHECK]],
  ["string.email", [EMAIL]],
  ["string.uuid", [UUID]],
  ["string.numeric.parse", [NUMBER]],
  ["string.integer.parse", [NUMBER]],
]);

const JOINS = ["type", "and", "merge"];
const NEUTRAL_STEPS = ["onUndeclaredKey", "narrow", "pipe"];
/** Stops the recursion where a definition refers to itself. */
const MAX_DEPTH = 8;

function keysOfChain({ steps }: Chain, depth = 0): SchemaKey[] {
  let keys: SchemaKey[] = [];
  for (const { name, args } of callsOf(steps)) {
    if (JOINS.includes(name) || name === "or") keys.push(...keysOfDefinition(args?.[0], depth + 1));
    if (args && !JOINS.includes(name) && !NEUTRAL_STEPS.includes(name))
      keys = keys.map((key) => ({ ...key, required: false, checks: undefined }));
  }
  return keys;
}

/** A key is optional as `"KEY?": "string"`, and `"..."` spreads another type. */
function keysOfDefinition(definition: Expression | undefined, depth = 0): SchemaKey[] {
  if (!definition || depth > MAX_DEPTH) return [];
  if (definition.chain) return keysOfChain(definition.chain, depth);
  return definition.properties.flatMap(({ key, value }) => {
    if (!key || key.name === "...") return keysOfDefinition(value, depth + 1);
    const rule = value.chain ? ruleOfChain(value.chain) : ruleOfText(value.text);
    const isOptional = key.name.endsWith("?");
    return { ...rule, ...key, name: key.name.replace(/\?$/, ""), required: rule.required && !isOptional };
  });
}

function ruleOfChain({ steps }: Chain): KeyRule {
  const [first, ...others] = callsOf(steps);
  const fallback = others.find(({ name }) => name === "default");
  if (fallback) return { hasDefault: true, default: fallback.args?.[0]?.text };
  return first?.name === "type" && first.args?.length === 1 && !others.length ? ruleOfText(first.args[0]?.text) : {};
}

/** Such as `string.url`, `'a' | 'b'`, `string > 0`, `string?` or `string = 'x'`. */
function ruleOfText(definition: string | undefined): KeyRule {
  if (definition === undefined) return {};
  const [, type = definition, fallback] =
    /^((?:[^'"=]|[<>=]=|'[^']*'|"[^"]*")*?)(?<![<>=])=(?!=)(.*)$/.exec(definition) ?? [];
  const checks = checksOfType(type.trim().replace(/\?$/, ""));
  if (fallback !== undefined)
    return { hasDefault: true, default: fallback.trim().replace(/^(['"])(.*)\1$/, "$2"), checks };
  return { required: !/\?\s*$|\b(?:undefined|unknown)\b/.test(type), checks };
}

function checksOfType(type: string): ValueCheck[] | undefined {
  const [, operator, length] = /^string\s*(>=?)\s*(\d+)$/.exec(type) ?? [];
  if (length) return [atLeastLong(Number(length) + Number(operator === ">"))];
  const literals = type.split("|").map((part) => /^\s*(['"])([^'"\\]*)\1\s*$/.exec(part)?.[2]);
  if (literals.length < 2 || literals.includes(undefined)) return KEYWORDS.get(type);
  return [
    check(`one of ${literals.map((text) => JSON.stringify(text)).join(", ")}`, (value) => literals.includes(value)),
  ];
}
