// The JSON Schema of package.json's "envtree" object. Its names and defaults are the option table's.
import fs from "node:fs";
import ts from "typescript";
import { OPTION_NAMES, OPTIONS } from "../src/core/resolve/options/table";
import type { OptionName } from "../src/core/resolve/options/types";
import { STORE_NAMES } from "../src/core/secrets/store-references";

const DRAFT = "http://json-schema.org/draft-07/schema#";
const text = { type: "string" };
const namePart = { type: "string", pattern: "^[^/\\\\]*$" };
const oneOrMany = { anyOf: [text, { type: "array", items: { type: "string", minLength: 1 } }] };

/** An option that is not here is a text if its flag takes a value, and else true or false. */
const SHAPES: Partial<Record<OptionName, object>> = {
  path: oneOrMany,
  strategy: { enum: ["winner", "directory", "cascade"] },
  mode: namePart,
  deployedModes: { anyOf: [namePart, { type: "array", items: { ...namePart, minLength: 1 } }] },
  extension: namePart,
  priorities: { type: "object", additionalProperties: { type: ["number", "null"] } },
  defaults: { type: ["string", "boolean"] },
  depth: { type: "integer", minimum: 1 },
  rootFiles: oneOrMany,
  secretStores: { type: "array", items: { enum: STORE_NAMES } },
  expand: { enum: [true, false, "all"] },
};

/** The TSDoc of each option, so that an editor says the same in JSON as in code. */
function descriptions(): Map<string, string | undefined> {
  const file = "src/core/resolve/options/types.ts";
  const { statements } = ts.createSourceFile(file, fs.readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true);
  const members = statements.filter(ts.isInterfaceDeclaration).flatMap((declaration) => [...declaration.members]);
  const commentOf = (member: ts.Node) => ts.getTextOfJSDocComment(ts.getJSDocCommentsAndTags(member)[0]?.comment);
  return new Map(members.map((member) => [member.name?.getText() ?? "", commentOf(member)]));
}

function optionsSchema(): object {
  const described = descriptions();
  const properties = OPTION_NAMES.flatMap((name) => {
    const { flag, fallback } = OPTIONS[name];
    if (!flag) return [];
    const shape = SHAPES[name] ?? (flag[0] ? text : { type: "boolean" });
    return [[name, { description: described.get(name), ...shape, default: fallback === "" ? undefined : fallback }]];
  });
  return {
    description: "The options of envtree. Paths count from this file.",
    type: "object",
    properties: Object.fromEntries(properties),
    additionalProperties: false,
  };
}

export function writeSchemas(): void {
  const write = (name: string, schema: object): void =>
    fs.writeFileSync(`dist/${name}.schema.json`, `${JSON.stringify({ $schema: DRAFT, ...schema }, null, 2)}\n`);
  const options = optionsSchema();
  write("options", options);
  write("package", { type: "object", properties: { envtree: options } });
}
