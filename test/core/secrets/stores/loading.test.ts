// @module-tag built
// What is the same for every store, with the stand-in for `op`.

import { describe, expect, test } from "vitest";
import { listProcesses } from "../../../../src/core/support/processes";
import { BIN, hasTerminal, innerRun, onTerminal } from "../../../helpers/cli";
import { imported, requireBuilt, required, run, startNode, until } from "../../../helpers/processes";
import { OP_ON, PASSWORD, STRIPE, withOp } from "./with-op";

const DB = "op://Team/db/password";
const KEY = "op://Team/stripe/key";
const ENV = `DB=${DB}\nKEY="${KEY}"\nURL=postgres://app:\${DB}@db/shop\nPORT=1\n`;
const VALUES = { DB: PASSWORD, KEY: STRIPE, URL: `postgres://app:${PASSWORD}@db/shop`, PORT: "1" };

describe("values", () => {
  test("the spellings of vals are fetched", () => {
    const { values } = withOp({ ".env": `A=ref+${DB}\nB=secretref+${KEY}\nC=desktop://a/b/c` });
    expect(values("--strict")).toEqual({ A: PASSWORD, B: STRIPE, C: "desktop://a/b/c" });
  });

  test.each([`postgres://app:${DB}@db/shop`, `Bearer {{ ${KEY} }}`, `Bearer secretref+${KEY}+`])(
    "%s is refused, as the program would take it for the secret",
    (text) => {
      const { envtree } = withOp({ ".env": `A=${text}\nB=not listed: ref+vault://a/b+` });
      expect(envtree("get A").stderr).toContain('from the store "op": a reference must be the whole value');
      expect(envtree("check").stdout).toContain("SECRET_UNAVAILABLE");
      expect(envtree("get B").stdout).toBe("not listed: ref+vault://a/b+\n");
    },
  );

  test("an agent that the program leaves behind with its stderr does not hold the load", () => {
    const { values, bin } = withOp({ ".env": `A=${DB}` });
    bin.write({ op: `#!/bin/sh\n(while [ -e "$0" ]; do sleep 0.1; done) >/dev/null &\nprintf answer` });
    expect(values()).toEqual({ A: "answer" });
  });

  test("several references take one start, and what comes back is not expanded", () => {
    const { values, starts } = withOp({ ".env": ENV });
    expect(values("--strict")).toEqual(VALUES);
    expect(starts().map(({ args }) => args[0])).toEqual(["run"]);
  });

  test.each([
    ["a variable in the reference", "S=live\nA='x'\nA=op://Team/db ${S}/admin/password", "two\nlines\n"],
    [
      "a reference that is built from another secret",
      "A=op://Team/db ${S}/admin/password\nS=op://Team/db/stage",
      "two\nlines\n",
    ],
    ["a reference as a fallback", `A=\${UNSET:-${DB}}`, PASSWORD],
    ["single quotes", `A='${DB}'`, PASSWORD],
    ["an empty secret", "B=op://Team/db/empty\nA=${B:-none}", "none"],
    ["a secret that looks like a reference", "B=op://Team/db/pointer\nA=${B}", KEY],
    ["a reference that is only part of a value", `A=see ${DB}`, `see ${DB}`],
    ["a command that names a reference", `A=vals get ref+${DB}`, `vals get ref+${DB}`],
    ["references for the program to fetch", `A={"db":"${DB}"}`, `{"db":"${DB}"}`],
    ["a store that is not listed", "A=ref+pass://db", "ref+pass://db"],
    ["a comment after the reference", `A=${DB} # the database`, PASSWORD],
  ])("%s", (_, text, value) => {
    expect(withOp({ ".env": text }).values().A).toBe(value);
  });

  test("without the option a reference is text, and the program gets no marker", () => {
    const { envtree, starts } = withOp({ "package.json": "{}", ".env": ENV });
    const { stdout, stderr } = envtree(["--strict", "--", "node", "-p", "JSON.stringify(process.env)"]);
    expect([JSON.parse(stdout).DB === DB, stdout.includes("ENVTREE"), stderr, starts()]).toEqual([true, false, "", []]);
  });

  test("the option is a flag and a variable too, and its names are a closed list", () => {
    const { values, envtree } = withOp({ "package.json": "{}", ".env": ENV });
    expect(values("--secret-stores vault,op")).toEqual(VALUES);
    expect(values("--secret-stores op --secret-stores vault")).toEqual(VALUES);
    expect(values("", { env: { DOTENV_CONFIG_SECRET_STORES: "op" } })).toEqual(VALUES);
    expect(values("--secret-stores false", { env: { DOTENV_CONFIG_SECRET_STORES: "op" } }).DB).toBe(DB);
    expect(envtree("print --secret-stores exec").stderr).toContain("op, vault, awssecrets, awsssm, pass");
  });

  test.each([
    `${required("load.js")} && process.env.URL`,
    `${imported("load.mjs")} && process.env.URL`,
    `${required("index.js")}.load() && process.env.URL`,
    `${imported("index.mjs")}.resolve().env.URL`,
    `${required("schema.js")}.typedEnv().URL`,
    `${imported("storybook.mjs")}.storybookEnv({ expose: "URL" })().URL`,
    `(${required("vite.js")}.envtree().apply({}, { mode: "development" }), process.env.URL)`,
  ])("%s", (expression) => {
    const { node } = withOp({ ".env": ENV, ".env.example": "URL=" });
    const { stdout, stderr } = node(["-e", `(async () => console.log(${expression}))()`]);
    expect([stdout, stderr]).toEqual([`${VALUES.URL}\n`, ""]);
  });

  test("the stores' code is loaded only for a reference, and only with the option", () => {
    const script = `${required("load.js")}; console.log(Object.keys(require.cache).map((file) => path.basename(file)).join())`;
    const loadedFor = (files) => withOp(files).node(["-e", script]).stdout.trim();
    expect(loadedFor({ ".env": "A=1" })).toBe("load.js");
    expect(loadedFor({ ".env": ENV, "package.json": "{}" })).toBe("load.js");
    expect(loadedFor({ ".env": ENV })).toBe("load.js,secret-stores.js");
  });
});

