// `envtree init`, with the real old tools as the judge of what a script gave before.
import { createCipheriv } from "node:crypto";
import fs from "node:fs";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { LOADERS } from "../../src/toolkit/init/loaders/list";
import { UNSURE } from "../../src/toolkit/init/loaders/loader";
import { oldValues, readLines } from "../../src/toolkit/init/proof/old-values";
import { BIN, project } from "../../test/helpers/cli";
import { node, PROJECT, run } from "../../test/helpers/processes";
import { tree } from "../../test/helpers/tree";
import { installOldTools } from "./old-tools";

const PROGRAMS = {
  "dotenv-cli": "dotenv-cli/cli.js",
  "dotenv-cli-7": "dotenv-cli-7/cli.js",
  "dotenv-cli-10": "dotenv-cli-10/cli.js",
  "dotenv-mono": "dotenv-mono/dist/cli.js",
  dotenvx: "@dotenvx/dotenvx/src/cli/dotenvx.js",
  "env-cmd": "env-cmd/bin/env-cmd.js",
  "env-cmd-10": "env-cmd-10/bin/env-cmd.js",
};
/** Keeps dotenvx and npm from their makers' services. */
const OFFLINE = { DOTENVX_NO_ARMOR: "true", npm_config_update_notifier: "false" };

let tools;
beforeAll(() => {
  tools = installOldTools();
});

/** A workspace whose package apps/web has these scripts. `show` prints the keys that start with K_, and its arguments. */
function workspace({ files, scripts, rootScripts, dotenv = "dotenv-cli" }) {
  const devDependencies = { [dotenv]: "^11.0.0", "env-cmd": "^11.0.0" };
  const directory = project({
    "package.json": JSON.stringify({ workspaces: ["apps/*"], devDependencies, scripts: rootScripts }),
    "apps/web/package.json": JSON.stringify({ scripts }),
    "apps/web/show.js": `for (const key of Object.keys(process.env).sort()) console.log(key + "=" + process.env[key])`,
    ...Object.fromEntries(
      Object.entries(PROGRAMS).map(([name, file]) => [`bin/${name}`, { link: tools.module(file) }]),
    ),
    "bin/dotenv": { link: tools.module(PROGRAMS[dotenv]) },
    "bin/envtree": `#!/bin/sh\nexec node "${BIN}" "$@"`,
    "bin/show": '#!/bin/sh\nenv | grep ^K_ | sort; echo "K_ARGUMENTS=$*"',
    "bin/vite": { link: "show" },
    "node_modules/dotenv": { link: tools.module("dotenv") },
    "node_modules/dotenv-mono": { link: tools.module("dotenv-mono") },
    "node_modules/envtree": { link: PROJECT },
    ...files,
  });
  run("git", ["init", "--quiet"], { cwd: directory.root });
  for (const name of ["envtree", "show"]) fs.chmodSync(directory.at(`bin/${name}`), 0o755);
  const scriptsIn = (cwd) => JSON.parse(directory.read(`${cwd}/package.json`)).scripts;
  const results = (line, cwd, shells) =>
    shells.map((shell) => {
      const env = { ...OFFLINE, HOME: directory.root, PATH: `${directory.at("bin")}:${process.env.PATH}`, ...shell };
      const { status, stdout } = run("sh", ["-c", line], { cwd: directory.at(cwd), env });
      return { status, values: stdout.match(/^K_.*/gm) };
    });
  return { ...directory, scriptsIn, results };
}

const SHELLS = [{}, { NODE_ENV: "production", K_SHARED: "shell" }];
const ROOT_ONLY = { ".env": "K_SHARED=root\nK_URL=http://${K_SHARED}/x\n" };
const LAYERED = {
  ...ROOT_ONLY,
  ".env.production": "K_SHARED=root-production\n",
  "apps/web/.env": "K_SHARED=web\nK_WEB=1\n",
  "apps/web/.env.local": "K_SHARED=web-local\n",
  "apps/web/ci.env": "K_SHARED=ci\nK_CI=1\n",
};

