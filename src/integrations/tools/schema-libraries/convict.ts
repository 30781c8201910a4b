import type { Expression, SchemaKey } from "../schema-library";
import type { Tool } from "../tool";
import { oneOf, STARTS_WITH_NUMBER } from "./value-checks";

export const convict: Tool = {
  name: "convict",
  packages: ["convict"],
  source: {
    schemaCalls: [
      {
        calls: ["convict#default"],
        // Its options may name another object to read in place of the environment.
        schema: ([schema, options]) => keysOf(schema).map((key) => (options ? { ...key, checks: undefined } : key)),
      },
    ],
  },
};

const NUMBER_FORMATS = ["port", "nat", "int", "integer"];
/** Stops the recursion where a schema refers to itself. */
const MAX_DEPTH = 8;

/** Settings are nested in groups, and each names its variable in `env`. None is required, as a file may set it too. */
function keysOf(group: Expression | undefined, depth = 0): SchemaKey[] {
  if (!group || depth > MAX_DEPTH) return [];
  const name = group.property("env").text;
  const place = group.properties.find(({ key }) => key?.name === "env")?.key?.place;
  if (!name || !place) return group.properties.flatMap(({ value }) => keysOf(value, depth + 1));
  const [fallback, format] = [group.property("default"), group.property("format")];
  const check = NUMBER_FORMATS.includes(format.text ?? "") ? STARTS_WITH_NUMBER : oneOf(format.items);
  const hasDefault = fallback.isKnown && fallback.text !== "";
  const description = group.property("doc").text;
  return [{ name, place, hasDefault, default: fallback.text || undefined, description, checks: check && [check] }];
}