describe("only what is needed is fetched", () => {
  test("not a shadowed, withheld or overridden key", () => {
    const { values, asked } = withOp({
      ".env": `SHADOWED=op://no/such/one\nWITHHELD=op://no/such/two\nSHELL_HAS=op://no/such/three\nURL=a:\${DB}\nDB=${DB}`,
      "app/package.json": "{}",
      "app/.env": "SHADOWED=own",
      "app/.env.example": "SHADOWED=\nSHELL_HAS=\nURL=",
    });
    expect(values("--scoped --strategy cascade", { cwd: "app", env: { SHELL_HAS: "op://left/as/it" } })).toEqual({
      SHADOWED: "own",
      SHELL_HAS: "op://left/as/it",
      URL: `a:${PASSWORD}`,
    });
    expect(asked()).toEqual([DB]);
  });

  test.each([
    ["get URL", [DB]],
    ["-p KEY", [KEY]],
    ["get PORT", []],
    ...["--debug", "explain --reveal", "explain DB --reveal", "explain --workspace", "scan", "sync", "init", "check"]
      .concat(["set PORT=2", "fmt", "find-leaks .env.example", "completion bash"])
      .map((line) => [line, []]),
  ])("envtree %s", (line, references) => {
    const { envtree, asked } = withOp({ ".env": ENV, ".env.example": "DB=\nKEY=\nURL=\nPORT=\n" });
    const { stdout, stderr, status } = envtree(line);
    expect(status, stderr).toBe(0);
    expect([asked(), stdout.includes(PASSWORD)]).toEqual([references, references[0] === DB]);
  });

  test.each([
    [`${required("schema.js")}.typedEnv()`],
    [`${required("schema.js")}.typedEnv({ KEY: { "~standard": { version: 1, validate: (value) => ({ value }) } } })`],
    [`${required("storybook.js")}.storybookEnv({ expose: "KEY" })()`],
  ])("%s", (expression) => {
    const { node, asked } = withOp({ ".env": ENV, ".env.example": "KEY=" });
    expect([node(["-p", `${expression}.KEY`]).stdout, asked()]).toEqual([`${STRIPE}\n`, [KEY]]);
  });

  test("a save asks for nothing, keeps the fetched values in env, and writes none", () => {
    const { node, starts, read } = withOp({ ".env": ENV });
    const { stdout } = node([
      "-p",
      `${requireBuilt} JSON.stringify(envtree.load({ processEnv: {} }).save({ PORT: 2 }).env)`,
    ]);
    expect([JSON.parse(stdout), starts().length]).toEqual([{ ...VALUES, PORT: "2" }, 1]);
    expect(read()).toBe(ENV.replace("PORT=1", "PORT=2"));
  });

  test.each([
    ["a load", []],
    ["a load inside a run", [BIN, "--", process.execPath]],
  ])("after %s, saving all of env back keeps the references", (_, outer) => {
    const { node, read } = withOp({ ".env": ENV });
    const script = `${requireBuilt} const dotenv = envtree.load(); dotenv.save({ ...dotenv.env, KEY: "new", PORT: 2 }).env.URL`;
    expect(node([...outer, "-p", script]).stdout).toBe(`${VALUES.URL}\n`);
    expect(read()).toBe(ENV.replace(KEY, "new").replace("PORT=1", "PORT=2"));
  });

  test("a watcher asks only for a new reference, and keeps its values if that fails", async () => {
    const { root, shell, write, asked } = withOp({ ".env": `A=${DB}` });
    const script = `${requireBuilt} const show = () => console.log(process.env.A, process.env.B); envtree.watch({}, show); show();`;
    const watcher = startNode(["-e", script], { cwd: root, env: shell });
    await watcher.printed(`${PASSWORD} undefined`);
    write({ ".env": `A=${DB}\nB=op://no/such/one` });
    await watcher.printed("The last good values stay in force.");
    write({ ".env": `A=${DB}\nB=${KEY}` });
    await watcher.printed(`${PASSWORD} ${STRIPE}`);
    expect(asked()).toEqual([DB, "op://no/such/one", KEY]);
  });

  test("SIGTERM ends a run --watch that waits for a store, with its command and the store's program", async () => {
    const { start, shell, write, bin } = withOp({ ".env": "A=1" });
    bin.write({ op: `#!/bin/sh\necho $$ > "${bin.at("pid")}"; exec sleep 100`, pid: "" });
    const watcher = start(["--watch", "--", "sh", "-c", "echo started $$; exec sleep 100"], { env: shell });
    await watcher.printed("started");
    write({ ".env": `A=${DB}` });
    await until(() => bin.read("pid"));
    watcher.kill("SIGTERM");
    await until(() => watcher.signalCode === "SIGTERM");
    const pids = [bin.read("pid"), watcher.output.match(/\d+/)[0]].map(Number);
    await until(() => !listProcesses().some(({ pid }) => pids.includes(pid)));
    expect(watcher.output).not.toContain("restarting");
  });

  test("run --watch gives each start of the command its variables, and fetches once", async () => {
    const { start, shell, write, asked } = withOp({ ".env": `A=${KEY}\nB=first` });
    const watcher = start(["--watch", "--", "sh", "-c", 'echo "$A, $B"'], { env: shell });
    await watcher.printed(`${STRIPE}, first`);
    write({ ".env": `A=${KEY}\nB=second` });
    await watcher.printed(`${STRIPE}, second`);
    expect(asked()).toEqual([KEY]);
  });
});

