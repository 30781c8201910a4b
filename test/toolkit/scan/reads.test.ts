// Which keys the scan finds in source, and what it learns of each.
import { expect, test } from "vitest";
import { scan } from "../../../src/entries/schema";
import { readsIn } from "../../helpers/scanned-keys";
import { tree } from "../../helpers/tree";

test.each([
  ["a.js", 'process.env.A; process.env["B"]; process\n?.env?.[`C`]; globalThis.process["env"].D', "A B C D"],
  ["a.mjs", "import.meta.env.A + `${process.env.B} process.env.X`", "A B"],
  ["a.cjs", 'const { A, B: b, C = f(x, y), "D": d, E = 5, [X]: x, ...rest } = process.env; rest.F', "A B C D E=5 F"],
  ["a.js", "function f({ A } = process.env) {} const { X } = process.env[k]; const { Y } = g(process.env)", "A"],
  ["a.ts", "const { A }: { X: string } = process.env; <T>process.env!.B!; type T = typeof process.env.X", "A B"],
  ["a.ts", "(process.env as any).A; (import.meta as any).env.B; wrap(process.env as Env).X", "A B"],
  ["a.js", '// process.env.X\n/* process.env.X */ "process.env.X"; /process.env.X/; my.process.env.X; job.env.X', ""],
  ["a.js", 'process.env.X = 1; delete process.env.X; process.env.hasOwnProperty("X"); process.env.A === 1', "A"],
  ["a.js", 'process.env.A ??= "1"; process.env.B += ":b"; "C" in process.env', "A=1 B C"],
  ["a.jsx", "<p a={process.env.A}>it's process.env.X {process.env.B}</p>", "A B"],
  ["a.tsx", "const f = <T,>(x: T) => useState<T>(process.env.A); <b>{process.env.B}</b>", "A B"],
  ["a.js", "// @flow\nconst a: ?string = process.env.A", "A"],
  ["a.ts", "@Module({ a: process.env.A }) export class M { @Get(process.env.B) m(@Arg() x) {} }", "A B"],
  ["a.js", "const e = process.env; e.A; function f(e) { e.X } { const e = {}; e.Y }", "A"],
  ["a.js", "function f(process) { process.env.X } let e; e = { ...process.env, OWN: 1 }; e.A; e.OWN", "A"],
  ["a.js", "const { env } = process; env.A; const { env: { B } } = globalThis.process", "A B"],
  ["a.js", "class C { env = process.env; m() { return this.env.A } }", "A"],
  ["a.js", 'Number(process.env.A) || 3; process.env.B ?? process.env.C ?? "c"; process.env.D ?? ""', "A=3 B C=c D"],
  ["a.js", 'process.env.A\n? Number(process.env.A)\n: 3; process.env.B ? "on" : "off"', "A=3 B"],
  ["a.js", "process.env.A === undefined\n? 3\n: process.env.A; process.env.B ? process.env.B : undefined", "A=3 B"],
  ["a.js", "process.env.A ?? 1;\nprocess.env.A ?? 2;\nprocess.env.B ?? 1;\nprocess.env.B", "A B"],
  ["a.js", 'process.env.JWT_SECRET ?? "hunter2"; process.env.U ?? "db://u:longpassword@db.host.io"', "JWT_SECRET U"],
  ["a.js", "if (!process.env.A) throw e; function f() { if (!process.env.B) throw e }", "A! B"],
  ["a.js", "if (on) { if (!process.env.A) throw e } if (!process.env.B && on) throw e", "A B"],
  [
    "a.js",
    "if (!process.env.A) { log(); process.exit(1) } assert(process.env.B); () => assert(process.env.C)",
    "A B! C",
  ],
  ["a.test.js", 'const old = process.env.X; process.env.X = "1"; process.env.A', "A(tests)"],
  ["b.test.js", 'process.env.A ??= "1"', "A=1(tests)"],
])("%s: %s", (name, text, expected) => {
  expect(readsIn({ [name]: text })).toBe(expected);
});

