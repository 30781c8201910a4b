// Which mode a command line runs in. e2e/tools/modes.test.ts holds the commonest rows against the tools themselves.
import { describe, expect, test } from "vitest";
import { shellOf } from "../../../src/core/inherited/shell";
import { Disk } from "../../../src/core/resolve/disk";
import { modesOf } from "../../../src/integrations/commands/program-modes";
import { programsOf } from "../../../src/integrations/commands/programs";
import { tree } from "../../helpers/tree";

const FILES = {
  ".git/HEAD": "",
  "package.json": {
    name: "root",
    workspaces: ["apps/*", "libs/*"],
    scripts: {
      build: "node build.js",
      bundle: "tsc -b && vite build > build.log 2>&1",
      compile: "tsc -b && vite build",
      test: "jest",
      "ship:web": "vite build",
      "ship:docs": "cd docs && astro build",
      "with-env": "dotenv -e .env --",
      loop: "npm run loop && next build",
      ci: "vitest run && vite build",
      predeploy: "vite build",
      deploy: "gh-pages -d dist",
      prespec: "vite build",
      spec: "vitest",
      preserve: "vite build",
      serve: "node server.js",
      migrate: "npm run compile && node migrate.js",
      "build:site": "npm run compile && node sitemap.js",
      site: "vite build && node sitemap.js",
      "web:dev": "cd apps/web && npm run dev",
    },
  },
  "turbo.json": { tasks: { publish: { dependsOn: ["make"] }, unit: { dependsOn: ["make"] }, "//#spec": {} } },
  "apps/web/package.json": {
    name: "@acme/web",
    scripts: {
      make: "next build",
      dev: "next dev",
      unit: "jest",
      publish: "rsync -r out host:",
      stage: "vite build -m qa",
    },
  },
  "apps/api/package.json": {
    name: "api",
    scripts: { make: "tsc", dev: "tsx watch .", check: "vitest", launch: "next start" },
  },
  "libs/ui/package.json": { name: "ui", scripts: { make: "vite build", dev: "vite build --watch", launch: "node ." } },
  "libs/ui/project.json": {
    targets: { pack: { command: "vite build" }, qa: { options: { commands: [{ command: "jest" }] } } },
  },
  "plain.js": 'const path = require("path"); module.exports = { entry: "./a.js" };',
  "fixed.js": 'module.exports = { mode: "development", entry: "./a.js" };',
  "computed.js": 'module.exports = { mode: isCi ? "production" : "development" };',
  "merged.js": 'module.exports = merge(require("./fixed.js"), {});',
};

/** Each row is a line for the shell, and its modes. */
function holds(rows: Record<string, string>, cwd = "."): void {
  test.each(Object.entries(rows))("%s runs in %j", (shellLine, expected) => {
    const texts = Object.entries(FILES).map(([name, one]) => [
      name,
      typeof one === "string" ? one : JSON.stringify(one),
    ]);
    const calls = programsOf({ shellLine }, tree(Object.fromEntries(texts)).at(cwd), new Disk());
    expect(
      modesOf(calls, { modeVariable: "NODE_ENV", shell: shellOf({ STAGE: "staging" }) })
        .map(({ mode }) => mode ?? "unknown")
        .join(" "),
    ).toBe(expected);
  });
}

const all = (mode: string, lines: string): Record<string, string> =>
  Object.fromEntries(lines.split(/,\s+/).map((line) => [line, mode]));

describe("a subcommand's default", () =>
  holds({
    ...all(
      "production",
      `vite build, vite preview, next build, next start, astro build, nuxt build, nuxi generate, react-router build,
      react-router-serve build/server/index.js, remix vite:build, expo export, expo run:ios --configuration Release,
      expo run:android --variant release, expo start --no-dev, gatsby build, react-scripts build, craco build,
      vue-cli-service build, storybook build, build-storybook -o dev, sanity deploy, rw build, wrangler deploy, webpack,
      rspack build, rsbuild build, rslib, parcel build index.html, docusaurus build, vitepress build docs, wxt zip,
      plasmo build, electron-vite build, quasar build -m ssr, vinxi build, nitro build, waku build, vike build, ng build,
      ember build -prod, ember b -e prod, bun build a.ts --production`,
    ),
    ...all(
      "development",
      `vite, vite site, vite --outDir build, next, next dev build, expo export --dev, expo run:android, webpack serve,
      vue-cli-service build --watch, docusaurus build --dev, parcel index.html, ember build, ng serve -c hmr, ng build -c development-en, vite-node a.ts,
      prisma migrate reset`,
    ),
    ...all(
      "test",
      "vitest, vitest run build, jest, ava, rstest, bun test, react-scripts test, ng test -c ci, ember test",
    ),
    "vitest bench": "benchmark",
  }));

describe("no mode", () =>
  holds(
    all(
      "",
      `make build, ./build.sh --mode test, mocha, node --test, next info, nuxt module add build, vite build --help, bun app.ts,
      bun build a.ts, npm install vite, pnpm add jest, yarn add jest, echo vite build,
      constructor, vite optimize, prisma migrate deploy, npm run nothing`,
    ),
  ));

describe("a mode flag", () =>
  holds(
    all(
      "staging",
      `vite build --mode staging, vite build --mode=staging, vite build -m staging, vite -m=staging build,
      vite --mode staging build, vite build -m qa -m staging, vitest --mode staging, astro --mode staging build,
      nuxt build --envName staging, react-router build -m staging, ng build --configuration=staging, ember s -e staging,
      rsbuild build --mode production --env-mode staging, wrangler deploy -e staging, NODE_ENV=test vite build -m staging`,
    ),
  ));

