import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { check } from "../../../src/entries/schema";
import { project } from "../../helpers/cli";
import { tree } from "../../helpers/tree";

const IMPORTS = `import { z } from "zod"; import * as v from "valibot"; import Joi from "joi"; import * as yup from "yup";
  import { createEnv } from "@t3-oss/env-core"; import * as envalid from "envalid"; import { type } from "arktype";
  import envSchema from "env-schema"; import convict from "convict"; import { Config } from "effect"; import { parseEnv } from "znv";`;

const refusalsIn = (files, more) =>
  check(tree(files).options(more)).problems.filter(({ code }) => code === "REFUSED_BY_SCHEMA");
const isRefused = (source, env) => refusalsIn({ "env.js": IMPORTS + source, ".env": `OTHER=1\n${env}` }).length > 0;

test("a blank that the schema refuses is a warning at its line, which names the schema", () => {
  const files = {
    ".env.example": "PORT=\nAPI_URL=",
    ".env": "PORT=hunter2\nAPI_URL=",
    "src/env.ts": `import { z } from "zod";
      z.object({ API_URL: z.string().url(), PORT: z.coerce.number(), TOKEN: z.string() }).parse(process.env);`,
  };
  const found = refusalsIn(files).map(({ severity, key, line, message }) => [severity, key, line, message]);
  expect(found.toSorted()).toEqual([
    ["warning", "API_URL", 2, "API_URL is blank, which the schema at src/env.ts:2 refuses. Give it a value."],
    ["warning", "PORT", 1, "PORT must be a number for the schema at src/env.ts:2."],
    ["warning", "TOKEN", undefined, "TOKEN is not set, and the schema at src/env.ts:2 requires it."],
  ]);
});

test("many blanks are one finding, and a key that the example already asks for is none", () => {
  const source = "z.object({ A: z.url(), B: z.url(), C: z.url() }).parse(process.env)";
  const found = refusalsIn({
    "a.js": IMPORTS + source,
    ".env": "A=\nB=\nC=",
    ".env.example": "A=\nB=\n# @required\nC=",
  });
  expect(found.map(({ message }) => message)).toEqual([expect.stringMatching(/^A, B are blank/)]);
});

describe("against the libraries themselves", () => {
  const VALUES = [
    undefined,
    "",
    " ",
    "a",
    "abc",
    "0",
    "8",
    "1.5",
    "-1",
    "a@b.io",
    "http://a.io",
    " http://a.io",
    "sk_1",
    "😀😀",
  ];
  const verdicts = (schema, libraryAccepts) => {
    const keys = VALUES.map((_, at) => `K${at}`);
    const warned = keys.map((key, at) =>
      isRefused(
        `createEnv({ server: { ${key}: ${schema} } })`,
        VALUES[at] === undefined ? "" : `${key}='${VALUES[at]}'`,
      ),
    );
    const real = new Function("z", "v", `return ${schema}`)(z, v);
    return {
      warned: VALUES.filter((_, at) => warned[at]),
      refused: VALUES.filter((value) => !libraryAccepts(real, value)),
    };
  };
  const accepts = (schema, value) => !schema["~standard"].validate(value).issues;

  test.each([
    "z.string().url()",
    "z.url().optional()",
    "z.email()",
    "z.string().min(1).default('x')",
    "z.string().min(2).max(3)",
    "z.string().startsWith('sk_').transform((text) => text.length)",
    "z.enum(['a', '0'])",
    "z.coerce.number().int().positive().max(7)",
    "v.pipe(v.string(), v.url())",
    "v.optional(v.pipe(v.string(), v.nonEmpty()))",
    "v.picklist(['a', '0'])",
  ])("%s: each refusal is found, and no other", (schema) => {
    const { warned, refused } = verdicts(schema, accepts);
    expect(warned).toEqual(refused);
  });

  test.each([
    "z.url().or(z.literal(''))",
    "z.url().catch('http://a.io')",
    "z.preprocess((text) => text || undefined, z.url().optional())",
    "z.string().trim().max(11)",
    "z.string().transform((text) => `http://a.io/${text}`).pipe(z.url())",
    "z.coerce.boolean()",
    "z.coerce.string().min(1)",
    "v.fallback(v.pipe(v.string(), v.url()), 'x')",
    "v.pipe(v.string(), v.transform((text) => `http://a.io/${text}`), v.url())",
  ])("%s: nothing that it accepts is called refused", (schema) => {
    const { warned, refused } = verdicts(schema, accepts);
    expect(refused).toEqual(expect.arrayContaining(warned));
  });
});

