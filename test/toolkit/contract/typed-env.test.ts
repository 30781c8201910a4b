import path from "node:path";
import * as v from "valibot";
import { expect, test } from "vitest";
import { z } from "zod";
import { typedEnv } from "../../../src/entries/schema";
import { load } from "../../../src/index";
import { project } from "../../helpers/cli";
import { node, PROJECT } from "../../helpers/processes";
import { thrown, tree } from "../../helpers/tree";

const EXAMPLE = `# Where */ export const escaped = 1; /* @ts-nocheck
# @type=port @default=5432
DB_PORT=
# @type=list
DB_HOSTS=
# @optional @type=boolean
DEBUG=
# @type=enum(a,"b\\")
KIND=
# @type=json @default={"a": 1}
x.y=
NODE_ENV=
`;
const FILES = { ".env.example": EXAMPLE, ".env": "DB_HOSTS=a, b\nKIND=a\nNODE_ENV=test\nOTHER=1" };

test("a shape mixes libraries, and gives a frozen object", () => {
  const options = tree({ ".env": "DB_PORT=5432\nDB_SSL_MODE=on" }).options();
  const env = typedEnv(
    { DB_PORT: z.coerce.number(), DB_SSL_MODE: v.picklist(["on"]), X: z.string().default("x") },
    options,
  );
  expect([env, Object.isFrozen(env), options.processEnv]).toEqual([
    { DB_PORT: 5432, DB_SSL_MODE: "on", X: "x" },
    true,
    {},
  ]);
  expect(typedEnv({ DB_PORT: z.coerce.number() }, { ...options, camelCase: true })).toEqual({ dbPort: 5432 });
  expect(typedEnv({ SSL_MODE: z.string() }, { ...options, prefix: "DB_", camelCase: true })).toEqual({ sslMode: "on" });
});

test("one error lists every failure and its line, also after a preload", () => {
  const directory = tree({ ".env": "A=x\nB=x" });
  const options = directory.options({ processEnv: { S: "x" } });
  load(options);
  const error = thrown(() => typedEnv({ A: z.url(), B: v.number(), S: z.email(), GONE: z.string() }, options));
  expect(error.message.replaceAll(directory.at(".env"), ".env").split("\n").slice(1)).toEqual([
    "  .env:1: A: Invalid URL",
    "  .env:2: B: Invalid type: Expected number",
    "  S (from the shell): Invalid email address",
    "  GONE is not set.",
  ]);
  expect([error.code, error.problems.length]).toEqual(["INVALID_ENV", 4]);
});

const saying = (message) =>
  v.pipe(
    v.string(),
    v.check(
      () => false,
      ({ input }) => message(input),
    ),
  );

test.each([
  ["valibot's own", v.pipe(v.string(), v.email())],
  ["whole", saying((input) => `${input} is bad`)],
  ["escaped", saying((input) => `bad: ${JSON.stringify(input)}`)],
  ["recased and cut", saying((input) => `bad:${input.toUpperCase().slice(1, 6)}...`)],
  ["thrown", v.pipe(v.string(), v.transform(JSON.parse))],
  ["thrown in zod", z.string().transform((text) => JSON.parse(text))],
])("a validator's message does not echo the value: %s", (_, A) => {
  const error = thrown(() => typedEnv({ A }, tree().options({ processEnv: { A: 'hushed"\n1' } })));
  expect([error.name, error.stack + JSON.stringify(error)]).toEqual([
    "EnvtreeError",
    expect.not.stringMatching(/ushe/i),
  ]);
});

test("with no shape the contract casts, defaults included", () => {
  const { options, write } = tree(FILES);
  expect(typedEnv(undefined, options())).toEqual({
    DB_PORT: 5432,
    DB_HOSTS: ["a", "b"],
    KIND: "a",
    "x.y": { a: 1 },
    NODE_ENV: "test",
  });
  write({ ".env": "DB_HOSTS=a\nDEBUG=2" });
  expect(typedEnv(undefined, options({ prefix: "DB_", camelCase: true }))).toEqual({ port: 5432, hosts: ["a"] });
  expect(thrown(() => typedEnv(undefined, options())).problems.map(({ key }) => key)).toEqual([
    "DEBUG",
    "KIND",
    "NODE_ENV",
  ]);
});

test("bad calls say what to do", () => {
  const options = tree().options();
  expect(thrown(() => typedEnv(undefined, options)).message).toContain("no .env.example");
  expect(thrown(() => typedEnv({ cwd: "." }, options)).message).toContain("typedEnv(undefined, options)");
  expect(thrown(() => typedEnv({ A: z.any().refine(async () => true) }, options)).message).toContain("async");
});

test("the generated types compile, and --check knows when they are stale", { tags: "built" }, () => {
  const modules = ["zod", "valibot", "@types"].map((name) => [
    `node_modules/${name}`,
    { link: path.join(PROJECT, "node_modules", name) },
  ]);
  const { envtree, write, read, root } = project({
    ...FILES,
    ...Object.fromEntries(modules),
    "node_modules/envtree": { link: PROJECT },
    "own.d.ts": "mine",
    "app.mts": `import { typedEnv } from "envtree/schema";
      import * as v from "valibot";
      import { z } from "zod";
      const env = typedEnv();
      const cast: [number, readonly string[], boolean | undefined, "a" | "b\\\\"] = [env.DB_PORT, env.DB_HOSTS, env.DEBUG, env.KIND];
      const raw: string = process.env.DB_HOSTS;
      const group: number = typedEnv(undefined, { prefix: "DB_", camelCase: true }).port;
      const shaped = typedEnv({ DB_PORT: z.coerce.number(), A: v.optional(v.string()) }, { camelCase: true });
      const inferred: [number, string | undefined] = [shaped.dbPort, shaped.a];
      // @ts-expect-error
      const wrong: string = shaped.dbPort;
      // @ts-expect-error
      const unset: string = process.env.DB_PORT;
      // @ts-expect-error
      env.OTHER;`,
  });
  expect(envtree("types --check").status).toBe(1);
  expect(envtree("types").status).toBe(0);
  expect(read("envtree-env.d.ts")).toContain("/** Where *\\/ export const escaped = 1; /* \\@ts-nocheck */");
  const tsc = [
    path.join(PROJECT, "node_modules/typescript/bin/tsc"),
    ..."--noEmit --strict --module node16".split(" "),
  ];
  expect(node([...tsc, "--types", "node", "app.mts", "envtree-env.d.ts"], { cwd: root })).toMatchObject({
    status: 0,
    stdout: "",
  });

  expect(envtree("types --check").status).toBe(0);
  write({ ".env.example": `${EXAMPLE}NEW=` });
  expect(envtree("types --check").status).toBe(1);
  expect([envtree("types --output own.d.ts").status, read("own.d.ts")]).toEqual([1, "mine"]);
});
