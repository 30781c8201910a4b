// A team follows docs/staging.md, from a laptop to a deployed directory. Each value carries the mark of its file.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { run } from "../../test/helpers/processes";
import { tarball } from "../../test/helpers/tarball";
import { tree } from "../../test/helpers/tree";
import { recipe } from "../project";
import { startServer } from "../servers";
import { toolbox } from "../toolbox";

const guide = (text) => recipe(text, "staging.md");
const json = JSON.stringify;

const MARKS = {
  development: ["DEVMARK", "LAPTOPMARK"],
  test: ["TESTMARK"],
  staging: ["STAGEMARK"],
  production: ["LIVEMARK"],
};
const valuesFor = (mark) =>
  `APP_PASSWORD='k9$tail-${mark}'\nAPP_HOST=db-${mark}\nNEXT_PUBLIC_APP_API=${mark}\nVITE_APP_API=${mark}\n`;
/** An app's own files, which its framework reads by itself. Their keys are in no other mode. */
const ownFiles = (app, prefix) => ({
  [`apps/${app}/.env`]: `APP_NAME=${app}\nAPP_URL=postgres://\${APP_HOST}/${app}\n`,
  [`apps/${app}/.env.local`]: `${prefix}APP_DEBUG=LAPTOPMARK\n`,
  [`apps/${app}/.env.production`]: `${prefix}APP_TRACKER=LIVEMARK\n`,
});

const ENVTREE = { envtree: "file:../../vendor/envtree.tgz" };
/** Source text that gives this test's keys of an object, in a form that survives HTML and a task runner's log. */
const shown = (object) =>
  `"values:" + btoa(JSON.stringify(Object.entries(${object}).filter(([key]) => key.includes("APP_")))) + ":end"`;
const valuesIn = (text) =>
  Object.fromEntries(JSON.parse(atob(/values:([\w+/=]+):end/.exec(text)?.[1] ?? expect.fail(text))));

const REPOSITORY = {
  "package.json": json({
    name: "shop",
    private: true,
    devDependencies: { envtree: "file:vendor/envtree.tgz", turbo: "2.5.8" },
    ...JSON.parse(guide('"deployedModes"')),
  }),
  "pnpm-workspace.yaml": 'packages: ["apps/*"]\n',
  "turbo.json": json({
    tasks: { build: { outputs: ["dist/**", ".next/**", "!.next/cache/**"] }, test: {}, dev: { cache: false } },
  }),
  ".gitignore": "node_modules\n.turbo\n.next\ndist\n*.local\n",
  ".env": "APP_NAME=root\nAPP_REGION=eu\n",
  ".env.development": valuesFor("DEVMARK"),
  ".env.local": "NEXT_PUBLIC_APP_API=LAPTOPMARK\nVITE_APP_API=LAPTOPMARK\n",
  ".env.test": valuesFor("TESTMARK"),
  ".env.staging": valuesFor("STAGEMARK"),
  ".env.production": valuesFor("LIVEMARK"),

  ...ownFiles("api", ""),
  "apps/api/package.json": json({
    name: "api",
    version: "1.0.0",
    scripts: { start: "envtree -- node server.js" },
    dependencies: ENVTREE,
  }),
  "apps/api/server.js": `require("node:http")
    .createServer((_, response) => response.end(${shown("process.env")}))
    .listen(process.env.PORT, "127.0.0.1");`,

  ...ownFiles("web", "NEXT_PUBLIC_"),
  "apps/web/package.json": json({
    name: "web",
    scripts: { dev: "next dev -H 127.0.0.1", build: "next build" },
    dependencies: { next: "16", react: "19", "react-dom": "19" },
    devDependencies: ENVTREE,
  }),
  "apps/web/next.config.mjs": recipe('from "envtree/next"').replace("reactStrictMode: true", 'output: "standalone"'),
  "apps/web/app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
  "apps/web/app/page.js": `import Inlined from "./inlined";
    export const dynamic = "force-dynamic";
    export default () => <p>{${shown("process.env")}}<Inlined /></p>;`,
  "apps/web/app/inlined.js": `"use client";
    export default () => <b>{["inlined", process.env.NEXT_PUBLIC_APP_API, process.env.NEXT_PUBLIC_APP_DEBUG, process.env.NEXT_PUBLIC_APP_TRACKER].join()}</b>;`,

  ...ownFiles("admin", "VITE_"),
  "apps/admin/package.json": json({
    name: "admin",
    type: "module",
    scripts: { build: "vite build", test: "vitest run" },
    devDependencies: { ...ENVTREE, vite: "8", vitest: "4" },
  }),
  "apps/admin/vite.config.js": `import { envtree } from "envtree/vite";
    export default { plugins: [envtree()], build: { lib: { entry: "main.js", formats: ["es"], fileName: "main" } } };`,
  "apps/admin/index.html": '<script type="module" src="main.js"></script>',
  "apps/admin/main.js": `console.log(${shown("import.meta.env")});`,
  "apps/admin/main.test.js": `import { test } from "vitest";
    test("shows", () => console.log(${shown("process.env")}));`,
};