describe("inner runs", () => {
  test.each([
    ["a plain one", [], []],
    ["one with --override", [], ["--override"]],
    ["under nested", ["--nested"], []],
    ["under nested, without the option", ["--nested"], ["--secret-stores", "false"]],
  ])("%s does not fetch again", (_, outerFlags, innerFlags) => {
    const { envtree, starts } = withOp({ ".env": ENV });
    const { stdout } = envtree([...outerFlags, ...innerRun("print", "--json", ...innerFlags)]);
    expect([JSON.parse(stdout), starts().length]).toEqual([VALUES, 1]);
  });

  test("under nested, another reference for the same key is fetched", () => {
    const { envtree } = withOp({ ".env": `A=${DB}`, "app/.env": `A=${KEY}` });
    expect(envtree(["--nested", ...innerRun("get", "A", "--cwd", "app")]).stdout).toBe(`${STRIPE}\n`);
  });

  test("references that a loader without stores has copied into the environment are fetched", () => {
    const { envtree } = withOp({ ".env": ENV });
    expect(JSON.parse(envtree(["--secret-stores", "false", ...innerRun("print", "--json")]).stdout)).toEqual(VALUES);
  });
});

describe("a failure names the key, the store and the fix, and applies nothing", () => {
  test.each([
    ["no such item", "op://Team/gone/key", {}, "it has no such secret"],
    ["no such field", "op://Team/db/gone", {}, "the item has no such field"],
    ["no login", KEY, { OP_SERVICE_ACCOUNT_TOKEN: "" }, "you are not signed in. Run `op signin`"],
    ["no program", KEY, { PATH: "/nowhere" }, "`op` is not on PATH"],
    ["too few parts", "op://Team/db", {}, "the reference is not valid. Write it as op://vault/item/field"],
    ["an unset variable", "op://Team/db${UNSET}/password", {}, "the reference uses a variable that has no value"],
    ["a cycle", "op://Team/db/password${B}\nB=${A}", {}, "the reference uses a variable that has no value"],
    ["a secret in the reference", "op://Team/${HIDDEN}/x", { HIDDEN: "hush-hush" }, "it has no such secret"],
  ])("%s", (_, reference, env, advice) => {
    const { node } = withOp({ ".env": `A=${reference}\nDB=${DB}\nPORT=1` });
    const script = `${requireBuilt} try { envtree.load() } catch ({ code, line, reason }) {
      console.log(JSON.stringify({ code, line, reason, applied: [process.env.DB, process.env.PORT].join("") })) }`;
    const { stdout, stderr } = node(["-e", script], { env });
    expect(JSON.parse(stdout)).toEqual({
      code: "SECRET_UNAVAILABLE",
      line: 1,
      reason: expect.stringContaining(`A cannot be fetched from the store "op": ${advice}`),
      applied: "",
    });
    expect(stdout + stderr).not.toMatch(/hush-hush|Zq71x/);
  });

  test("an unquoted # gets its own hint, and the command does not start", () => {
    const { envtree } = withOp({ ".env": "A=ref+awssecrets://shop#/password" });
    const { stdout, stderr, status } = envtree("--secret-stores awssecrets -- /bin/echo ran", {
      env: { PATH: "/nowhere" },
    });
    expect([stdout, status]).toEqual(["", 1]);
    expect(stderr).toContain("an unquoted # has cut the reference short. Put it in double quotes.");
  });
});