// Each row is a script and what it becomes.
test.each([
  {
    name: "one file at the root",
    files: ROOT_ONLY,
    rows: [
      ["dotenv -e ../../.env -- show --flag", "envtree show --flag"],
      [
        "K_SHARED=given dotenv -e=../../.env show -- word && show",
        "envtree --variable K_SHARED=given -- show word && show",
      ],
      ["dotenv -o -q -e '../../.env' -v K_NEW=\"a b\" -- show", 'envtree -o -v K_NEW="a b" -- show'],
      ["dotenv -e ../../.env -v K_NEW='a b' -- show", 'envtree -v K_NEW="a b" -- show'],
      ["K_BLANK= dotenv -e ../../.env -v K_NEW=a\\ b -- show", 'envtree --variable K_BLANK= -v K_NEW=a" "b -- show'],
      ["dotenv --no-expand -e ../../.env -- show", "envtree --no-expand -- show"],
      ["cd ../.. && dotenv show", "cd ../.. && envtree show"],
      ["dotenvx run -f ../../.env -- show", "envtree show"],
      ["env-cmd -f ../../.env show", "envtree -o --no-expand -e ../../.env -- show"],
      ["dotenv-mono show", "envtree show"],
      ["dotenvx --quiet run -f ../../.env -- show", "envtree show"],
      ["dotenvx -l error run -f ../../.env -- show", "envtree show"],
      ["env-cmd -f ../../.env -- show -f other", "envtree -o --no-expand -e ../../.env -- show -f other"],
      [
        "env-cmd -f ../../.env -x show \\$K_SHARED 'at ${K_SHARED}/x' $K_SHARED",
        "envtree -o --no-expand --expand-args -e ../../.env -- show \\$K_SHARED 'at ${K_SHARED}/x' $K_SHARED",
      ],
    ],
  },
  {
    name: "files at two levels",
    files: LAYERED,
    rows: [
      ["dotenv -- show", "envtree --if-exists -e .env -- show"],
      ["dotenv -e gone.env -e ci.env -e .env -- show", "envtree --if-exists -e gone.env -e ci.env -e .env -- show"],
      ["dotenv -o -e .env -e ci.env -- show", "envtree -o --if-exists --path ci.env --path .env -- show"],
      ["dotenv -c -- show", "envtree --if-exists -e .env -c -- show"],
      ["dotenv -e ../../.env -c production -- show", "envtree --if-exists -e ../../.env -c production -- show"],
      ["NODE_ENV=test dotenv -e .env.local -e .env -e ../../.env show", "envtree --variable NODE_ENV=test -- show"],
      ["dotenvx run -o -f .env -f ci.env -- show", "envtree -o --if-exists --path ci.env --path .env -- show"],
      ["dotenvx run --strict -f gone.env -- show", "envtree -e gone.env -- show"],
      ["dotenvx run --strict --ignore=MISSING_ENV_FILE -f gone.env -- show", "envtree --if-exists -e gone.env -- show"],
      ["env-cmd --no-override -- show", "envtree --no-expand -e .env -- show"],
      [
        "node -r dotenv/config show.js dotenv_config_path=ci.env",
        "node -r envtree/load show.js dotenv_config_path=ci.env",
      ],
    ],
  },
  {
    name: "dotenv-mono",
    dotenv: "dotenv-mono",
    files: { ...LAYERED, ".env.defaults": "K_DEFAULT=1\n", ".env.server": "K_SERVER=1\n" },
    rows: [
      ["dotenv -- show", "envtree show"],
      ["dotenv --extension server --override -- show", "envtree --extension server -o -- show"],
      ["dotenv --cwd .. show", "envtree --cwd .. -- show"],
      ["dotenv -e ci.env show", "envtree --if-exists -e ci.env -- show"],
      ["node --require=dotenv-mono/load show.js", "node --require=envtree/load show.js"],
    ],
  },
  {
    name: "defaults and single quotes",
    files: { "apps/web/.env": "K_A=1\nK_QUOTED='${K_A}'\n", ".env.defaults": "K_DEFAULT=1\n" },
    rows: [
      ["dotenv show", "envtree --no-defaults --expand=all -- show"],
      ["dotenvx run -- show", "envtree --no-defaults -- show"],
    ],
  },
])("each rewritten script gives what the old tool gave: $name", ({ rows, ...setup }) => {
  const { envtree, scriptsIn, results } = workspace({ ...setup, scripts: { ...rows.map(([before]) => before) } });
  const before = rows.map(([line]) => results(line, "apps/web", SHELLS));
  expect(envtree("init --write")).toMatchObject({ status: 0, stderr: "" });
  const rewritten = Object.values(scriptsIn("apps/web"));
  expect(rewritten).toEqual(rows.map(([, after]) => after));
  for (const [index, line] of rewritten.entries()) {
    expect(results(line, "apps/web", SHELLS), line).toEqual(before[index]);
    if (!line.includes("-e gone.env --")) expect(before[index][0].values?.length, line).toBeGreaterThan(0);
  }
});

