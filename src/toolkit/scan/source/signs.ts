// Tells from a file's text alone whether it may read the environment, so that most files need no parsing.
import type { Api, SourceReads } from "../../../integrations/tools/source-reads";
import { partsOf, patternOf, SOURCE_READS } from "../flow/known-libraries";
import { stepsThat } from "../schemas/vocabulary";

/** A text that does not match reads the environment only through another file, or through what a tool hands it. */
export const MAY_READ_ENVIRONMENT = new RegExp(
  [
    ...signsOf(SOURCE_READS.filter(({ sign }) => !sign).flatMap(apisOf)),
    ...SOURCE_READS.flatMap(({ sign }) => sign?.source ?? []),
  ].join("|"),
);

const PLAIN_READ = /\bprocess\.env\.([A-Z]\w*)/g;
/** It imports a schema library, or has a call such as `schema.parse(…)`. */
const MAY_VALIDATE = new RegExp(
  [
    ...SOURCE_READS.flatMap(({ schemaCalls = [] }) => schemaCalls)
      .flatMap(({ calls, isGeneral }) => (isGeneral ? calls.map(partsOf) : []))
      .map(({ module, path }) => (module === "*" ? path : `["']${patternOf(module, "[\\w@/-]*")}["']`)),
    String.raw`(?<!\bJSON)\.(?:${[...stepsThat("parses"), ...stepsThat("parsesSafely")].join("|")})\b`,
  ].join("|"),
);

/** The keys of a text whose only reads are as plain as `process.env.KEY`, and reach no schema. Otherwise undefined. */
export function onlyKeysOf(text: string): string[] | undefined {
  if (MAY_VALIDATE.test(text) || MAY_READ_ENVIRONMENT.test(text.replace(PLAIN_READ, ""))) return undefined;
  // A copy is made, as a slice of the text would keep all of that in memory.
  return Array.from(text.matchAll(PLAIN_READ), ([, key = ""]) => Buffer.from(key).toString());
}

function apisOf(source: SourceReads): Api[] {
  const { environments = [], returnsEnvironment = [], variables = [], environmentTypes = [], bindings } = source;
  // A call that validates any data matters only in a file that has the environment in some other way.
  const calls = [...(source.getters ?? []), ...(source.schemaCalls ?? []).filter(({ isGeneral }) => !isGeneral)];
  return [
    ...environments,
    ...returnsEnvironment,
    ...variables,
    ...environmentTypes.map((type) => `*#${type}`),
    ...calls.flatMap((one) => one.calls),
    ...(bindings ? [bindings.environment] : []),
  ];
}

function signsOf(apis: Api[]): string[] {
  const [owners, words, modules] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const { module, path } of apis.map(partsOf)) {
    if (module === "*") words.add(path.replace(/\..*/, ""));
    else if (module) modules.add(patternOf(module, "[\\w/-]*"));
    else owners.add(patternOf(path.replace(/\.env\b.*/, ""), ""));
  }
  const anyOf = (patterns: Set<string>): string => `(?:${[...patterns].join("|")})`;
  return [
    // `process.env`, `(process as any)?.env` and `process["env"]`.
    String.raw`\b${anyOf(owners)}(?:\s+(?:as|satisfies)\s[^)]{1,200}\))?[\s!?]*(?:\.\s*env\b|\.?\[\s*["'\x60]env)`,
    // `const { env } = process`.
    String.raw`= *(?:\w+\.)?${anyOf(owners)}\b(?![.(])`,
    `["']${anyOf(modules)}["']`,
    String.raw`${anyOf(words)}\b`,
  ];
}
