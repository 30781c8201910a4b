import fs from "node:fs";
import dotenv from "dotenv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Dotenv, load, resolve } from "../../../src/index";
import { anyText, awkwardValue, rounds, runs } from "../../helpers/arbitraries";
import { thrown, tree } from "../../helpers/tree";

test.each([
  ["A=1\nA=2\n", "3", "A=1\nA=3\n"],
  ["  export  A: 1   # c\n", "2", "  export  A: 2   # c\n"],
  ['A="1"#c', "k9$x", 'A="k9\\$x"#c'],
  ["A='1'\n", "it's", 'A="it\'s"\n'],
  ["A='1'\r\n", "x\ny", "A='x\r\ny'\r\n"],
  ["A=1\n", "x\ny", 'A="x\\ny"\n'],
  ["A=1\n", "a b", "A='a b'\n"],
  ["A=1\n", "a&b", "A='a&b'\n"],
  ["A=1\n", "k9$x", "A='k9$x'\n"],
  ["A=1\n", "'\"#", "A=`'\"#`\n"],
  ["A=1\n", "https://é.example/a?b=c", "A=https://é.example/a?b=c\n"],
  ["A=1\n", "", "A=\n"],
  ["A= # c\n", "1", "A=1 # c\n"],
  ["A = # c\n", "1", "A = 1 # c\n"],
  ["A=a b\n", "a b", "A=a b\n"],
  ["B=1", "2", "B=1\nA=2\n"],
  ["B=1\r", "2", "B=1\rA=2\r"],
  ["B='open\n", "#x", 'B=\'open\nA="#x"\n'],
  ["", { a: [1] }, "A='{\"a\":[1]}'\n"],
  ["", new Date(0), "A=1970-01-01T00:00:00.000Z\n"],
  ["", false, "A=false\n"],
  ["A=1", null, "A=1"],
])("%j with A = %j becomes %j", (before, value, after) => {
  const directory = tree({ ".env": before });
  new Dotenv(directory.options()).save({ A: value });
  expect(directory.read()).toBe(after);
});

test("any value that save accepts loads back, and all other keys stay", () => {
  const directory = tree();
  let accepted = 0;
  // A NUL among the first two bytes would make the file UTF-16.
  const file = anyText.filter((text) => !text.slice(0, 2).includes("\0"));
  const property = fc.property(file, awkwardValue, fc.constantFrom(true, false, "all"), (text, value, expand) => {
    directory.write({ ".env": text });
    const options = directory.options({ expand });
    try {
      new Dotenv(options).save({ A: value });
    } catch (error) {
      expect(["INVALID_VALUE", "UNSAFE_EDIT"]).toContain(error.code);
      return void expect(directory.read()).toBe(text);
    }
    accepted++;
    const others = (source) => ({ ...dotenv.parse(source, { fast: true }), A: "" });
    expect(resolve(options).env.A).toBe(value);
    expect(others(directory.read())).toEqual(others(text));
  });
  fc.assert(property, runs(1500));
  expect(accepted).toBeGreaterThan(0.9 * rounds(1500));
});

test("save updates env and plain, but not the environment", () => {
  const directory = tree({ ".env": "H=old\nU=${H}/x\nS=file\n" });
  const processEnv = { S: "shell" };
  const saved = load(directory.options({ processEnv })).save({ H: "new", S: "saved" });
  expect(saved).toMatchObject({ env: { H: "new", U: "new/x", S: "saved" }, plain: directory.read() });
  expect(processEnv).toEqual({ H: "old", U: "old/x", S: "shell" });
});

test("save reads the file afresh, and works on one that cannot load", () => {
  const directory = tree({ ".env": "A=1\n" });
  const loaded = load(directory.options({ strict: true }));
  directory.write({ ".env": "A=${NEEDED:?}\noops\n" });
  loaded.save({ B: 2 });
  expect(directory.read()).toBe("A=${NEEDED:?}\noops\nB=2\n");
});

test("a template leaves single quotes", () => {
  const directory = tree({ ".env": "H=h\nU='x'\n" });
  expect(new Dotenv(directory.options()).save({ U: "${H} x" }, { template: true }).env.U).toBe("h x");
  expect(directory.read()).toBe('H=h\nU="${H} x"\n');
});

test.each([
  [{ path: "config/app.env" }, "config/app.env"],
  [{ extension: "server" }, ".env.server"],
])("with no winning file, %j creates %s", (options, name) => {
  const directory = tree({ ".env.defaults": "A=0" });
  new Dotenv(directory.options(options)).save({ A: 1 });
  expect([directory.read(name), directory.read(".env.defaults")]).toEqual(["A=1\n", "A=0"]);
});

test("saving to owners changes all files or none", () => {
  const directory = tree({ ".env": "A=1\n", ".env.defaults": "D=1\n", "app/.env": "B=1\n" });
  const save = () =>
    new Dotenv(directory.options({ cwd: "app", strategy: "cascade" })).save({ B: 2, A: 2, D: 2 }, { to: "owner" });
  fs.chmodSync(directory.at(".env"), 0o400);
  expect([thrown(save).code, directory.read("app/.env")]).toEqual(["FILE_READ_ONLY", "B=1\n"]);
  fs.chmodSync(directory.at(".env"), 0o600);
  save();
  expect([".env", ".env.defaults", "app/.env"].map(directory.read)).toEqual(["A=2\n", "D=1\n", "B=2\nD=2\n"]);
});

test("remove takes out every definition and nothing else", () => {
  const directory = tree({ ".env": '# about A\nA=1 # c\nB=2\nexport A="x\ny"\nC=3' });
  expect(new Dotenv(directory.options()).remove("A", "ABSENT").env).toEqual({ B: "2", C: "3" });
  expect(directory.read()).toBe("# about A\nB=2\nC=3");
});

test.each([
  ["a value that no quotes can hold", { A: "'\"`#" }, {}, {}, "INVALID_VALUE"],
  ["a NUL", { A: "a\0b" }, {}, {}, "INVALID_VALUE"],
  ["half of a surrogate pair", { A: "\ud800" }, {}, {}, "INVALID_VALUE"],
  ["a function", { A: () => 1 }, {}, {}, "INVALID_VALUE"],
  ["a key with a space", { "A B": "1" }, {}, {}, "INVALID_KEY"],
  ["an unknown target", { A: "1" }, { to: "all" }, {}, "INVALID_OPTION"],
  ["a misspelt option", { A: "1" }, { templat: true }, {}, "INVALID_OPTION"],
  ["a write to the defaults file", { A: "1" }, {}, { path: ".env.defaults" }, "FILE_PROTECTED"],
])("save refuses %s", (_, changes, saveOptions, options, code) => {
  const directory = tree({ ".env": "A=0\n", ".env.defaults": "" });
  const error = thrown(() => new Dotenv(directory.options(options)).save({ OK: 1, ...changes }, saveOptions));
  expect([error.code, directory.read(), directory.list()]).toEqual([code, "A=0\n", [".env", ".env.defaults"]]);
});