describe("the terminal", () => {
  test("what is piped in is kept for the command", () => {
    expect(withOp({ ".env": ENV }).envtree("-- cat", { input: "for cat" }).stdout).toBe("for cat");
  });

  test.skipIf(!hasTerminal)("a prompt can reach it", () => {
    const { root, shell, starts } = withOp({ ".env": ENV });
    run("script", onTerminal("-- true"), { cwd: root, env: shell });
    expect(starts().map(({ terminal }) => terminal)).toEqual([[true, true]]);
  });
});

describe("a fetched value is a secret, whatever its name", () => {
  const FILES = { ".env": `GREETING=${KEY}\nPLAIN=ordinary-words\n` };
  const ECHO = ["--", "sh", "-c", "echo $GREETING $PLAIN"];

  test("for --redact, in an inner run too", () => {
    const { envtree, starts } = withOp(FILES);
    expect(envtree(["--redact", ...ECHO]).stdout).toBe("[GREETING redacted] ordinary-words\n");
    expect(envtree(innerRun("--redact", ...ECHO)).stdout).toBe("[GREETING redacted] ordinary-words\n");
    expect(starts()).toHaveLength(2);
  });

  test("for --redact, where the key is withheld and only a reference uses it", () => {
    const files = {
      ".env": `HIDDEN=${KEY}\nGREETING="say \${HIDDEN}"`,
      "app/package.json": "{}",
      "app/.env.example": "GREETING=",
    };
    const { envtree } = withOp(files);
    expect(envtree(["--scoped", "--redact", ...ECHO], { cwd: "app" }).stdout).toBe("say [HIDDEN redacted]\n");
    const { stderr } = envtree(["--scoped", ...innerRun("print", "--scoped", "--format", "github")], {
      cwd: "app",
      env: { GITHUB_ACTIONS: "true" },
    });
    expect(stderr).toBe(`::add-mask::say ${STRIPE}\n`);
  });

  test("in an inner run whose own files do not name the key", () => {
    const { envtree } = withOp({ ...FILES, "other.env": "PLAIN=other" });
    const { stdout } = envtree(innerRun("--redact", "-e", "other.env", ...ECHO));
    expect(stdout).toBe("[GREETING redacted] ordinary-words\n");
  });

  test("for GitHub's log", () => {
    const { stderr } = withOp(FILES).envtree("print --format github", { env: { GITHUB_ACTIONS: "true" } });
    expect(stderr).toBe(`::add-mask::${STRIPE}\n`);
  });
});