function team() {
  const tools = toolbox("pnpm@10");
  const repository = tree(REPOSITORY);
  const env = {
    PATH: path.dirname(tools.bin("pnpm")) + path.delimiter + process.env.PATH,
    HOME: tree().root,
    CI: "1",
    NO_COLOR: "1",
    NEXT_TELEMETRY_DISABLED: "1",
    TURBO_TELEMETRY_DISABLED: "1",
    TURBO_NO_UPDATE_NOTIFIER: "1",
    npm_config_update_notifier: "false",
  };
  const attempt = (script, more, cwd = repository.root) =>
    run("sh", ["-ec", script], { cwd, env: { ...env, ...more }, timeout: 600_000 });
  const shell = (script, ...rest) => {
    const { status, stdout, stderr } = attempt(script, ...rest);
    expect(status, `${script}\n${stdout}\n${stderr}`).toBe(0);
    return stdout;
  };
  /** Only an install gets the real shell, which may say how to reach the registry. */
  const online = { ...process.env, PATH: env.PATH };

  const packageManager = `pnpm@${shell("pnpm --version").trim()}`;
  repository.write({
    "package.json": json({ ...JSON.parse(REPOSITORY["package.json"]), packageManager }),
    "vendor/envtree.tgz": fs.readFileSync(tarball()),
  });
  shell("git init -q && pnpm install --no-frozen-lockfile", online);
  return { ...repository, env, online, attempt, shell };
}

function marksUnder(directory) {
  const everyMark = Object.values(MARKS).flat();
  const { stdout } = run("grep", ["-rahoE", "--exclude-dir=cache", everyMark.join("|"), directory]);
  return everyMark.filter((mark) => stdout.includes(mark));
}

