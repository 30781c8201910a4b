// A contract as a module with no imports, which validates and casts wherever JavaScript runs.

import type { Node } from "@babel/types";
import { EnvText } from "../../../core/edit/env-text";
import type { Settings } from "../../../core/resolve/options/settings";
import { secrecyOf, secretsIn } from "../../../core/secrets/classify";
import { loadBabelParser } from "../../../core/support/libraries";
import { isRecord } from "../../../core/support/values";
import { TOOLS } from "../../../integrations/tools/all-tools";
import { browserPrefixOf } from "../../../integrations/tools/browser-prefixes";
import { packageAt } from "../../../integrations/workspace/package";
import type { Contract, Field } from "../contract";
import valueRules from "../value-rules.ts?raw";
import { castMember, contractToGenerate, HEADER, isIdentifier } from "./generated-file";
import moduleRuntime from "./module-runtime.ts?raw";

export interface GeneratedModule {
  code: string;
  /** The keys whose `@default` is left out as a secret. */
  omittedDefaults: string[];
}

export function moduleFor(settings: Settings, language: "typescript" | "javascript"): GeneratedModule {
  const contract = contractToGenerate(settings);
  const isTyped = language === "typescript";
  const fields = [...contract.fields.values()];
  const omittedDefaults = fields.filter((field) => hasSecretDefault(field, contract)).map(({ key }) => key);
  // The types promise a value for such a key, so without its default it has to be set.
  const withoutDefault = (field: Field): Field =>
    field.lenient
      ? { ...field, default: undefined }
      : { ...field, default: undefined, required: true, optional: undefined };
  const rules = fields.map((field) => (omittedDefaults.includes(field.key) ? withoutDefault(field) : field));
  const { tools } = packageAt(settings.cwd, settings.disk);
  const prefixOf = ({ key }: Field): string | undefined =>
    contract.secrets.has(key) ? undefined : browserPrefixOf(key, tools);
  const lines = [
    HEADER,
    "/* eslint-disable */",
    "// biome-ignore-all lint: generated",
    "",
    ...(isTyped ? ["interface Values {", ...fields.flatMap((field) => castMember(field, "  ")), "}", ""] : []),
    ...(isTyped ? ["export type Env = Readonly<Values>;", ""] : []),
    "// A public key is read by its full name, as only that is what a bundler replaces with the value.",
    `const RULES${isTyped ? ": KeyRules[]" : ""} = [`,
    ...rules.flatMap((field) => ruleLines(field, prefixOf(field))),
    "];",
    "",
    runtimeText(isTyped),
    "/** The environment, validated and cast. In a browser, only its public keys can be read. */",
    `export const env = readEnv(RULES)${isTyped ? " as Env" : ""};`,
    "",
  ];
  return { code: lines.join("\n"), omittedDefaults };
}

/** The module reaches browsers whole, so a guess is enough to keep a default out of it. */
function hasSecretDefault({ key, default: value, type }: Field, contract: Contract): boolean {
  if (!value) return false;
  if (contract.secrets.has(key) || /:\/\/[^\s/@]*:[^\s/@]+@/.test(value)) return true;
  // SECRET_TTL=60 and USE_SECRET=true only have the word in their names.
  if (type && /^(?:int|number|port|boolean|enum\(.*)$/.test(type.name)) return false;
  return Boolean(secrecyOf(key, contract)) || secretsIn(new EnvText(`VALUE=${value}`), contract).length > 0;
}

function ruleLines(field: Field, browserPrefix: string | undefined): string[] {
  const { key, type, required, optional, lenient, min, max, length, pattern } = field;
  const members = Object.entries({ key, type, required, optional, lenient, default: field.default, min, max, length })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  if (pattern) members.push(`pattern: new RegExp(${JSON.stringify(pattern.source)}, "${pattern.flags}")`);
  const text = members.join(", ");
  if (!browserPrefix) return [`  { ${text} },`];
  const access = isIdentifier(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  // `import.meta` is a syntax error in CommonJS, so it stands only where Vite may be the bundler.
  const isInImportMeta = TOOLS.some((tool) => tool.fillsImportMeta && tool.browserPrefixes?.includes(browserPrefix));
  const objects = isInImportMeta ? ["import.meta.env", "process.env"] : ["process.env"];
  const reads = objects.map((object) => `() => ${object}${access}`).join(", ");
  // The project need not have the types of Node or Vite.
  return ["  {", `    ${text},`, "    // @ts-ignore", `    reads: [${reads}],`, "  },"];
}

function runtimeText(isTyped: boolean): string {
  // Each file starts with a paragraph of notes for its maintainers, and of imports.
  const bodies = [valueRules, moduleRuntime].map((text) => text.replaceAll("\r\n", "\n").replace(/^.*?\n\n/s, ""));
  const code = bodies.join("\n").replace(/^export |^ *\/\/ biome-ignore .*\n/gm, "");
  return isTyped ? code : withoutTypes(code);
}

/** It knows only the kinds of TypeScript syntax that those two files use. */
function withoutTypes(code: string): string {
  const { program } = loadBabelParser().parse(code, { plugins: ["typescript"] });
  let kept = "";
  let position = 0;
  for (const [start, end] of typeSpans(program).sort(([one], [other]) => one - other)) {
    kept += code.slice(position, start);
    position = end;
  }
  return (kept + code.slice(position)).replace(/\n{3,}/g, "\n\n").trimStart();
}

function typeSpans(given: unknown): [start: number, end: number][] {
  if (!isRecord(given)) return Array.isArray(given) ? given.flatMap(typeSpans) : [];
  const node = given as unknown as Node;
  const end = node.end ?? 0;
  switch (node.type) {
    case "TSTypeAnnotation":
      return [[node.start ?? 0, end]];
    case "TSInterfaceDeclaration":
    case "TSTypeAliasDeclaration":
      return [[(node.leadingComments?.[0] ?? node).start ?? 0, end]];
    case "TSAsExpression":
      return [...typeSpans(node.expression), [node.expression.end ?? 0, end]];
    default:
      return Object.values(given).flatMap(typeSpans);
  }
}
