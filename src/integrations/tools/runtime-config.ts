// Nitro's `runtimeConfig`, which Nuxt has too: a variable overrides each setting that the configuration lists.
import type { Expression, SchemaKey } from "./schema-library";
import type { SchemaCall } from "./source-reads";

/** A group that holds itself ends here. */
const DEEPEST = 8;

export function runtimeConfigCall(call: string, prefix: string): SchemaCall {
  return {
    calls: [call],
    mayHaveNoKeys: () => true,
    schema: ([config]) => groupsIn(config).flatMap((group) => keysOf(group, prefix, 0)),
  };
}

/** `$production` and its like hold the configuration of one mode. */
function groupsIn(config: Expression | undefined): Expression[] {
  if (!config) return [];
  const ofModes = config.properties.flatMap(({ key, value }) => (key?.name.startsWith("$") ? value : []));
  return [config, ...ofModes].map((one) => one.property("runtimeConfig"));
}

function keysOf(group: Expression, prefix: string, depth: number): SchemaKey[] {
  if (depth > DEEPEST) return [];
  return group.properties.flatMap(({ key, value }): SchemaKey[] => {
    if (!key) return keysOf(value, prefix, depth + 1);
    const name = prefix + inCapitals(key.name);
    if (value.properties.length) return keysOf(value, `${name}_`, depth + 1);
    const { text, isKnown } = value;
    const hasDefault = text === undefined ? isKnown : text !== "";
    return [{ name, place: key.place, hasDefault, default: text || undefined, isOverride: text === undefined }];
  });
}

/** `apiBaseURL` is API_BASE_URL, and `s3Bucket` is S3_BUCKET. */
function inCapitals(name: string): string {
  return name
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z\d])(?=[A-Z][a-z])/g, "_")
    .replace(/[-/.]/g, "_")
    .toUpperCase();
}
