// A loader that leaves no sign of itself. The real ones are in e2e/tools/earlier-loaders.test.ts.
import { describe, expect, test, vi } from "vitest";
import { load } from "../../../src/index";
import { dist, node } from "../../helpers/processes";
import { isLinux } from "../../helpers/system";
import { tree } from "../../helpers/tree";

const FILES = { ".git/": "", ".env": "ZONE=dev", "app/.env": "REF=at-${ZONE}\nPW='k9$tail'" };
const RIGHT = { REF: "at-dev", PW: "k9$tail" };

function loadIn(processEnv, files, options) {
  const { at } = tree({ ...FILES, ...files });
  const stderr = vi.spyOn(console, "error").mockImplementation(() => {});
  load({ cwd: at("app"), strategy: "cascade", processEnv, ...options });
  return { ...processEnv, said: stderr.mock.calls.flat() };
}

test.each([
  ["expands nothing", { REF: "at-${ZONE}", PW: "k9$tail" }],
  ["drops what it cannot resolve", { REF: "at-", PW: "k9" }],
  ["expands only in braces", { REF: "at-", PW: "k9$tail" }],
])("the readings of a loader that %s give way, in silence", (_, left) => {
  expect(loadIn(left)).toMatchObject({ ...RIGHT, said: [] });
});

test("so does a value that is built from one of them", () => {
  const files = { "app/.env": "URL=${REF}/${PW}\nREF=at-${ZONE}\nPW='k9$tail'" };
  expect(loadIn({ URL: "at-/k9", REF: "at-", PW: "k9" }, files).URL).toBe("at-dev/k9$tail");
});

test.each([
  ["with no loader", { PW: "k9" }],
  ["beside a loader that cuts nothing", { PW: "k9", REF: "at-${ZONE}" }],
  ["beside a loader that would have made another", { PW: "mine", REF: "at-${ZONE}" }],
])("a value set by hand wins %s", (_, shell) => {
  expect(loadIn({ ...shell })).toMatchObject({ PW: shell.PW, REF: "at-dev", said: [] });
});

test.each([
  ["a blank", "${ZONE}", ""],
  ["a fallback", "http://${ZONE:-localhost}", "http://localhost"],
])("%s that CI sets wins, unless another value shows a loader", (_, text, URL) => {
  const files = { "app/.env": `URL=${text}\nREF=at-\${ZONE}\nPORT=1` };
  expect(loadIn({ URL, REF: "at-ci", PORT: "1" }, files).URL).toBe(URL);
  expect(loadIn({ URL, REF: "at-", PORT: "1" }, files).URL).toMatch(/dev$/);
});

test("a platform that sets every key, and one of them as a weaker file does, is not worth a word", () => {
  const files = { "app/.env": "DB=shared\nHOST=localhost\nPORT=1", "app/.env.local": "PORT=2" };
  expect(loadIn({ DB: "live", HOST: "0.0.0.0", PORT: "1" }, files)).toMatchObject({ PORT: "1", said: [] });
});

test("a cut value that nothing else speaks against wins, and is named without its value", () => {
  const { PW, said } = loadIn({ PW: "k9" }, { "app/.env": "PW='k9$tail'" });
  expect([PW, said]).toEqual(["k9", [expect.stringMatching(/PW in the environment may be another loader's/)]]);
  expect(said[0]).not.toContain("k9");
});

test.each(["cascade", "winner"])(
  "a plain copy that hides a stronger file is named, also under strict: %s",
  (strategy) => {
    const files = { "app/.env": "DB=shared\nPORT=1", "app/.env.local": "DB=mine" };
    const { DB, said } = loadIn({ DB: "shared", PORT: "1" }, files, { strategy, strict: true });
    expect([DB, said]).toEqual([
      "shared",
      [expect.stringMatching(/^envtree: DB in .*\.env, which hides .*\.env\.local/)],
    ]);
  },
);

test("plain copies that hide nothing are not worth a word", () => {
  const files = { "app/.env": "DB=shared\nURL=x/${DB}", "app/.env.local": "PORT=1" };
  expect(loadIn({ DB: "shared", URL: "x/shared" }, files)).toMatchObject({ URL: "x/shared", said: [] });
});

describe("after a loader inside this process", { tags: ["built"] }, () => {
  const dbAfterLoader = (env, before = "") => {
    const { at } = tree({ ".git/": "", ".env": "DB=shared\nPORT=1", ".env.local": "DB=mine" });
    const script = `${before} process.loadEnvFile(); require(${JSON.stringify(dist("load.js"))}); process.env.DB`;
    return node(["-p", script], { cwd: at(), env });
  };

  test.runIf(isLinux)("a plain copy gives way to the stronger file, as Linux tells what a process started with", () => {
    expect(dbAfterLoader({})).toMatchObject({ stdout: "mine\n", stderr: "" });
  });

  test("on other systems it wins, and one line says so", () => {
    const pose = isLinux ? 'Object.defineProperty(process, "platform", { value: "darwin" });' : "";
    expect(dbAfterLoader({}, pose)).toMatchObject({
      stdout: "shared\n",
      stderr: expect.stringMatching(/^envtree: DB in .*which hides .*\n$/),
    });
  });

  test("the same value wins if it was typed", () => {
    expect(dbAfterLoader({ DB: "shared" }).stdout).toBe("shared\n");
  });
});