const URL_SCHEMA = "z.object({ A: z.url().optional() })";
const T3 = "createEnv({ server: { A: z.url().optional() }";

test.each([
  ["Joi", "Joi.object({ A: Joi.string() }).validate(process.env)"],
  ["Yup", "yup.object({ A: yup.string().required() }).validateSync(process.env)"],
  ["Envalid", "envalid.cleanEnv(process.env, { A: envalid.port({ default: 80 }) })"],
  ["ArkType", 'type({ "A?": "string.url" }).assert(process.env)'],
  ["env-schema", 'envSchema({ schema: { properties: { A: { type: "number" } } } })'],
  ["convict", 'convict({ port: { env: "A", format: "port", default: 80 } })'],
  ["Effect", 'Config.port("A").pipe(Config.withDefault(80))'],
  ["T3 Env", `${T3}, runtimeEnv: { A: process.env.A } })`],
  ["a schema under another name", "z.object({ url: z.url() }).parse({ url: process.env.A })"],
  [
    "a safeParse whose failure is thrown",
    `const result = ${URL_SCHEMA}.safeParse(process.env); if (result.error) throw result.error`,
  ],
])("a blank is refused by %s", (_, source) => {
  expect(isRefused(source, "A=")).toBe(true);
});

test.each([
  ["Joi allows it", 'Joi.object({ A: Joi.string().allow("") }).validate(process.env)'],
  ["T3 Env takes it for unset", `${T3}, emptyStringAsUndefined: true })`],
  ["T3 Env is told to skip", `${T3}, skipValidation: true })`],
  ["T3 Env gets options from elsewhere", `${T3}, ...shared() })`],
  ["T3 Env gets a fallback", `${T3}, runtimeEnv: { A: process.env.A || undefined } })`],
  ["Effect 4 takes it for unset", 'Config.Port("A").pipe(Config.withDefault(80))'],
  ["znv converts it", "parseEnv(process.env, { A: z.url() })"],
  ["a function cleans the environment first", `${URL_SCHEMA}.parse(clean(process.env))`],
  [
    "the file deletes blanks first",
    `for (const key in process.env) if (!process.env[key]) delete process.env[key]; ${URL_SCHEMA}.parse(process.env)`,
  ],
  ["the file sets the key first", `process.env.A ||= "http://a.io"; ${URL_SCHEMA}.parse(process.env)`],
  ["a later spread may replace it", `${URL_SCHEMA}.parse({ ...process.env, ...overrides })`],
  ["the whole input is preprocessed", `z.preprocess(clean, ${URL_SCHEMA}).parse(process.env)`],
  ["another shape may fit", `z.union([${URL_SCHEMA}, z.object({})]).parse(process.env)`],
  ["the failure is only returned", `export const isOn = ${URL_SCHEMA}.safeParse(process.env).success`],
])("a blank passes where %s", (_, source) => {
  expect(isRefused(source, "A=")).toBe(false);
});

test.each([
  ["a value that cannot be decrypted", { ".env": `A=encrypted:${"B".repeat(140)}` }],
  ["a key that a Worker gets from its host", { ".env": "OTHER=1", "wrangler.toml": "" }],
  ["a folder without a .env", {}],
])("%s is not held against the schema", (_, files) => {
  expect(refusalsIn({ ...files, "a.js": `${IMPORTS} z.object({ A: z.coerce.number() }).parse(process.env)` })).toEqual(
    [],
  );
});

