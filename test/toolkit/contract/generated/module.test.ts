import path from "node:path";
import vm from "node:vm";
import fc from "fast-check";
import ts from "typescript";
import { describe, expect, test, vi } from "vitest";
import { resolveSettings } from "../../../../src/core/resolve/options/settings";
import { moduleFor } from "../../../../src/toolkit/contract/generated/module";
import { typedEnv } from "../../../../src/toolkit/contract/typed-env";
import { TYPE_NAMES } from "../../../../src/toolkit/contract/value-types";
import { runs } from "../../../helpers/arbitraries";
import { project } from "../../../helpers/cli";
import { node, PROJECT } from "../../../helpers/processes";
import { thrown, tree } from "../../../helpers/tree";

const codeFor = (options, language = "javascript") => moduleFor(resolveSettings(options), language).code;

/** Runs the module with these globals. `inlined` does what a bundler does: it replaces whole names in the text. */
function evaluate(code, globals, inlined = {}) {
  const script = code
    .replace(/(?:process|import\.meta)\.env\.\w+/g, (name) => JSON.stringify(inlined[name]) ?? name)
    .replaceAll("import.meta", "({})")
    .replace("export const env =", "return");
  const host = { URL, console: { warn() {} }, ...globals };
  return vm.compileFunction(script, ["globalThis", "process"])(host, globals.process);
}

function outcome(action) {
  try {
    return { values: action() };
  } catch ({ code, problems }) {
    return { code, problems: problems.map(({ code, key, rule }) => ({ code, key, rule })) };
  }
}

describe("it agrees with typedEnv", () => {
  const TYPES = TYPE_NAMES.map((name) => `@type=${name}`);
  const LIMITS = ["", "@min=2", "@max=2", "@min=-1.5 @max=80", "@length=2", "@pattern=/^A|1$/i"];
  const PRESENCE = ["", "@required", "@optional", "@default=", "@required(if ON)", "@required(if ON=true)"].concat([
    "@required(if ON=)",
    "@required(if UNLISTED=1)",
  ]);
  // biome-ignore format: a list of samples
  const VALUES = [
    undefined, "", " ", "a", "b", "A", "ab", "😀😀", "0", "1", "-2", "+3", "007", "80", "65535", "65536", "1.5", ".5", "5.",
    "1e3", "1e999", "0x10", " 1", "9007199254740992", "true", " YES ", "off", "On", "null", '{"a":[1]}', "[1,2]", '"a"', "{",
    "a,b", " a, ,b,", "a@b.c", "a@b", "a b@c.d", "https://a.b/c", "localhost:3000", "http://", "http://a b", "mailto:a@b.c",
    "mongodb://u:p@a:1,b:2/db", "postgres://u@/db", "http://a:1,b:2/",
  ];

  function compare(example, environments) {
    const { options } = tree({ ".env.example": example });
    const code = codeFor(options());
    for (const given of environments) {
      const processEnv = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
      const theirs = outcome(() => typedEnv(undefined, options({ processEnv })));
      const ours = outcome(() => evaluate(code, { process: { env: processEnv } }));
      expect(ours, JSON.stringify(given)).toStrictEqual(theirs);
    }
  }

  test.each(TYPES.flatMap((type) => LIMITS.map((limit) => `${type} ${limit}`)))("on %s", (annotations) =>
    compare(
      `# ${annotations}\nK=\n`,
      VALUES.map((K) => ({ K })),
    ),
  );

  test.each([...PRESENCE, "@default=5", "@optional @default=5"])("on when a key may be unset: %s", (presence) => {
    const states = [undefined, "", "1", "no"];
    const environments = states.flatMap((K) => states.map((ON) => ({ K, ON, UNLISTED: ON })));
    for (const type of ["", "@type=int"])
      compare(`# @type=boolean @optional\nON=\n# ${type} ${presence}\nK=\n`, environments);
  });

  test("on commented-out keys and odd names", () => {
    vi.spyOn(process.stderr, "write").mockReturnValue(true);
    vi.spyOn(console, "error").mockReturnValue();
    const environments = [undefined, "", "1", "x"].map((value) => ({ OFF: value, "a.b": value, constructor: value }));
    compare("# @type=int\n# OFF=1\n\n# @optional\na.b=\n# @optional\nconstructor=\n", environments);
  });

  test("on random texts", () => {
    const text = fc.string({ unit: fc.constantFrom(...'01.e+-,:/@ aonf[]"\n'), maxLength: 8 });
    const example = TYPES.map((type, index) => `# ${type} @max=5\nK${index}=\n`).join("");
    const environments = fc.sample(text, runs(300)).map((value) => TYPES.map((_, index) => [`K${index}`, value]));
    compare(example, environments.map(Object.fromEntries));
  });
});