test.each([
  ['const need = (n) => process.env[n]; need("A"); other("X"); ["B"].map(need)', "A B"],
  ['function get(n, d) { return process.env[n] ?? d } get("A", 1); get("B")', "A=1 B"],
  ['const a = (n) => process.env[n], b = (label, n) => a(`APP_${n}`); b("X", "A")', "APP_A"],
  ['function need(n) { const v = process.env[n]; if (!v) throw e; return v } need("A"); () => need("B")', "A! B"],
  ['const N = "A", T = { x: "B", y: "C" }; process.env[N]; process.env[T[which]]', "A B C"],
  ['for (const k of ["A", "B"]) process.env[k]; ["C"].filter((k) => !process.env[k])', "A B C"],
  ["for (const [k] of Object.entries({ A: 1 })) process.env[k]", "A"],
  ['const make = (p) => (n) => process.env[p + n]; make("DB_")("A")', "DB_A"],
  [
    'class C { static get(n) { return process.env[n] } } C.get("A"); const o = { get: ({ n }) => process.env[n] }; o.get({ n: "B" })',
    "A B",
  ],
  ["function load(env) { return env.length ? env.A : 0 } load(process.env); load(other)", "A"],
  ["class C { constructor(env) { this.env = env } m() { this.env.A } } new C(process.env)", "A"],
  ['const set = (n) => { process.env[n] = "1" }; set("X")', ""],
  [
    'const f = (n) => f(n) ?? g(n), g = (n) => f(n + n) ?? process.env[n]; let a = b, b = a; process.env[a]; g("A")',
    "A",
  ],
])("helpers: %s", (text, expected) => {
  expect(readsIn({ "a.js": text })).toBe(expected);
});

const GUARDED = "function need(n, d) { const v = process.env[n]; GUARD; return v }";

test.each([
  ['if (!v) { if (typeof d !== "undefined") { return d } throw e }', "A=x B! C"],
  ["if (!v) { if (d === undefined) throw e; return d }", "A=x B! C"],
  ["if (v == null) { log(n); if (d) return d; else throw e }", "A=x B! C"],
  ["if (!v) { if (isLocal) return; throw e }", "A B C"],
  ["if (!v) { d ??= lookUp(n); if (d) return d; throw e }", "A B C"],
  ["if (!v) return d", "A=x B C"],
  ["if (!(v ?? d)) throw e", "A=x B! C"],
  ["if (isLocal) { if (d) return d } if (!v) throw e", "A B C"],
  ["let w = v; if (!w) w = d; if (!w) throw e", "A B C"],
])("a helper requires a key only in a call that must throw: %s", (guard, expected) => {
  const calls = 'need("A", "x"); need("B"); function unknown() {} need("C", unknown())';
  expect(readsIn({ "a.js": `${GUARDED.replace("GUARD", guard)} ${calls}` })).toBe(expected);
});

const SERVICE = "class S { constructor(private config: ConfigService) { BODY } }";

test.each([
  [SERVICE.replace("BODY", 'config.getOrThrow("A"); try { config.getOrThrow("B") } catch {}'), "A! B"],
  [SERVICE.replace("BODY", 'if (on) config.getOrThrow("A"); later(() => config.getOrThrow("B"))'), "A B"],
  [SERVICE.replace("BODY", 'super(config.getOrThrow("A"))').replace("S {", "S extends Strategy {"), "A"],
  [
    `import { z } from "zod"; z.object({ A: z.string().optional(), B: z.string().default("b") }).parse(process.env);
    ${SERVICE.replace("BODY", 'config.getOrThrow("A"); config.getOrThrow("B")')}`,
    "A B=b",
  ],
  ['import { z } from "zod"; try { z.object({ A: z.string() }).parse(process.env) } catch { warn() }', "A"],
  ['import { z } from "zod"; try { z.object({ A: z.string() }).parse(process.env) } catch { process.exit(1) }', "A!"],
  ['import { z } from "zod"; if (process.env.A === "s3") z.object({ B: z.string() }).parse(process.env)', "A B"],
  ['import { z } from "zod"; if (!process.env.A) z.object({ B: z.string() }).parse(process.env)', "A B!"],
  ["if (!process.env.A) process.env.A = make(); if (!process.env.A) throw e", "A"],
  ["function get(n) { if (on) return cache[n] + 1; return process.env[n] } if (!get('A')) throw e", "A"],
])("in doubt, a key is not required: %s", (text, expected) => {
  expect(readsIn({ "a.ts": text })).toBe(expected);
});