describe("a mode in a variable", () =>
  holds({
    "vite build --mode $STAGE": "staging",
    "vite build --mode ${OTHER:-qa}": "qa",
    "vite build --mode $OTHER": "unknown",
    "vite build --mode ../x": "unknown",
  }));

describe("flags before the subcommand", () =>
  holds({
    "vite --logLevel info build": "production",
    "vite --force build": "production",
    "vite --mode build": "build",
    "vite build -- --mode test": "production",
  }));

describe("webpack's config", () =>
  holds({
    "webpack -c plain.js": "production",
    "webpack --config fixed.js": "development",
    "webpack --config fixed.js --mode production": "production",
    "webpack --config computed.js": "",
    "webpack --config merged.js": "",
  }));

describe("launchers", () =>
  holds({
    ...all(
      "production",
      `npx vite build, npx -y vite@7 build, npx -p vite vite build, npx -c 'vite build', npm exec -- vite build,
      pnpm exec vite build, pnpm dlx vite build, pnpm vite build, pnpx vite build, yarn vite build, yarn dlx -q vite build,
      bunx --bun vite build, bun x vite build, bun --bun next build, corepack pnpm vite build, node_modules/.bin/vite build,
      vite.cmd build, node --inspect node_modules/vite/bin/vite.js build, sh -ec 'tsc; vite build', env -u A vite build,
      npx cross-env A=1 vite build, cross-env-shell A=1 "tsc && vite build", npx cross-env NODE_ENV=production node a.js,
      export NODE_ENV=production; node a.js, dotenv -e a -- next build, dotenvx run -f a -- next build, envtree next build`,
    ),
    "c8 -r lcov --check-coverage ava": "test",
    "envtree --mode qa -- next build": "qa",
    "envtree -c -- next build": "production",
    "dotenv -c qa -- next build": "qa",
    "cross-env NODE_ENV=test next build": "test",
  }));

describe("scripts count by their content", () =>
  holds({
    ...all(
      "production",
      `npm run bundle, pnpm bundle, pnpm run bundle, yarn bundle, yarn run bundle, bun bundle, bun run bundle,
      node --run bundle, run-s 'ship:*', pnpm run /^ship/, concurrently -n a 'npm:ship:*' 'npm run bundle',
      pnpm with-env next build, npm run loop`,
    ),
    ...all("", "npm run build, pnpm build, bun run build"),
    ...all("test", "npm test, npm t, yarn test, bun run test"),
    ...all(
      "qa",
      `npm run compile -- --mode qa, pnpm compile --mode qa, yarn compile --mode qa, yarn compile -- --mode qa,
      bun run compile --mode qa, node --run compile -- -m qa`,
    ),
    // npm keeps the flag for itself, and pnpm hands on the dashes, after which Vite reads no flag.
    ...all("production", "npm run compile --mode=qa, pnpm compile -- --mode qa"),
    "npm run web:dev": "development",
    "npm run ci": "test production",
  }));

describe("other packages' scripts", () =>
  holds({
    ...all(
      "production",
      `npm run make -w @acme/web, npm -w apps/web run make, npm run make --workspaces, npm run make -ws,
      npm --prefix apps/web run make, pnpm -F web make, pnpm --filter=@acme/web... run make, pnpm run --filter './apps/*' make,
      pnpm -r make, pnpm -C apps/web make, yarn workspace ui make, yarn workspaces foreach -A run make,
      yarn --cwd libs/ui make, bun --filter '*' make, bun run --cwd apps/web make, lerna run make --scope ui,
      lerna run --since main make, lerna --loglevel silent run --since --scope ui make,
      pnpm --test-pattern 'test/*' -F web make`,
    ),
    ...all("", "pnpm -F api make, pnpm -F '!ui' -F '!@acme/*' make, npm run make -w nothing"),
  }));

describe("a build that serves another program", () =>
  holds({
    "npm run deploy": "production",
    "npm run spec": "test",
    "npm run serve": "production development",
    "node --run serve": "",
    "vite build --watch": "production",
    "vite build --watch & nodemon server.js": "",
    "pnpm -r dev": "development",
    "pnpm -F ui make && tsx seed.ts": "production development",
    "npm run migrate": "production development",
    "npm run build:site": "production development",
    "npm run site": "production development",
    "pnpm -r launch": "production",
    "vite build --watch --mode qa & next dev": "development",
    "vite build && node sitemap.js": "production development",
  }));

describe("task runners", () =>
  holds({
    ...all(
      "production",
      `turbo run make, turbo make --filter ui, turbo run ui#make, turbo run build, turbo run publish, nx build web,
      nx run ui:pack, nx pack ui, nx run-many -t lint make, nx affected --target=build, nx serve web --prod,
      nx b web, nx affected:build, nx make --parallel 3 ui, turbo --verbosity 2 run make`,
    ),
    ...all("test", "turbo run check, turbo run unit -F @acme/web, turbo run spec, nx qa ui, nx run-many -t test -c ci"),
    ...all("qa", "turbo run stage, turbo make -F ui -- --mode qa, nx run web:build:qa, nx make ui --mode qa"),
    ...all("qa", "nx build web --mode qa, nx build --mode qa web"),
    ...all("", "turbo run lint, turbo prune web, turbo run make -F api, nx graph"),
    "turbo run dev": "development",
    "turbo run make check": "production test",
    "nx run-many -t check,build": "test production",
  }));

describe("inside a package", () => holds({ "turbo run make": "", "pnpm -w bundle": "production" }, "apps/api"));
