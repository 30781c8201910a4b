// What a file's text shows without a syntax tree: whether it needs parsing at all, and its plainest reads.
import type { Api, SourceReads } from "../../../integrations/tools/source-reads";
import { partsOf, patternOf, SOURCE_READS } from "../flow/known-libraries";
import type { Read } from "../flow/read-log";
import { stepsThat } from "../schemas/vocabulary";

/** A text that does not match reads the environment only through another file, or through what a tool hands it. */
export const MAY_READ_ENVIRONMENT = new RegExp(
  [
    ...patternsOf(SOURCE_READS.filter(({ sign }) => !sign).flatMap(apisOf)),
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

function patternsOf(apis: Api[]): string[] {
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

const PLAIN =
  /(?<![\w$.])(?:process|(?<meta>import\.meta))\.env(?:\??\.(?<name>[A-Za-z_]\w*)\b|\[["'](?<quoted>\w+)["']\])(?!\s*(?:=[^=]|\())/g;
const COMMENT_LINE = /^\s*(?:\/\/|\/?\*)/;

function readsByLine(text: string, file: string, pattern: RegExp, counts: (before: string) => boolean): Read[] {
  return text.split(/\r\n?|\n/).flatMap((content, index) =>
    [...content.matchAll(pattern)]
      .filter((match) => counts(content.slice(Math.max(0, match.index - 500), match.index)))
      .map(({ groups: { meta, name, quoted } = {} }) => ({
        name: name ?? quoted ?? "",
        file,
        line: index + 1,
        isImportMeta: !!meta,
      })),
  );
}

/** For code that does not parse. */
export function plainReads(code: string, file: string): Read[] {
  return readsByLine(code, file, PLAIN, (before) => !COMMENT_LINE.test(before));
}

/** The `{expressions}` of a component's markup. Outside braces the same words are only text. */
export function markupReads(markup: string, file: string): Read[] {
  return readsByLine(markup, file, PLAIN, (before) => before.lastIndexOf("{") > before.lastIndexOf("}"));
}

/** For a file in a tool's own language, in which `//` starts a comment. */
export function textReads(text: string, file: string, read: RegExp): Read[] {
  return readsByLine(text, file, read, (before) => !before.includes("//"));
}