test("a tool's configuration that throws does not make the application require a key", () => {
  expect(readsIn({ "drizzle.config.ts": "if (!process.env.A) throw e" })).toBe("A");
});

test.each([
  "let env; function url() { return env.A } function init() { env = process.env }",
  "function make() { let env; const url = () => env.A; return () => { env = { ...process.env } } }",
  "let a, b; const url = () => a.A; function two() { a = b } function one() { b = process.env }",
  "let env; const url = () => env.A; function init(given) { env = given } init(process.env)",
  "let env; const url = () => env.A; ({ env } = process)",
  "if (on) { var env = process.env } env.A",
  "function f() { try { if (on) var env = process.env } catch {} return env.A } function g(env) { env.X }",
  "function f() { { var process = other } process.env.X } process.env.A",
  'import proc = require("node:process"); proc.env.A',
])("a name is followed wherever it gets the environment: %s", (text) => {
  expect(readsIn({ "a.ts": text })).toBe("A");
});

test("TypeScript's own import and export of a CommonJS module are followed", () => {
  const files = { "get.ts": "export = (n) => process.env[n]", "a.ts": 'import get = require("./get"); get("A")' };
  expect(readsIn(files)).toBe("A");
});

const PATHS = '{"compilerOptions":{"paths":{"$/*":["${configDir}/code/*"]}}}';

test.each([
  ["a workspace package", { "app/tsconfig.json": '{"extends":"@x/ts/base.json"}', "ts/base.json": PATHS }],
  ["its default file", { "app/tsconfig.json": '{"extends":["missing","@x/ts"]}', "ts/tsconfig.json": PATHS }],
  ["its exports", { "app/tsconfig.json": '{"extends":"@x/ts/app"}', "ts/all/a.json": PATHS }],
  ["an installed package", { "app/tsconfig.json": '{"extends":"kit/base"}', "node_modules/kit/base.json": PATHS }],
  [
    "a baseUrl with configDir",
    {
      "app/tsconfig.json": '{"extends":"../ts/base"}',
      "ts/base.json": '{"compilerOptions":{"baseUrl":"${configDir}/code","paths":{"$/*":["*"]}}}',
    },
  ],
  [
    "references, but not those to another package",
    {
      "app/tsconfig.json": '{"references":[{"path":"../ts"},{"path":"."},{"path":"./tsconfig.app.json"}]}',
      "app/tsconfig.app.json": PATHS,
      "ts/tsconfig.json": PATHS,
      "ts/code/get.ts": "export const get = (name) => name",
    },
  ],
])("tsconfig paths are found behind %s", (_, configs) => {
  const files = {
    "package.json": '{"workspaces":["app","ts"]}',
    "ts/package.json": '{"name":"@x/ts","exports":{"./app":"./all/a.json"}}',
    "app/package.json": "{}",
    "app/code/get.ts": "export const get = (name) => process.env[name]",
    "app/main.ts": 'import { get } from "$/get"; get("A")',
  };
  expect(readsIn({ ...files, ...configs })).toBe("A");
});

const ZOD = 'import { z } from "zod";';

test.each([
  [`${ZOD} z.object({ X: z.string() }).parse(body); JSON.parse(process.env.A)`, "A"],
  [
    `${ZOD} const s = z.string(), base = z.object({ A: s, X: s }), more = { D: s.optional() };
    const all = base.omit({ X: true }).extend({ B: s, ...more }).merge(z.object({ C: s }).partial());
    all.and(z.union([z.object({ E: s }), z.object({ ...z.object({ F: s }).shape })])).refine(f).parse(clean(process.env))`,
    "A! B! C D E F",
  ],
  [
    `${ZOD} const int = (d) => z.preprocess(f, z.number().default(d)); z.object({ A: int(7), B: custom() }).parse({ ...process.env })`,
    "A=7 B",
  ],
  [
    `${ZOD} z.object({ port: z.string().default("80"), u: z.url() }).parse({ port: process.env.A, u: process.env.B })`,
    "A=80 B!",
  ],
  [`${ZOD} const env = skip ? process.env : z.object({ A: z.string() }).parse(process.env); env.computed`, "A!"],
  [`${ZOD} const load = (schema) => schema.parse(process.env); load(z.object({ A: z.string() }))`, "A!"],
  [`${ZOD} z.object({ A: z.string(), ...(isCloud && { B: z.string() }) }).parse(process.env)`, "A! B"],
  [
    `${ZOD} const a = z.object({ A: z.string() }).safeParse(process.env); if (!a.success) process.exit(1);
    export const b = z.object({ B: z.string() }).safeParse(process.env).data`,
    "A! B",
  ],
])("schemas: %s", (text, expected) => {
  expect(readsIn({ "a.ts": text })).toBe(expected);
});

