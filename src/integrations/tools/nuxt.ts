// Nuxt, and Nitro, the server that it is built on.
import { modesFrom } from "./modes";
import type { Expression, SchemaKey } from "./schema-library";
import type { SchemaCall } from "./source-reads";
import type { Tool } from "./tool";

export const nuxt: Tool = {
  name: "Nuxt",
  packages: ["nuxt"],
  programs: ["nuxt", "nuxi"],
  browserPrefixes: ["NUXT_PUBLIC_"],
  ownKeys: /^(?:NUXT|NITRO)_/,
  modeOf: modesFrom({
    defaults: { development: "dev", production: "build generate preview start analyze" },
    flags: "--envName --env-name",
  }),
  source: { schemaCalls: [runtimeConfigCall("*#defineNuxtConfig", "NUXT_")] },
  setUp: { advice: 'Make import "envtree/load" the first line of nuxt.config.', configs: ["nuxt.config.*"] },
};

export const nitro: Tool = {
  name: "Nitro",
  packages: ["nitropack", "nitro"],
  programs: ["nitro", "nitropack"],
  modeOf: modesFrom({ defaults: { development: "dev", production: "build" } }),
  source: { schemaCalls: [runtimeConfigCall("*#defineNitroConfig", "NITRO_")] },
};

/** Stops the recursion where a group refers to itself. */
const MAX_DEPTH = 8;

/** A variable overrides each setting that `runtimeConfig` lists. */
function runtimeConfigCall(call: string, prefix: string): SchemaCall {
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
  if (depth > MAX_DEPTH) return [];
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
