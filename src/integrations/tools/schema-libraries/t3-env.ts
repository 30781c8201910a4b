import type { Expression, SchemaKey, SchemaReader } from "../schema-library";
import type { Tool } from "../tool";

export const t3Env: Tool = {
  name: "T3 Env",
  packages: ["@t3-oss/env-*"],
  source: {
    schemaCalls: [
      {
        calls: ["*#createEnv"],
        schema: keysOf,
        mayHaveNoKeys: ([options]) => Boolean(options?.property("extends").isKnown),
      },
    ],
  },
};

const SHAPES = ["server", "client", "shared"];

function keysOf([options]: Expression[], reader: SchemaReader): SchemaKey[] {
  if (!options) return [];
  const given = new Set(options.properties.map(({ key }) => key?.name));
  const isSkipped = options.property("skipValidation").text === "true";
  const blankOption = options.property("emptyStringAsUndefined");
  // Options that come from elsewhere may change what is refused.
  const hasUnknownOptions =
    options.properties.some(({ key, value }) => !key && !value.properties.length) ||
    (given.has("emptyStringAsUndefined") && !blankOption.text);
  const isPlain = !isSkipped && !hasUnknownOptions && !given.has("createFinalSchema");
  // Only `experimental__runtimeEnv` leaves the keys that it does not list to `process.env`.
  const isReplaced = given.has("runtimeEnv") || given.has("runtimeEnvStrict");
  const inputs = ["runtimeEnv", "runtimeEnvStrict", "experimental__runtimeEnv"].map((name) => options.property(name));
  return SHAPES.flatMap((name) => reader.keysOf(options.property(name))).map((key) => {
    const supplied = inputs.map((input) => input.property(key.name)).find(({ isKnown }) => isKnown);
    return {
      ...key,
      name: supplied?.variable ?? key.name,
      required: key.required && !isSkipped && (!supplied || supplied.variable !== undefined),
      blankIsUnset: blankOption.text === "true",
      checks: isPlain && (supplied?.isUnchanged ?? !isReplaced) ? key.checks : undefined,
    };
  });
}