describe("a private key in .env.keys", () => {
  function encrypted() {
    const repository = withOp({ ...OP_ON, ".env": `A=plain-words\nDB=${DB}\n`, ".env.production": "A=other\n" });
    for (const file of [".env", ".env.production"]) repository.envtree(`encrypt --file ${file}`);
    const [key] = repository.read(".env.keys").match(/(?<=DOTENV_PRIVATE_KEY="?)[\da-f]{64}/);
    repository.store({ "Team/keys/dev": key });
    repository.write({
      ".env.keys": "DOTENV_PRIVATE_KEY=op://Team/keys/dev\nDOTENV_PRIVATE_KEY_PRODUCTION=op://Team/keys/production\n",
    });
    return { ...repository, key };
  }

  test("is fetched for its own file alone, and an encrypted reference is followed", () => {
    const { values, asked } = encrypted();
    expect(values("--strict")).toMatchObject({ A: "plain-words", DB: PASSWORD });
    expect(asked()).toEqual(["op://Team/keys/dev", DB]);
  });

  test("is not fetched if the shell has the key", () => {
    const { envtree, asked, key } = encrypted();
    expect([envtree("get A", { env: { DOTENV_PRIVATE_KEY: key } }).stdout, asked()]).toEqual(["plain-words\n", []]);
  });

  test("is not fetched for a plain value", () => {
    const { envtree, asked, read, write } = encrypted();
    write({ ".env": `${read()}PORT=1\n` });
    expect([envtree("get PORT --strict"), asked()]).toMatchObject([{ stdout: "1\n", stderr: "" }, []]);
  });

  test("may follow another package's, which this user cannot read", () => {
    const { values, write } = encrypted();
    write({ ".env.keys": "DOTENV_PRIVATE_KEY=op://Other/keys/dev,op://Team/keys/dev" });
    expect(values("--strict").A).toBe("plain-words");
  });

  test.each(["", "3f".repeat(32)])("that is wrong (%j) is reported as any wrong key is", (key) => {
    const { envtree, store } = encrypted();
    store({ "Team/keys/dev": key });
    const stderr = expect.stringContaining("DOTENV_PRIVATE_KEY in the secret store is not this file's key");
    expect(envtree("get A --strict")).toMatchObject({ stdout: "", stderr });
  });

  test("that is missing stops decrypt with the cause", () => {
    expect(encrypted().envtree("decrypt --file .env.production").stderr).toContain(
      'from the store "op": the item has no',
    );
  });

  test("serves rotate, which keeps the reference", () => {
    const { envtree, read, values, asked } = encrypted();
    expect([envtree("rotate --file .env").status, asked()]).toEqual([0, ["op://Team/keys/dev"]]);
    expect([values().A, read(".env.keys")]).toEqual(["plain-words", expect.stringContaining("=op://Team/keys/dev\n")]);
  });

  test("that is missing stops the load", () => {
    const { stdout, stderr } = encrypted().envtree("get A --mode production");
    expect(stdout).toBe("");
    expect(stderr).toContain('.env.keys: DOTENV_PRIVATE_KEY_PRODUCTION cannot be fetched from the store "op"');
  });

  test("that an unquoted # has cut gets the hint, and is not asked for", () => {
    const { envtree, write, asked } = encrypted();
    write({ ".env.keys": "DOTENV_PRIVATE_KEY=op://Team/keys/dev#/field\n" });
    for (const command of ["get A", "decrypt --file .env"])
      expect(envtree(command).stderr).toContain("an unquoted # has cut the reference short");
    expect(asked()).toEqual([]);
  });

  test("is named as a reference where nothing is fetched", () => {
    const { envtree, asked } = encrypted();
    expect(envtree("explain").stderr).toContain("DOTENV_PRIVATE_KEY is a reference to a secret store");
    expect(envtree("set B=new").status).toBe(0);
    expect(JSON.parse(envtree("check --json").stdout).problems.map(({ code }) => code)).not.toContain(
      "ENCRYPTED_VALUE",
    );
    expect(asked()).toEqual([]);
  });

  test("lets encrypt keep the ciphertexts that git has, and does not stop it when the store fails", () => {
    const { envtree, read, root, store } = encrypted();
    const before = read();
    expect(run("sh", ["-c", "git init -q && git add .env"], { cwd: root }).status).toBe(0);
    envtree("decrypt --file .env");
    expect([envtree("encrypt --file .env").stderr, read()]).toEqual([expect.not.stringContaining("not here"), before]);
    envtree("decrypt --file .env");
    store({});
    expect([envtree("encrypt --file .env").status, read()]).toEqual([0, expect.not.stringContaining("plain-words")]);
    expect(read()).not.toBe(before);
  });

  test("stays through rotate and prune, with a word not to replace the old key", () => {
    const { envtree, read, values } = encrypted();
    const before = read(".env.keys");
    expect(envtree("rotate --file .env").stderr).toContain("do not replace it");
    expect(envtree("rotate --file .env --prune").status).toBe(0);
    expect([read(".env.keys").startsWith(before), values("--strict").A]).toEqual([true, "plain-words"]);
  });

  test("serves decrypt, which leaves references as they are", () => {
    const { envtree, read } = encrypted();
    expect(envtree("decrypt --file .env").status).toBe(0);
    expect(read()).toMatch(/A="?plain-words"?\nDB="?op:\/\/Team\/db\/password/);
  });
});
