// A tool's own reading of the files, made before envtree runs. The real tools are in e2e/tools/real-tools.test.ts.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { check } from "../../../src/entries/schema";
import { Dotenv, load, resolve } from "../../../src/index";
import { BIN, project } from "../../helpers/cli";
import { dist, node } from "../../helpers/processes";
import { thrown, tree } from "../../helpers/tree";

const FILES = {
  ".git/": "",
  ".env.development": "HOST=dev",
  "app/.env": "REF=http://${HOST}/x\nPW='pa$word'\nPORT=3000",
};
const CIPHERTEXT = `encrypted:${"B".repeat(140)}`;

const inNxTask = (root) => ({ NX_LOAD_DOT_ENV_FILES: "true", NX_WORKSPACE_ROOT: root, NX_TASK_TARGET_TARGET: "serve" });

function underNx(files, shell, options) {
  const directory = tree({ ...FILES, ...files });
  const processEnv = { ...inNxTask(directory.root), ...shell };
  return resolve(directory.options({ cwd: "app", strategy: "cascade", processEnv, ...options })).env;
}

test.each([
  ["an empty reference", "http://${HOST}/x", { A: "http:///x" }, "http://dev/x"],
  ["a cut password", "'pa$word'", { A: "pa" }, "pa$word"],
  ["a fallback that was taken", "${HOST:-none}", { A: "none" }, "dev"],
  ["an alternative that was not taken", "a${HOST:+b}", { A: "a" }, "ab"],
  ["a reference to a copy", "${PW}@${PORT}", { A: "pa@3000", PW: "pa", PORT: "3000" }, "pa$word@3000"],
  ["an escaped dollar sign", "\\$5${HOST}", { A: "$5" }, "$5dev"],
])("%s is a copy, and gives way to the line", (_, line, shell, value) => {
  expect(underNx({ "app/.env.local": `A=${line}` }, shell).A).toBe(value);
});

test.each([
  ["another value in a reference's place", "http://${HOST}/x", { A: "http://mine/x" }],
  ["another value for a line that is only a reference", "${HOST}", { A: "mine" }],
  ["an empty value where the reference is set", "${SET}", { A: "", SET: "1" }],
  ["a value for a line that falls back from itself", "${A:-3000}", { A: "8080" }],
  ["a reference that the tool would have expanded", "${HOST}\nB=1", { A: "${HOST}" }],
])("%s is the shell's, and wins", (_, line, shell) => {
  expect(underNx({ "app/.env.local": `A=${line}` }, shell).A).toBe(shell.A);
});

test("a value that equals a line which the tool would not have taken is the shell's", () => {
  expect(underNx({ "app/.env.local": "PORT=4000" }, { PORT: "3000" }).PORT).toBe("3000");
});

test("where no tool is running, the same values are the shell's", () => {
  expect(underNx({}, { PW: "pa", NX_LOAD_DOT_ENV_FILES: "false" }).PW).toBe("pa");
});

test("a copy does not lift its file above a stronger one, even if the strategy passes that file over", () => {
  for (const strategy of ["cascade", "winner"])
    expect(underNx({ "app/.env.development": "PORT=4000" }, { PORT: "3000" }, { strategy }).PORT).toBe("4000");
});

test("a file that only the tool knows keeps winning, and so does any where `path` names another", () => {
  expect(underNx({ "app/.env.serve": "PORT=5000" }, { PORT: "5000" }).PORT).toBe("5000");
  expect(underNx({ "app/fallbacks": "PORT=1" }, { PORT: "3000" }, { path: "fallbacks" }).PORT).toBe("3000");
});

test("Expo's list says which keys it has set", () => {
  const directory = tree({ ...FILES, "app/.env.staging": "PORT=4000" });
  const portWith = (keys) => {
    const processEnv = { PORT: "3000", __EXPO_ENV_LOADED: JSON.stringify(keys) };
    return resolve(directory.options({ cwd: "app", mode: "staging", processEnv })).env.PORT;
  };
  expect([portWith(["PORT"]), portWith(["PORT_2"])]).toEqual(["4000", "3000"]);
});