test("helpers, aliases, names and schemas are followed across files", () => {
  const files = {
    "package.json": '{"workspaces":["lib"],"imports":{"#own":"./src/own.cjs"}}',
    "tsconfig.json": '{ /* comment */ "compilerOptions": { "paths": { "$/*": ["./src/*"] } } }',
    "lib/package.json": '{"name":"@acme/lib","exports":{"./config":{"import":"./dist/config.js"}}}',
    "lib/src/config.ts": 'export * from "./get.js"; export { env as raw } from "node:process";',
    "lib/src/get.ts": "export const get = (name: string) => process.env[name];",
    "src/wrap.ts": 'import { get } from "@acme/lib/config"; export default (name) => Number(get(name));',
    "src/own.cjs": "module.exports = { need(name) { return process.env[name] } };",
    "src/other.ts": "export const get = (name) => cache[name];",
    "src/parts.ts": `${ZOD} export const NAME = "D"; export const shape = { F: z.string() };`,
    "src/a.ts": 'import number from "$/wrap"; import { NAME } from "./parts"; number("A"); number(NAME);',
    "src/b.ts": 'import * as config from "@acme/lib/config"; config.get("B"); config.raw.C;',
    "src/c.cjs": 'const { need } = require("#own"); need("E");',
    "src/d.ts": `${ZOD} import { shape } from "./parts"; z.object(shape).parse(process.env);`,
    "src/e.ts": 'import { get } from "./other"; get("X");',
  };
  expect(readsIn(files)).toBe("A B C D E F!");
});

test("the scripts of components are read at their own lines", () => {
  const { options } = tree({
    "a.vue":
      '<template>process.env.X</template>\n<script setup lang="ts" generic="T extends A<B>">\nconst a: T = process.env.A\n</script>',
    "b.svelte":
      "<!-- <script>process.env.X</script> -->\n<script>const e = import.meta.env</script>\n<script>e.B</script>\n{process.env.C}",
    "c.astro":
      '---\nconst d = import.meta.env.D\n---\n<script type="application/json">{"a":1}</script>\n<script>process.env.E</script>',
  });
  const { variables, unparsed } = scan(options());
  expect(variables.map(({ name, uses }) => `${name}:${uses[0].line}`).join(" ")).toBe("A:3 B:3 C:4 D:2 E:5");
  expect(unparsed).toEqual([]);
});

test("a file that does not parse is named, and its plain reads still count", () => {
  const deep = `process.env.C; ${"[".repeat(50_000)}`;
  const { options, at } = tree({ "a.js": "process.env.A\nconst = {{", "b.js": "process.env.B", "c.js": deep });
  const { variables, unparsed } = scan(options());
  expect(variables.map(({ name }) => name)).toEqual(["A", "B", "C"]);
  expect(unparsed).toEqual([
    { file: at("a.js"), line: 2, reason: "syntax" },
    { file: at("c.js"), line: 1, reason: "syntax" },
  ]);
});

test("helpers that call each other many times over do not make the scan hang", () => {
  const level = (at) => `const f${at} = (n) => ${`f${at + 1}(n) ?? `.repeat(10)}process.env[n];`;
  const text = `${Array.from({ length: 12 }, (_, at) => level(at)).join("\n")} f0("A"); process.env.B`;
  expect(readsIn({ "a.js": text })).toBe("A B");
});

test("source in UTF-16 is read, and so is an import of a file with an accent in its name", () => {
  const files = {
    "a.js": Buffer.from('\ufeffimport get from "./clé"; get("A")', "utf16le"),
    "clé.js": "\ufeffexport default (name) => process.env[name]",
  };
  expect(readsIn(files)).toBe("A");
});