test("each step has the values that `print` shows, and none of another mode", { timeout: 900_000 }, async () => {
  const { at, read, env, online, attempt, shell } = team();
  shell(guide("encrypt --file"));
  shell("npx envtree init --write && npx envtree scan --workspace --turbo --task build,test --write");
  shell("git add -A && git -c user.name=team -c user.email=team@example.test commit -qm Start");

  const printed = (app, mode, prefix = "") => {
    const all = JSON.parse(shell(`npx envtree print --json --cwd apps/${app} --mode ${mode}`));
    const values = Object.entries(all).filter(([key]) => key.includes("APP_") && key.startsWith(prefix));
    const marks = new Set(json(values).match(/[A-Z]+MARK/g));
    expect([marks.size > 0, MARKS[mode]]).toEqual([true, expect.arrayContaining([...marks])]);
    return Object.fromEntries(values);
  };
  const page = async (line, cwd, more) => {
    const { url } = await startServer(line, { cwd, env: { ...env, ...more } });
    return (await fetch(url)).text();
  };

  // A laptop.
  const laptop = await page("pnpm dev", at("apps/web"));
  expect(valuesIn(laptop)).toEqual(printed("web", "development"));
  expect(laptop).toContain("inlined,LAPTOPMARK,LAPTOPMARK,<");
  expect(valuesIn(await page("pnpm start", at("apps/api")))).toEqual(printed("api", "development"));
  const vite = await startServer('npx vite --host 127.0.0.1 --port "$PORT"', { cwd: at("apps/admin"), env });
  const module = await (await fetch(`${vite.url}/main.js`)).text();
  expect(JSON.parse(/^import\.meta\.env = (\{.*?\});/.exec(module)[1])).toMatchObject(
    printed("admin", "development", "VITE_"),
  );

  // Tests.
  expect(valuesIn(shell("npx envtree -- turbo run test"))).toEqual(printed("admin", "test"));

  // Slips stop the run.
  expect(attempt("npx envtree --mode stagign -- turbo run build")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("development, test, staging, production"),
  });

  // A job has its own mode's key alone. Production comes second, so that a replay from turbo's cache would show.
  const keys = read(".env.keys");
  const keyOf = (mode) =>
    Object.fromEntries([new RegExp(`^(DOTENV_PRIVATE_KEY_${mode})="?(\\w+)`, "im").exec(keys).slice(1)]);
  for (const MODE of ["staging", "production"]) {
    const expected = { web: printed("web", MODE), api: printed("api", MODE), admin: printed("admin", MODE, "VITE_") };
    const [mark] = MARKS[MODE];
    const job = { ...keyOf(MODE), MODE };
    const build = guide("turbo run build")
      .replace(/.*explain.*\n/, "")
      .replace("staging", MODE);
    fs.rmSync(at(".env.keys"));
    expect(attempt(build).stderr).toContain("ENCRYPTED_VALUE");
    // It reads the config as a production build does, but must not need that key.
    if (MODE === "production") shell("npx next typegen", {}, at("apps/web"));
    shell(build, job);
    expect(valuesIn(shell("node apps/admin/dist/main.js"))).toEqual(expected.admin);
    expect(marksUnder(at("apps/admin/dist"))).toEqual([mark]);
    expect(marksUnder(at("apps/web/.next/static"))).toEqual([mark]);

    const deployed = (APP, text) => {
      const OUT = tree().at("out");
      fs.mkdirSync(OUT);
      shell(guide(text), { ...online, APP, OUT });
      shell(guide("umask 077"), { ...job, APP, OUT });
      expect(marksUnder(OUT)).toEqual([mark]);
      expect(fs.existsSync(path.join(OUT, ".git"))).toBe(false);
      return OUT;
    };
    const server = { NODE_ENV: "production", DOTENV_CONFIG_MODE: MODE };

    const standalone = await page(guide("node -r"), deployed("apps/web", ".next/standalone"), {
      ...server,
      APP: "apps/web",
    });
    expect(valuesIn(standalone)).toEqual(expected.web);
    expect(standalone).toContain(`inlined,${mark},,${MODE === "production" ? mark : ""}<`);

    // The directory holds one mode, so it is right even where the server names none.
    const api = deployed("apps/api", "pnpm --filter");
    expect(valuesIn(await page("pnpm start", api, { NODE_ENV: "production" }))).toEqual(expected.api);

    const pruned = deployed("apps/api", "turbo prune");
    shell("pnpm install --prod --frozen-lockfile", online, pruned);
    expect(fs.existsSync(path.join(pruned, "node_modules/turbo"))).toBe(false);
    expect(valuesIn(await page("pnpm start", path.join(pruned, "apps/api"), server))).toEqual(expected.api);
    fs.writeFileSync(at(".env.keys"), keys);
  }
  expect(shell(guide("explain --mode").split("\n")[0])).toMatch(/development +staging +production/);
});