test.each([
  ["dotenv -v K_SHARED=given -- show", "envtree -e .env -v K_SHARED=given -- show", ROOT_ONLY[".env"], "K_URL"],
  ["dotenv show", "envtree -e .env show", "K_A=\nK_B=${K_A-word}", "K_B"],
  ["env-cmd show", "envtree -e .env show", "export K_A=1", "K_A"],
])("%s is left, as it really differs from %s", (line, plain, text, key) => {
  const { envtree, scriptsIn, results } = workspace({ files: { "apps/web/.env": text }, scripts: { line } });
  expect(results(plain, "apps/web", [{}])).not.toEqual(results(line, "apps/web", [{}]));
  expect(envtree("init --write").stdout).toMatch(new RegExp(`left as they are[^]*\\b${key}\\b`));
  expect(scriptsIn("apps/web")).toEqual({ line });
});

const CI_FILES = { "apps/web/.env": "K_A=plain\n", "apps/web/.env.ci": "K_A=ci\n" };
const WRAPPED = "envtree --no-expand --if-exists -e .env -- node";

/** A vault as dotenv-vault builds it, and the key that opens it. */
function vaultOf(text) {
  const [key, nonce] = [Buffer.alloc(32, 1), Buffer.alloc(12, 2)];
  const cipher = createCipheriv("aes-256-gcm", key, nonce);
  const sealed = Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]);
  return {
    files: { "apps/web/.env.vault": `DOTENV_VAULT_CI=${sealed.toString("base64")}` },
    shell: { DOTENV_KEY: `dotenv://:key_${key.toString("hex")}@dotenv.local/vault/.env.vault?environment=ci` },
  };
}