test("ignored files are skipped", () => {
  const files = [
    "dist/a.js",
    "src/made.js",
    "src/kept.gen.js",
    "b.gen.js",
    "node_modules/a.js",
    "a.d.ts",
    "a.md",
    ".storybook/a.js",
  ];
  const sources = Object.fromEntries(files.map((file, index) => [file, `process.env.K${index}`]));
  expect(readsIn({ ...sources, "../.gitignore": "dist/\n*.gen.js", "src/.gitignore": "/made.js\n!kept.*" })).toBe(
    "K2 K7",
  );
});

test("a file over the size limit is skipped, and named if it may read the environment", () => {
  const padding = "use(1);\n".repeat(2 ** 18);
  const { options, at } = tree({
    "bundle.js": `process.env.X; export const NAME = "X"; ${padding}`,
    "icons.js": `use(0); ${padding}`,
    "a.js": 'import { NAME } from "./bundle"; process.env[NAME]; process.env.A',
  });
  const { variables, unparsed } = scan(options());
  expect(variables.map(({ name }) => name)).toEqual(["A"]);
  expect(unparsed).toEqual([{ file: at("bundle.js"), line: 1, reason: "size" }]);
});

test.each([
  ["*", 99, "A B", []],
  ["{ get }", 99, "A B", []],
  ["*", 3000, "B", ["import-chain"]],
  ["{ get }", 3000, "B", ["import-chain"]],
])("a chain of `export %s` through %i files", (names, length, expected, reasons) => {
  const links = Array.from({ length }, (_, at) => [`m${at}.js`, `export ${names} from "./m${at + 1}"`]);
  const { options } = tree({
    ...Object.fromEntries(links),
    [`m${length}.js`]: "export const get = (name) => process.env[name]",
    "a.js": 'import { get } from "./m0"; get("A"); process.env.B',
  });
  const { variables, unparsed } = scan(options());
  expect(variables.map(({ name }) => name).join(" ")).toBe(expected);
  expect(unparsed.map(({ reason }) => reason)).toEqual(reasons);
});

test.each([
  ["const app = {}; app.env = process.env; app.env.A", ["passed-on"]],
  ["class C { init() { this.env = process.env } }", ["passed-on"]],
  ["globalThis.settings = { ...process.env }", ["passed-on"]],
  ["class C { constructor() { this.env = process.env } }", []],
  ["exports.env = process.env; module.exports = process.env", []],
  ["process.env = { ...process.env }; app.port = process.env.PORT", []],
])("the environment as a member is followed or reported: %s", (text, reasons) => {
  expect(scan(tree({ "a.js": text }).options()).untraced.map(({ reason }) => reason)).toEqual(reasons);
});

test.each([
  ['import "lib/dates"', "DATES DB LOCALE"],
  ['import "lib/dates"; import type { Mail } from "lib/mail"', "DATES DB LOCALE"],
  ['import "lib/mail"', "DB MAIL STORAGE"],
  ['import "lib"', "DATES DB LOCALE MAIL STORAGE"],
  ['import "lib/dates"; import "lib/generated"', "DATES DB LOCALE MAIL STORAGE"],
  ["", "DATES DB LOCALE MAIL STORAGE"],
])("an app with `%s` reads only what it may load of a library", (text, expected) => {
  const { options } = tree({
    "package.json": '{"workspaces":["*"]}',
    "app/package.json": '{"name":"app","dependencies":{"lib":"*"}}',
    "app/index.ts": text,
    "lib/package.json": '{"name":"lib","dependencies":{"storage":"*"}}',
    "lib/dates.ts": 'import "./locale"; process.env.DATES',
    "lib/locale.ts": "process.env.LOCALE",
    "lib/mail.ts": 'import "storage"; process.env.MAIL',
    "lib/schema.prisma": 'url = env("DB")',
    "storage/package.json": '{"name":"storage"}',
    "storage/index.ts": "process.env.STORAGE",
  });
  const { variables } = scan(options({ cwd: "app" }));
  expect(variables.map(({ name }) => name).join(" ")).toBe(expected);
});
