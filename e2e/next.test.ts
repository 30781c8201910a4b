import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { recipe } from "./project";
import { startServer } from "./servers";
import { build, change, encrypt, expectNoSecretIn, filesHolding, open, SECRET, serve, shell } from "./support";

const APP = "apps/next";
const VALUES = "Corner Shop | Storefront | https://api.shop.example/next?coupon=pa$word";
const SERVER = `https://api.shop.example | ${"postgres://shop:planted-secret-k9$tail@localhost/shop".length}`;
const SETTINGS = "experimental: { agentUpgrade: false }";
// No browser opens the dev server: that would make it ask the registry for updates.
const DEV = "next dev -H 127.0.0.1";
const CONFIG = `${APP}/next.config.mjs`;
const IMPORTS = `import createMDX from "@next/mdx";
  import { withEnvtree } from "envtree/next";
  const withMDX = createMDX();`;

test("build and start, with the app's file encrypted", async () => {
  const privateKey = encrypt(APP);
  build(APP, "npm run build");
  expectNoSecretIn(`${APP}/.next/static`);
  expect([`${APP}/.next/static`, `${APP}/.next/server`].flatMap((built) => filesHolding(built, privateKey))).toEqual(
    [],
  );
  build(APP, "envtree find-leaks .next/static");
  const shows = await open((await serve(APP, "next start -H 127.0.0.1")).url);
  await shows("private", "undefined");
  await shows("values", VALUES);
  await shows("server", SERVER);
});

test("find-leaks names a secret that was built into a client file, and does not show it", () => {
  change(`${APP}/app/public-values.js`, (text) => text.replace("process.env.DB_PASSWORD", () => `"${SECRET}-k9$tail"`));
  build(APP, "npm run build");
  const { status, output } = shell(APP, "envtree find-leaks .next/static");
  // The value is that of one key, and the password in the other.
  expect([status, output]).toEqual([1, expect.stringMatching(/holds .*(DB_PASSWORD|DATABASE_URL)/)]);
  expect(output).not.toContain(SECRET);
});

test.each([`withEnvtree(withMDX({ ${SETTINGS} }))`, `withMDX(withEnvtree({ ${SETTINGS} }))`])(
  "dev follows edits, and the shell still wins: %s",
  async (config) => {
    change(CONFIG, `${IMPORTS} export default ${config};`);
    // A config that is spread is not told the phase, and must still not take this file.
    change(".env.production", "COUPON=production");
    const { serves } = await serve(APP, DEV, { NEXT_PUBLIC_SHOP: "$HELL" });
    await serves(VALUES.replace("Corner Shop", "$HELL"));
    change(`${APP}/.env`, (text) => `${text}NEXT_PUBLIC_SHOP=app\nNEXT_PUBLIC_TITLE=\${COUPON}!\n`);
    await serves("$HELL | pa$word! | https://api.shop.example/next?coupon=pa$word");
    await serves(SERVER);
    change(".env", (text) => text.replace("api.shop", "new.shop"));
    await serves(SERVER.replace("api.shop", "new.shop"));
    change(`${APP}/.env`, "API_ORIGIN=app\nNEXT_PUBLIC_URL=$API_ORIGIN");
    await serves("$HELL | root | app<");
  },
);

test.each([
  [
    "next.config.js",
    `module.exports = require("envtree/next").withEnvtree(async () => {
      if (!process.env.COUPON) throw new Error("the function ran too early");
      return { ${SETTINGS} };
    });`,
  ],
  [
    "next.config.ts",
    `import { withEnvtree } from "envtree/next";
    export default withEnvtree({ ${SETTINGS} }, { strict: true });`,
  ],
])("%s, started from the root", async (name, config) => {
  change(`${APP}/next.config.mjs`, null);
  change(`${APP}/${name}`, config);
  await (await serve("", `${DEV} ${APP}`)).serves(VALUES);
});

test("a plain load() gives the root's keys, and replaces the values that Next built without them", async () => {
  change(`${APP}/next.config.mjs`, `import { load } from "envtree"; load(); export default { ${SETTINGS} };`);
  await (await serve(APP, DEV)).serves(VALUES);
});

const HEADERS = `${SETTINGS}, headers: () => [{ source: "/", headers: [{ key: "x-coupon", value: coupon }] }]`;

test.each([
  "withMDX(withEnvtree(() => configFor(process.env.COUPON)))",
  "() => withEnvtree(configFor('pa$word'))",
  "async () => { await null; return withEnvtree(configFor('pa$word')); }",
  "async (phase, context) => (await withEnvtree(configFor('pa$word')))(phase, context)",
])("the config and the values both arrive: %s", async (config) => {
  change(CONFIG, `${IMPORTS} const configFor = (coupon) => ({ ${HEADERS} }); export default ${config};`);
  const { url, serves } = await serve(APP, DEV);
  await serves(VALUES);
  expect((await fetch(url)).headers.get("x-coupon")).toBe("pa$word");
});

test("under a nested run, the app's values beat the root's, in the outer mode", async () => {
  change(".env.staging", "NEXT_PUBLIC_SHOP=Staging");
  const { serves } = await serve("", `envtree --nested --mode staging -- ${DEV} ${APP}`);
  await serves(VALUES.replace("Corner Shop", "Staging"));
});

test("the standalone recipe gives a server that runs elsewhere, with typedEnv", async () => {
  change(CONFIG, `${IMPORTS} export default withMDX(withEnvtree({ output: "standalone", ${SETTINGS} }));`);
  change(".env.production", "WORKERS=4");
  change(".env.example", "# @type=int\nWORKERS=\n");
  change(`${APP}/.env.example`, "DATABASE_URL=\n");
  change(
    `${APP}/app/typed/route.js`,
    `import { typedEnv } from "envtree/schema";
    export const dynamic = "force-dynamic";
    export const GET = () => Response.json(typedEnv());`,
  );
  const OUT = fs.mkdtempSync(path.join(os.tmpdir(), "envtree-standalone-"));
  onTestFinished(() => fs.rmSync(OUT, { recursive: true }));
  const variables = { OUT, APP, MODE: "production" };
  build(APP, "next build");
  build("", recipe(".next/standalone", "staging.md") + recipe("umask 077", "staging.md"), variables);
  build("", `cp .env.example "$OUT/" && cp "$APP/.env.example" "$OUT/$APP/"`, variables);

  const { url } = await startServer(recipe("node -r", "staging.md"), { cwd: OUT, env: { APP } });
  const shows = await open(url);
  await shows("private", "undefined");
  await shows("values", VALUES);
  await shows("server", SERVER);
  const typed = await (await fetch(`${url}/typed`)).json();
  expect(typed).toEqual({ WORKERS: 4, DATABASE_URL: `postgres://shop:${SECRET}-k9$tail@localhost/shop` });
});