// `d` is the script in question, and `naive` what it would become if init overlooked the trap. The test runs `ci`.
test.each([
  {
    trap: "the new preload would load the root's file too",
    d: "node -r dotenv/config show.js",
    files: { ".env": "K_ROOT=1" },
    naive: "node -r envtree/load show.js",
    cause: "would also load .env",
  },
  {
    trap: "a caller's caller exports a variable that only the old tool reads",
    d: "dotenvx run -- show",
    scripts: { middle: "npm run d" },
    ci: "export DOTENV_FILE=.env.ci && npm run middle",
    naive: "envtree -e .env show",
    cause: 'when "ci" runs it',
  },
  {
    trap: "a shell script sets it",
    d: "dotenvx run -- show",
    ci: "sh ci.sh",
    files: { "apps/web/ci.sh": "DOTENV_FILE=.env.ci npm run d" },
    naive: "envtree -e .env show",
    cause: "apps/web/ci.sh sets DOTENV_FILE",
  },
  {
    trap: "a caller sets DOTENV_FILE",
    d: "dotenvx run -- show",
    ci: "DOTENV_FILE=.env.ci npm run d",
    naive: "envtree -e .env show",
    cause: "DOTENV_FILE",
  },
  {
    trap: "dotenv 18 reads DOTENV_PATH",
    dotenv18: true,
    d: "DOTENV_PATH=.env.ci node -r dotenv/config show.js",
    naive: "DOTENV_PATH=.env.ci node -r envtree/load show.js",
    cause: "DOTENV_PATH",
  },
  {
    trap: "dotenv 18 reads no arguments",
    dotenv18: true,
    d: "node -r dotenv/config show.js dotenv_config_path=.env.ci",
    naive: "node -r envtree/load show.js dotenv_config_path=.env.ci",
    cause: "may ignore",
  },
  ...["node -r dotenv/config show.js", "dotenv -- node show.js", "dotenv-mono -e .env -- node show.js"].map((d) => ({
    trap: `a vault under ${d}`,
    d,
    ...vaultOf("K_A=vault"),
    naive: `${WRAPPED} show.js`,
    cause: ".env.vault",
  })),
  {
    trap: "Node loads another file first",
    d: "node --env-file=.env.ci -r dotenv/config show.js",
    naive: `${WRAPPED} --env-file=.env.ci show.js`,
    cause: "--env-file",
  },
  {
    trap: "a module of the project comes first",
    d: "node -r ./setup.js -r dotenv/config show.js",
    files: { ".env": "K_ROOT=1", "apps/web/setup.js": 'process.env.K_A ??= "setup"' },
    naive: `${WRAPPED} -r ./setup.js show.js`,
    cause: "envtree/load is not sure",
  },
  {
    trap: "env-cmd 11 reads a flag after the command",
    d: "env-cmd show -f .env.ci",
    naive: "envtree -e .env -- show -f .env.ci",
    cause: "takes -f",
  },
  {
    trap: "a caller adds that flag",
    d: "env-cmd show",
    ci: "npm run d -- --file .env.ci",
    naive: "envtree -e .env -- show",
    cause: "takes --file",
  },
  {
    trap: "env-cmd -x leaves a name that is not set",
    d: "env-cmd -x show '$K_UNSET'",
    naive: "envtree -x -e .env -- show '$K_UNSET'",
    cause: "K_UNSET is not set",
  },
  ...["K_B='${K_A}/test'", "K_B=\\$K_A/test", "export K_B='$K_A' &&"].map((assignment) => ({
    trap: `dotenv-cli expands ${assignment}`,
    d: `${assignment} dotenv -- show`,
    naive: `${assignment} envtree -e .env show`,
    cause: "K_B",
  })),
  {
    trap: "dotenv-cli expands a caller's assignment",
    d: "dotenv -- show",
    ci: "K_B='${K_A}/test' npm run d",
    naive: "envtree -e .env show",
    cause: "K_B",
  },
  {
    trap: "envtree builds in production, and dotenv-mono does not",
    d: "dotenv-mono vite build",
    files: { "apps/web/.env.production": "K_A=production" },
    naive: "envtree vite build",
    cause: ".env.production",
  },
  {
    trap: "a caller adds the build",
    d: "dotenv-mono --",
    ci: "npm run d vite build",
    files: { "apps/web/.env.production": "K_A=production" },
    naive: "envtree --",
    cause: 'when "ci" runs it',
  },
])("a script is left where $trap", ({ d, ci = "npm run d", naive, cause, files, scripts, shell, dotenv18 }) => {
  const newer = dotenv18 && { "node_modules/dotenv": { link: tools.module("dotenv-18") } };
  const all = { ...scripts, d, ci };
  const { envtree, scriptsIn, results, write } = workspace({
    files: { ...CI_FILES, ...files, ...newer },
    scripts: all,
  });
  const [before] = results("npm run ci", "apps/web", [shell]);
  expect(before.status).toBe(0);
  expect(envtree("init --write").stdout.replace(/\s+/g, " ")).toContain(cause);
  expect(scriptsIn("apps/web")).toEqual(all);
  write({ "apps/web/package.json": JSON.stringify({ scripts: { ...all, d: naive } }) });
  expect(results("npm run ci", "apps/web", [shell])).not.toEqual([before]);
});