describe("in process.env", () => {
  function stubbed(variables) {
    const directory = tree({ ...FILES, "other/.env": "PORT=1" });
    onTestFinished(() => vi.unstubAllEnvs());
    for (const [key, value] of Object.entries({ ...inNxTask(directory.root), NODE_ENV: "", ...variables }))
      vi.stubEnv(key, value);
    const dotenv = new Dotenv({ cwd: directory.at("app"), strategy: "cascade" });
    onTestFinished(() => void dotenv.unload());
    return { directory, dotenv };
  }

  test("a copy does not come back as the shell's value when its line is edited", () => {
    const { directory, dotenv } = stubbed({ PORT: "3000" });
    dotenv.load();
    directory.write({ "app/.env": "PORT=3001" });
    expect([dotenv.load().env.PORT, process.env.PORT]).toEqual(["3001", "3001"]);
  });

  test("the first of two loads wins, as it does where no tool is running", () => {
    const { directory, dotenv } = stubbed({ PORT: "3000" });
    directory.write({ "app/.env.second": "PORT=2" });
    dotenv.load();
    expect(load({ cwd: directory.at("app"), mode: "second" }).env.PORT).toBe("3000");
  });

  test("Nuxt's loader is told to leave the keys that envtree has taken over", () => {
    const { dotenv } = stubbed({ NX_LOAD_DOT_ENV_FILES: "", REF: "http://${HOST}/x", UNRELATED: "1" });
    const record = new Set(["REF", "UNRELATED"]);
    vi.stubGlobal("__c12_dotenv_vars__", new Map([[process.env, record]]));
    onTestFinished(() => vi.unstubAllGlobals());
    expect([dotenv.load().env.REF, [...record]]).toEqual(["http://dev/x", ["UNRELATED"]]);
  });
});

describe("node --env-file", { tags: ["built"] }, () => {
  const printed = (key, flags, env) => {
    const { at } = tree({ ...FILES, "app/ci": "PORT=1", "app/.env.local": 'JSON="{\\"a\\":\\"${HOST}\\"}"' });
    const options = { cwd: at("app"), env: { DOTENV_CONFIG_STRATEGY: "cascade", ...env } };
    return node([...flags, "-r", dist("load.js"), "-p", `process.env.${key}`], options).stdout.trim();
  };

  test.each([
    ["expands what Node left as written", "REF", ["--env-file=.env"], {}, "http://dev/x"],
    ["reads a line that Node's parser cuts", "JSON", ["--env-file", ".env.local"], {}, '{\\"a\\":\\"dev\\"}'],
    ["keeps a file that envtree does not load", "PORT", ["--env-file=.env", "--env-file=ci"], {}, "1"],
    ["keeps a value of the shell that only another tool would make", "PW", ["--env-file=.env"], { PW: "pa" }, "pa"],
  ])("the preload %s", (_, key, flags, env, value) => {
    expect(printed(key, flags, env)).toBe(value);
  });
});

describe("-v", { tags: ["built"] }, () => {
  const files = { ".git/": "", ".env": "DRY=true", ".env.local": "DRY=false" };
  const program = (...flags) => [process.execPath, ...flags, "-r", dist("load.js"), "-p", "process.env.DRY"];

  test.each([
    ["a tool that reads the same value from a file", [], program("--env-file=.env")],
    ["an inner load with override", ["-v", "DOTENV_CONFIG_OVERRIDE=1"], program()],
    ["a run in between", [], [process.execPath, BIN, "-v", "A=1", "--", ...program("--env-file=.env")]],
  ])("wins past %s", (_, flags, command) => {
    const { stdout, stderr } = project(files).envtree(["-v", "DRY=true", ...flags, "--", ...command]);
    expect([stdout, stderr]).toEqual(["true\n", ""]);
  });
});

describe("encrypted text in the shell", () => {
  const resolveWith = (processEnv, options) =>
    resolve(tree({ ".env": "SECRET=plain\nURL=x/${SECRET}" }).options({ processEnv, ...options }));

  test("never beats a file's value, whichever file it came from", () => {
    expect(resolveWith({ SECRET: CIPHERTEXT }, { strict: true }).env).toEqual({ SECRET: "plain", URL: "x/plain" });
  });

  test("fails strict where no file replaces it, and is not shown", () => {
    const { code, message } = thrown(() => resolveWith({ OTHER: CIPHERTEXT }, { strict: true }));
    expect([code, message]).toEqual(["STRICT", expect.stringContaining("OTHER is still encrypted")]);
    expect(message).not.toContain("BBBB");
  });

  test("fails check --strict as it fails a run", () => {
    const { root } = tree({ ".git/": "", ".env": "A=1", ".env.example": "A=" });
    const codesWith = (processEnv) => check({ cwd: root, processEnv, strict: true }).problems.map(({ code }) => code);
    expect(codesWith({ OTHER: CIPHERTEXT })).toContain("ENCRYPTED_VALUE");
    expect(codesWith({})).not.toContain("ENCRYPTED_VALUE");
  });

  test("is not a word that merely starts alike", () => {
    expect(resolveWith({ SECRET: "encrypted:true" }, { strict: true }).env.SECRET).toBe("encrypted:true");
  });
});
