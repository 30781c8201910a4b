import type { Expression, SchemaKey, SchemaReader } from "./schema-library";
import type { Tool } from "./tool";

export const svelteKit: Tool = {
  name: "SvelteKit",
  packages: ["@sveltejs/kit"],
  programs: ["svelte-kit"],
  browserPrefixes: ["PUBLIC_"],
  source: {
    environments: ["$env/dynamic/*#env"],
    variables: ["$env/static/*#*", "$app/env/private#*", "$app/env/public#*"],
    schemaCalls: [{ calls: ["*#defineEnvVars"], schema: ([variables], reader) => declaredKeys(variables, reader) }],
  },
  files: { aliases: { $lib: "lib" } },
  fillsImportMeta: true,
  handsOnEveryKey: true,
};

/** The variables that SvelteKit 3 exports from `$app/env`. One without a schema must be set, and may be blank. */
function declaredKeys(variables: Expression | undefined, reader: SchemaReader): SchemaKey[] {
  return (variables?.properties ?? []).flatMap(({ key, value }) => {
    if (!key) return reader.keysOf(value).map(({ name, place }) => ({ name, place }));
    const isPlain =
      value.isKnown && !value.chain && value.properties.every((one) => one.key && one.key.name !== "schema");
    const rule = isPlain ? { required: true, checks: [] } : reader.ruleOf(value.property("schema"));
    return { ...key, ...rule, description: value.property("description").text ?? rule.description };
  });
}