test.each([
  {
    name: "the preload follows its caller's variable",
    d: "node -r dotenv/config show.js",
    ci: "DOTENV_CONFIG_PATH=.env.ci npm run d",
    after: "node -r envtree/load show.js",
  },
  {
    name: "the preload follows its caller's argument",
    d: "node -r dotenv/config show.js",
    ci: "npm run d -- dotenv_config_path=.env.ci",
    after: "node -r envtree/load show.js",
  },
  {
    name: "dotenv-cli ignores a variable that envtree reads",
    d: "dotenv -- show",
    ci: "DOTENV_CONFIG_PATH=.env.ci npm run d",
    after: "envtree --if-exists -e .env -- show",
  },
  {
    name: "the shell expands a caller's assignment",
    d: "dotenv -e .env.ci -- show",
    ci: "K_B=${K_B:-1} npm run d",
    after: "envtree --if-exists -e .env.ci -- show",
  },
  {
    name: "dotenvx does not expand an assignment",
    d: "K_B='${K_A}' dotenvx run -- show",
    after: "K_B='${K_A}' envtree show",
  },
  {
    name: "env-cmd 10 leaves the flags after the command alone",
    d: "env-cmd show -f .env.ci",
    isEnvCmd10: true,
    after: "envtree -o --no-expand -e .env -- show -f .env.ci",
  },
  { name: "a build has no files of its own mode", d: "dotenv-mono vite build", after: "envtree vite build" },
])("a script keeps its values for its caller where $name", ({ d, ci = "npm run d", after, isEnvCmd10 }) => {
  const older = isEnvCmd10 && {
    "bin/env-cmd": { link: tools.module(PROGRAMS["env-cmd-10"]) },
    "node_modules/env-cmd": { link: tools.module("env-cmd-10") },
  };
  // A script that names .env.ci keeps it from counting as a mode's file.
  const scripts = { d, ci, other: "dotenv -e .env.ci -- show" };
  const { envtree, scriptsIn, results } = workspace({ files: { ...CI_FILES, ...older }, scripts });
  const both = () => ["d", "ci"].map((name) => results(`npm run ${name}`, "apps/web", SHELLS));
  const before = both();
  expect(before[1][0].values.join()).toContain("K_A=");
  envtree("init --write");
  expect([scriptsIn("apps/web").d, both()]).toEqual([after, before]);
});

test.each([
  ["proposed", undefined, "envtree sh start-web.sh"],
  ["chosen already", { nested: true }, "envtree --no-nested -- sh start-web.sh"],
])("a script inside another keeps its values, with nested %s", (_, options, outer) => {
  const { envtree, scriptsIn, results, read, write } = workspace({
    files: { ...ROOT_ONLY, "apps/web/.env": "K_SHARED=web\n" },
    rootScripts: { dev: "dotenv -- sh start-web.sh" },
    scripts: { dev: "dotenv -- show" },
  });
  write({ "package.json": JSON.stringify({ ...JSON.parse(read("package.json")), envtree: options }) });
  const both = () => {
    write({ "start-web.sh": `cd apps/web && ${scriptsIn("apps/web").dev}` });
    return results(scriptsIn(".").dev, ".", SHELLS);
  };
  const before = both();
  expect(before[0].values).toContain("K_SHARED=root");
  expect(envtree("init --write").stdout).toContain("K_SHARED");
  expect([scriptsIn(".").dev, both()]).toEqual([outer, before]);
});

