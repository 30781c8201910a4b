// Reads through objects that the source builds over the environment, and the places that the scan cannot follow.
import { expect, test } from "vitest";
import { scan } from "../../../src/entries/schema";
import { readsIn } from "../../helpers/scanned-keys";
import { tree } from "../../helpers/tree";

const WITH_PREFIX = `const withPrefix = (prefix) => Object.entries(process.env).filter(([key]) => key.startsWith(prefix))
  .reduce((all, [key, value]) => { const short = key.replace(prefix, ""); all[short] = value; return all }, {});`;

test.each([
  [
    "a Proxy",
    "const c = new Proxy({}, { get: (_, key) => process.env[key] }); c.A ?? 1; c.then; const { B } = c",
    "A=1 B",
  ],
  ["a Proxy without a trap", "new Proxy(process.env, {}).A", "A"],
  [
    "a Proxy that adds a prefix",
    "new Proxy(process.env, { get: (env, key) => env[`APP_${String(key).toUpperCase()}`] }).port",
    "APP_PORT",
  ],
  [
    "a Proxy that uses Reflect",
    'const c = new Proxy(process.env, { get: (env, key) => Reflect.get(env, key) }); c.A; Reflect.get(c, "B")',
    "A B",
  ],
  [
    "a Proxy over a class with members of its own",
    `class Store { OWN = 1; get(key) { return this.saved[key] || process.env[key] || "" } }
    const c = new Proxy(new Store(), { get(store, key) { return key in store ? store[key] : store.get(key) } }); c.A; c.OWN; c.get("B")`,
    "A B",
  ],
  ["a Proxy over something else", "process.env.A; new Proxy({}, { get: (_, key) => cache[key] }).X", "A"],
  ["a filtered copy", "Object.fromEntries(Object.entries(process.env).filter(([, value]) => value)).A", "A"],
  [
    "a copy with other values",
    "Object.fromEntries(Object.entries(process.env).map(([key, value]) => [key, value.trim()])).A",
    "A",
  ],
  [
    "a copy that a loop makes",
    "function copy() { const all = {}; for (const key in process.env) all[key] = process.env[key]; return all } copy().A",
    "A",
  ],
  ["a copy without a prefix", `${WITH_PREFIX} withPrefix("LOG_").LEVEL`, "LOG_LEVEL"],
  [
    "a copy that slices the prefix off",
    'const P = "DB_"; Object.keys(process.env).reduce((all, key) => ({ ...all, [key.slice(P.length)]: process.env[key] }), {}).HOST',
    "DB_HOST",
  ],
  ["a copy whose prefix is unknown", `${WITH_PREFIX} withPrefix(chosen()).LEVEL`, ""],
  [
    "a schema over such a copy",
    `${WITH_PREFIX} z.object({ LEVEL: z.string() }).parse(withPrefix("LOG_"))`,
    "LOG_LEVEL!",
  ],
  [
    "T3 Env over such a copy",
    `${WITH_PREFIX} createEnv({ server: { LEVEL: z.string() }, runtimeEnv: withPrefix("LOG_") })`,
    "LOG_LEVEL!",
  ],
  [
    "T3 Env with another name",
    "createEnv({ server: { OLD: z.string() }, runtimeEnv: { OLD: process.env.NEW } })",
    "NEW!",
  ],
])("%s", (_, source, expected) => {
  expect(readsIn({ "a.js": source })).toBe(expected);
});

test("a wrapper is followed into the files that import it or have it injected", () => {
  const files = {
    "config.ts": `export const config = new Proxy({}, { get: (_, key) => process.env[key] });
      export class Settings { get(name: string) { return process.env[name] } }`,
    "a.ts": 'import { config } from "./config"; config.A',
    "b.ts":
      'import { Settings } from "./config"; class B { constructor(private settings: Settings) {} m() { this.settings.get("B") } }',
  };
  expect(readsIn(files)).toBe("A B");
});

test("keys that code picks out of the environment by their start are not unused", () => {
  const files = {
    ".env.example": "FLAG_A=\nOLD=",
    "a.js": 'Object.keys(process.env).filter((key) => key.startsWith("FLAG_"))',
  };
  expect(readsIn(files)).toBe("OLD(unused)");
});

test.each([
  ["a computed name", "process.env[process.argv[2]]", ["1 computed-name"]],
  ["a partly known name", "process.env[`${region()}_URL`]", ["1 computed-name"]],
  ["a getter's computed name", "Deno.env.get(name)", ["1 computed-name"]],
  ["a helper that nothing calls", "export const get = (name) => process.env[name]", ["1 computed-name"]],
  ["one call of a helper", 'const get = (name) => process.env[name];\nget("A");\nget(chosen())', ["3 computed-name"]],
  [
    "calls that hand the environment on",
    "const get = (env) => env[chosen()];\nget(process.env);\nget(process.env)",
    ["1 computed-name"],
  ],
  ["a loop", "for (const key in process.env) use(process.env[key])", ["1 listed"]],
  ["a listing", "use(Object.entries(process.env))", ["1 listed"]],
  ["a library's function", 'import { load } from "some-config";\nload({ ...process.env })', ["2 passed-on"]],
  ["a schema from a library", 'import { schema } from "some-config";\nschema.parse(process.env)', ["2 unknown-schema"]],
  [
    "helpers whose names are known",
    'const get = (name) => process.env[name];\nconst int = (name) => +get(name);\nint("A")',
    [],
  ],
  ["a copy that is read by name", `${WITH_PREFIX} withPrefix("LOG_").LEVEL`, []],
  ["another program", 'spawn("ls", { env: { ...process.env, A: "1" } })', []],
  ["a write", "Object.assign(process.env, more); process.env[name] = value", []],
  ["T3 Env that only extends others", "createEnv({ extends: [base()], server: {}, runtimeEnv: {} })", []],
])("what is untraced in %s", (_, source, expected) => {
  const { untraced } = scan(tree({ "a.js": source }).options());
  expect(untraced.map(({ line, reason }) => `${line} ${reason}`)).toEqual(expected);
});

test("a helper that another file calls is traced, and tests and scripts are not reported", () => {
  const { options } = tree({
    "get.js": "export const get = (name) => process.env[name]",
    "a.js": 'import { get } from "./get"; get("A")',
    "a.test.js": "use(process.env)",
    "scripts/run.js": "use(process.env)",
  });
  expect(scan(options()).untraced).toEqual([]);
});
