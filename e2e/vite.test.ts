import { expect, test } from "vitest";
import { build, change, encrypt, expectNoSecretIn, filesHolding, open, serve } from "./support";

const APP = "apps/vite";
const URL = "https://api.shop.example/vite?coupon=pa$word";
const ADDRESS = "--host 127.0.0.1 --port $PORT --strictPort";

test("build and preview, from the root, in Vite's mode and with the app's file encrypted", async () => {
  const privateKey = encrypt(APP);
  change(".env.staging", "API_ORIGIN=staging");
  build("", `vite build ${APP} --mode staging`, { VITE_TITLE: "shell" });
  expectNoSecretIn(`${APP}/dist`);
  expect(filesHolding(`${APP}/dist`, privateKey)).toEqual([]);
  const shows = await open((await serve(APP, `vite preview ${ADDRESS}`)).url);
  await shows("values", "Corner Shop | shell | staging/vite?coupon=pa$word");
  await shows("private", "undefined");
});

const isBuiltIn = (text) => filesHolding(`${APP}/dist`, text).length > 0;

test("the mode's file outranks .env.local, as it does without the plugin", () => {
  change(`${APP}/.env.local`, "VITE_URL=http://localhost:4000");
  change(`${APP}/.env.production`, "VITE_URL=https://live.example");
  for (const config of [(text) => text, "export default {};"]) {
    change(`${APP}/vite.config.js`, config);
    build(APP, "vite build");
    expect([isBuiltIn("live.example"), isBuiltIn("localhost:4000")]).toEqual([true, false]);
  }
});

test("envDir: false loads nothing", () => {
  change(`${APP}/vite.config.js`, (text) => text.replace("plugins:", "envDir: false, plugins:"));
  build(APP, "vite build", { VITE_TITLE: "from the shell" });
  expect(["from the shell", "Corner Shop", "coupon"].map(isBuiltIn)).toEqual([true, false, false]);
});

test.each([
  ["", "Staging"],
  ["--mode production", "Staging"],
  ["--mode preview", "Corner Shop"],
])("under a nested run, the app's values beat the root's: vite build %s", (flags, shop) => {
  change(".env.staging", "VITE_SHOP=Staging");
  build("", `envtree --nested --mode staging -- vite build ${APP} ${flags}`);
  expect(["<title>Admin", "Staging", "Corner Shop", "ENVTREE"].map(isBuiltIn)).toEqual([
    true,
    shop === "Staging",
    shop === "Corner Shop",
    false,
  ]);
});

test("dev follows edits in the app and above it", async () => {
  const shows = await open((await serve(APP, `vite ${ADDRESS}`)).url);
  await shows("values", `Corner Shop | Admin | ${URL}`);
  change(`${APP}/.env`, (text) => text.replace("Admin", "Edited"));
  await shows("values", `Corner Shop | Edited | ${URL}`);
  change(".env.local", "VITE_SHOP=New file");
  await shows("values", `New file | Edited | ${URL}`);
  change(".env", (text) => text.replace(/VITE_SHOP.*/, ""));
  change(".env.local", null);
  await shows("values", ` | Edited | ${URL}`);
});

test("Vitest gives each project its own values", () => {
  const check = (title) => `import { expect, test } from "vitest";
    test("env", () => expect([process.env.COUPON, import.meta.env.VITE_TITLE]).toEqual(["pa$word", "${title}"]));`;
  change(`${APP}/env.test.js`, check("Admin"));
  change("packages/ui/env.test.js", check("root"));
  change(
    "packages/ui/vite.config.js",
    'import { envtree } from "envtree/vite"; export default { plugins: [envtree()] };',
  );
  change(
    "vitest.config.mjs",
    `import { envtree } from "envtree/vite";
    export default { plugins: [envtree()], test: { projects: ["${APP}", "packages/ui"] } };`,
  );
  build("", "vitest run");
});