const NAMES = ["A", "B", "C", "D", "E"];
const name = fc.constantFrom(...NAMES, "OUTSIDE", "UNSET");
const piece = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom("x", "y1", "/", ":", "-", ".", " z", "=", "@") },
  { weight: 3, arbitrary: name.chain((key) => fc.constantFrom(`\${${key}}`, `$${key}`, `\${${key}:-a:/b-c}`)) },
  { weight: 1, arbitrary: fc.constantFrom("\\$", "$", "$1", "\\n", "\\t", "}", " #", "${UNSET-u}", "&") },
);
const line = fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom("", "", '"', "'"), fc.array(piece, { maxLength: 3 }));
const twoFiles = fc.tuple(fc.array(line, { maxLength: 4 }), fc.array(line, { maxLength: 4 }));
const BATCHES = Number(process.env.FUZZ_BATCHES ?? 4);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

test.each([
  ["dotenv-cli", "dotenv-cli", 11],
  ["dotenv-cli-10", "dotenv-cli", 10],
  ["dotenv-cli-7", "dotenv-cli", 7],
  ["dotenv-mono", "dotenv-mono", 1],
  ["dotenvx", "dotenvx", 2],
  ["env-cmd", "env-cmd", 11],
])("each value that init is sure of is the one that %s gives", (program, tool, major) => {
  const { root, write } = tree();
  const isEnvCmd = tool === "env-cmd";
  let compared = 0;
  for (let batch = 0; batch < BATCHES; batch++) {
    const override = batch % 2 === 1;
    const call = { loader: LOADERS.find((loader) => loader.name === tool), major, expand: !isEnvCmd, variables: [] };
    // Each case has keys of its own, so that one start of the tool judges them all.
    const cases = fc.sample(twoFiles, { seed: SEED * BATCHES + batch, numRuns: 50 }).map((files, index) => {
      const own = (text) => text.replace(/\b[A-E]/g, `K${index}_$&`);
      const texts = files.map((lines) =>
        own(lines.map(([key, quote, pieces]) => `${key}=${quote}${pieces.join("")}${quote}\n`).join("")),
      );
      const shell = { OUTSIDE: "outside", [own("E")]: index % 5 ? "shell" : "" };
      const loaded = texts
        .slice(0, isEnvCmd ? 1 : 2)
        .map((text) => ({ overrides: override, lines: readLines(call, text) }));
      return { texts, shell, values: oldValues(call, loaded, shell) };
    });
    // The tools loop for ever on some cycles of references.
    const judged = cases.filter(({ texts }) => !hasCycle(texts.join("")));
    write(Object.fromEntries(["one", "two"].map((file, at) => [file, judged.map(({ texts }) => texts[at]).join("")])));
    const flags = isEnvCmd
      ? ["-f", "one", ...(override ? [] : ["--no-override"])]
      : tool === "dotenvx"
        ? ["run", "-q", "-f", "one", "-f", "two", ...(override ? ["-o"] : [])]
        : ["-e", "one", "-e", "two", ...(override ? ["--override"] : [])];
    const env = Object.assign({ ...OFFLINE, HOME: root }, ...judged.map(({ shell }) => shell));
    const show = [process.execPath, "-p", "JSON.stringify(process.env)"];
    const real = JSON.parse(
      node([tools.module(PROGRAMS[program]), ...flags, "--", ...show], { cwd: root, env, timeout: 30_000 }).stdout,
    );

    const sure = judged.flatMap(({ texts, values }) =>
      [...values].filter(([, value]) => value !== UNSURE).map(([key, value]) => ({ key, value, texts })),
    );
    const wrong = sure
      .filter(({ key, value }) => real[key] !== value)
      .map((one) => ({ ...one, override, real: real[one.key] }));
    expect(wrong.slice(0, 4)).toEqual([]);
    compared += sure.length;
  }
  expect(compared).toBeGreaterThan(BATCHES * 30);
});

function hasCycle(text) {
  const edges = text.split("\n").map((one) => one.match(/K\d+_[A-E]/g) ?? []);
  const leadsBack = (key, trail) =>
    trail.includes(key) ||
    edges.some(([from, ...targets]) => from === key && targets.some((next) => leadsBack(next, [...trail, key])));
  return edges.some(([key]) => key && leadsBack(key, []));
}