const EXAMPLE = `# Where */ it is \\@ts-nocheck
# @type=url
NEXT_PUBLIC_API=https://planted.example
# @type=int @default=3
VITE_TRIES=
# @required(if DB_URL=)
VITE_OTHER_APP=
STORYBOOK_UNSET=
# @secret @default=planted-1
NEXT_PUBLIC_OOPS=
# @default=postgres://u:planted@localhost/db
DB_URL=
# @default=planted-2
API_TOKEN=planted-3
# @default=sk_live_planted
STRIPE=
# @type=int @default=60
SECRET_TTL=
# @type=enum(a,"b\\") @optional @pattern=/\\/"/
KIND=
JWT=
Xy7_Qp2-Vn8sLk4tRb6mWc1zHd9fGj3aEu5oNi0Tq4w=
`;

test("it holds no value, secret default or pasted key", () => {
  const { options } = tree({ ".env.example": EXAMPLE, ".env": "NEXT_PUBLIC_API=https://planted.test" });
  const { code, omittedDefaults } = moduleFor(resolveSettings(options()), "typescript");
  expect(code).not.toMatch(/planted|Xy7_/);
  expect(ts.preProcessFile(code).importedFiles).toEqual([]);
  expect(omittedDefaults).toEqual(["NEXT_PUBLIC_OOPS", "DB_URL", "API_TOKEN", "STRIPE"]);
  const { problems } = thrown(() => evaluate(codeFor(options()), { process: { env: {} } }));
  expect(problems.map(({ key }) => key)).toEqual(expect.arrayContaining(omittedDefaults));
});

test.each([[{ document: {} }], [{ WorkerNavigator: {} }], [{ document: {}, process: { env: {}, versions: {} } }]])(
  "a browser gets the public keys, and an error for any other: %j",
  (globals) => {
    const inlined = { "process.env.NEXT_PUBLIC_API": "https://a.b", "import.meta.env.VITE_TRIES": "5" };
    const env = evaluate(codeFor(tree({ ".env.example": EXAMPLE }).options()), globals, inlined);
    expect({ ...env }).toEqual({ NEXT_PUBLIC_API: "https://a.b", VITE_TRIES: 5 });
    for (const key of ["DB_URL", "SECRET_TTL", "NEXT_PUBLIC_OOPS"])
      expect(() => env[key]).toThrow(`${key} is not public`);
    expect(() => env.STORYBOOK_UNSET).toThrow("STORYBOOK_UNSET is not set");
  },
);

test("the command writes a module that compiles and runs", { tags: "built" }, () => {
  const { envtree, write, root, read } = project({
    ".env.example": EXAMPLE,
    "own.ts": "mine",
    "app.ts": `import { env, type Env } from "./env";
      export const typed: [string, number, "a" | "b\\\\" | undefined, Env] = [env.NEXT_PUBLIC_API, env.VITE_TRIES, env.KIND, env];
      // @ts-expect-error
      env.OTHER;
      // @ts-expect-error
      env.VITE_TRIES = 1;`,
  });
  expect(envtree("types --module env.ts --check")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Run: envtree types --module env.ts"),
  });
  expect(envtree("types --module env.ts").status).toBe(0);
  const strictest =
    "strict noUncheckedIndexedAccess exactOptionalPropertyTypes noPropertyAccessFromIndexSignature noUnusedLocals noImplicitReturns noEmit";
  const flags = [
    ...strictest.split(" ").map((name) => `--${name}`),
    ..."--lib es2015 --target es2015 --module commonjs".split(" "),
  ];
  const tsc = path.join(PROJECT, "node_modules/typescript/bin/tsc");
  expect(node([tsc, ...flags, "app.ts"], { cwd: root })).toMatchObject({ status: 0, stdout: "" });
  expect(envtree("types --module env.ts --check").status).toBe(0);
  expect([envtree("types --module own.ts").status, read("own.ts")]).toEqual([1, "mine"]);
  for (const flags of ["env.d.ts", ".env", "a.ts --output b.d.ts"])
    expect(envtree(`types --module ${flags}`).status).toBe(2);

  write({
    ".env.example": "# @type=port\nVITE_PORT=\n",
    "app.mjs": 'import { env } from "./env.mjs"; console.log(env);',
  });
  envtree("types --module env.mjs");
  expect(node(["app.mjs"], { cwd: root, env: { VITE_PORT: "80" } }).stdout).toBe("{ VITE_PORT: 80 }\n");
});