test("a reference to a secret store is not held against the schema", { tags: "built" }, () => {
  const { envtree } = project({
    ".env": "A=op://team/app/port\nB=eighty",
    "package.json": '{"envtree":{"secretStores":["op"]}}',
    "a.js": `${IMPORTS} z.object({ A: z.coerce.number(), B: z.coerce.number() }).parse(process.env)`,
  });
  const { problems } = JSON.parse(envtree("check --json").stdout);
  expect(problems.filter(({ code }) => code === "REFUSED_BY_SCHEMA").map(({ key }) => key)).toEqual(["B"]);
});

test("the options that a wrapper of createEnv adds count", () => {
  const files = (options) => ({
    ".env": "A=",
    "wrapper.js": `import { createEnv as create } from "@t3-oss/env-core";
      export const createEnv = (given) => create({ ${options} ...given });`,
    "env.js": `import { z } from "zod"; import { createEnv } from "./wrapper"; ${T3} })`,
  });
  expect(refusalsIn(files("emptyStringAsUndefined: true,"))).toEqual([]);
  expect(refusalsIn(files(""))).toHaveLength(1);
});

test("a library's schema is held against the values of the package that loads it, and a test's is not", () => {
  const schema = `${IMPORTS} z.object({ A: z.url(), B: z.url() }).parse(process.env)`;
  const files = {
    "package.json": '{"workspaces":["web","lib"]}',
    ".env": "A=root",
    "lib/package.json": '{"name":"lib"}',
    "lib/env.js": schema,
    "web/package.json": '{"dependencies":{"lib":"*"}}',
    "web/.env": "A=web\nC=web",
    "web/a.test.js": schema.replace("A:", "C:"),
  };
  const found = refusalsIn(files, { workspace: true });
  expect(found.map(({ key, file }) => `${key} ${file.split(/[\\/]/).at(-2)}`)).toEqual(["A web"]);
});

describe("a blank for which the source throws", () => {
  const GUARD = "if (!process.env.KEY) throw new Error();";
  const HELPER =
    "function need(name) { const value = process.env[name]; if (!value) throw new Error(); return value; }";
  const emptyValuesIn = (files, more) =>
    check(tree({ "package.json": "{}", ".env.example": "KEY=", ".env": "KEY=", ...files }).options(more))
      .problems.filter(({ code }) => code === "EMPTY_VALUE")
      .map(({ severity, message }) => `${severity}: ${message}`);

  test.each([GUARD, `${HELPER} need("KEY");`])("is an error with %s", (source) => {
    expect(emptyValuesIn({ "a.js": source })).toEqual([
      "error: KEY is empty, and a.js:1 then throws. Give it a value.",
    ]);
  });

  test.each([
    ["it has a value", { "a.js": GUARD, ".env": "KEY=1" }],
    ["only an unset key throws", { "a.js": "if (process.env.KEY === undefined) throw new Error();" }],
    ["the guard may never run", { "a.js": `export function send() { ${GUARD} }` }],
    ["a test has the guard", { "a.test.js": GUARD }],
    ["a script has the guard", { "scripts/a.js": GUARD }],
  ])("is no finding where %s", (_, files) => {
    expect(emptyValuesIn(files)).toEqual([]);
  });

  test("is reported once if the key is @required too", () => {
    expect(emptyValuesIn({ "a.js": GUARD, ".env.example": "# @required\nKEY=" })).toHaveLength(1);
  });

  test("is a warning if a dependency throws, as that file may not be loaded", () => {
    const files = {
      "package.json": '{"workspaces":["app","db"]}',
      "app/package.json": '{"dependencies":{"db":"*"}}',
      "db/package.json": '{"name":"db"}',
      "db/index.js": GUARD,
    };
    expect(emptyValuesIn(files, { workspace: true })).toEqual([expect.stringMatching(/^warning: KEY is empty/)]);
  });
});
