import fs from "node:fs";
import { expect, test } from "vitest";
import { Dotenv, resolve } from "../../../src/index";
import { dist, node, requireBuilt, run, start } from "../../helpers/processes";
import { isWindows } from "../../helpers/system";
import { thrown, tree } from "../../helpers/tree";

const MARKER = "hushed";

const FAULTS = [
  ["INVALID_LINE", `  TOKEN ${MARKER}`, 3],
  ["UNCLOSED_QUOTE", `A="${MARKER}`, 3],
  ["TEXT_AFTER_QUOTE", `A='${MARKER}';`, 11],
  ["CUT_AT_HASH", `A=${MARKER}#${MARKER}`, 9],
  ["CUT_AT_HASH", `A=#${MARKER}`, 3],
  ["ESCAPE_IN_PATH", `A="D:\\new\\${MARKER}"`, 6],
  ["CURLY_QUOTES", `A=\u2018${MARKER}\u2019`, 3],
  ["NUL_CHARACTER", `A=${MARKER}\0${MARKER}`, 9],
  ["NUL_CHARACTER", `A\0=\0${MARKER}`, 2],
  ["ENCRYPTED_VALUE", `A="encrypted:${MARKER}"`, 3],
  ["UNSET_REFERENCE", `A=k9$${MARKER}`, 5],
  ["REFERENCE_CYCLE", `A=${MARKER}$Z`, 9, `Z=${MARKER}$A`],
  ["MALFORMED_REFERENCE", `A=\${${MARKER}`, 3],
];

test.each(FAULTS)("%s: %j", (code, line, column, first = "") => {
  const directory = tree({ ".env": `${first}\n${line}\nOK=1\n` });
  const { env, diagnostics } = resolve(directory.options());
  expect(diagnostics).toMatchObject([{ code, file: directory.at(".env"), line: 2, column }]);
  expect(env.OK).toBe("1");
});

test("a value that is taken from the next line warns", () => {
  const { diagnostics } = resolve(tree({ ".env": "A:\nB=2" }).options());
  expect(diagnostics).toMatchObject([{ code: "VALUE_ON_NEXT_LINE", key: "A", line: 2 }]);
});

test.each([
  'A="line\\nline"',
  "A='D:\\new'",
  'A="x"# note',
  "A= # note",
  'A="C:\\Program Files\\x.exe" --flag',
  'A="{"a":1}"',
  "A=it’s",
  "A=\nB=2",
  "!LDL-COMPILER STOP",
])("%j is silent", (text) => {
  expect(resolve(tree({ ".env": text }).options()).diagnostics).toEqual([]);
});

test("a flood is cut short with a count", () => {
  const { diagnostics } = resolve(tree({ ".env": "oops\n".repeat(1000) }).options());
  expect(diagnostics).toHaveLength(21);
  expect(diagnostics[20]).toMatchObject({ code: "TOO_MANY_WARNINGS", message: expect.stringContaining("980 more") });
});

test("no warning, error or debug line holds a value", { tags: "built" }, () => {
  const faulty = FAULTS.map(([, line, , first = ""], index) => [`faults/${index}`, `${first}\n${line}`]);
  const directory = tree({
    ...Object.fromEntries(faulty),
    "faults/bytes": Buffer.from(`A=${MARKER}\xe9`, "latin1"),
    "faults/flood": `${MARKER}\n`.repeat(50),
    "faults/next-line": `A=\n"${MARKER}"`,
    "faults/required": `S=${MARKER}\nA=${MARKER}\${U:?see $S}`,
    "faults/references": `A=${`$${MARKER}`.repeat(1001)}`,
    "faults/size": `A=${MARKER.repeat(3e6)}`,
    "faults/link": { link: "gone" },
    "package.json": "{}",
    "../package.json": `{"envtree": ${MARKER}}`,
    ".env": `A=${MARKER}\nB:`,
    locked: `A=${MARKER}`,
  });
  fs.chmodSync(directory.at("locked"), 0o400);
  const script = `${requireBuilt}
    const attempt = (action) => { try { action() } catch (error) { console.error(error, JSON.stringify(error)) } };
    for (const name of fs.readdirSync("faults")) for (const strict of [false, true]) {
      const options = { path: "faults/" + name, strict, debug: true, quiet: false, processEnv: { SHELL_VALUE: process.env.M } };
      attempt(() => console.error(envtree.load(options).resolution.diagnostics));
    }
    const { M } = process.env;
    const save = (changes, options) => attempt(() => new envtree.Dotenv(options).save(changes));
    save({ A: M + "\\0" });
    save({ ["A=" + M]: M });
    save({ C: M });
    save({ A: M + "日" }, { encoding: "latin1" });
    save({ A: M + 1 }, { path: "locked" });
    save({ A: M }, { path: ".env.defaults" });
    attempt(() => envtree.load({ processEnv: { DOTENV_CONFIG_DEPTH: M } }));`;
  const { stdout, stderr } = node(["-e", script], { cwd: directory.root, env: { M: MARKER } });

  const others = `INVALID_ENCODING TOO_MANY_WARNINGS VALUE_ON_NEXT_LINE FILE_NOT_FOUND INVALID_PACKAGE_JSON STRICT
    REQUIRED_VARIABLE LIMIT_EXCEEDED INVALID_VALUE INVALID_KEY UNSAFE_EDIT FILE_READ_ONLY FILE_PROTECTED INVALID_OPTION`;
  for (const code of [...FAULTS.map(([code]) => code), ...others.split(/\s+/)]) expect(stderr).toContain(code);
  expect(stdout + stderr).not.toContain(MARKER);
});

test.skipIf(isWindows)("a named pipe is read once and never written to", { tags: "built" }, async () => {
  const directory = tree({ ".env.local": "B=1\n" });
  run("mkfifo", [directory.at(".env")]);
  const writer = start("sh", ["-c", "echo A=piped > .env"], { cwd: directory.root });
  const script = `${requireBuilt} console.log(envtree.load({ strategy: "directory" }).save({ B: 2 }).env)`;
  expect(node(["-e", script], { cwd: directory.root }).stdout).toBe("{ B: '2', A: 'piped' }\n");
  expect(await writer.ended).toBe(0);
  expect(thrown(() => new Dotenv(directory.options({ path: ".env" })).save({ A: 1 })).code).toBe("FILE_READ_ONLY");
});

test.skipIf(isWindows)("an endless pipe stops at the limit", { tags: "built" }, () => {
  const directory = tree();
  run("mkfifo", [directory.at(".env")]);
  start("sh", ["-c", "exec yes A=1 > .env"], { cwd: directory.root });
  expect(node(["-r", dist("load.js"), "-e", "0"], { cwd: directory.root }).stderr).toContain("LIMIT_EXCEEDED");
});

// A quadratic pass over any of these would not end, and a wasteful one would pass the heap's bound.
test.each([
  ["blank lines", "\n"],
  ["spaces", " "],
  ["quotes", '"'],
  ["escaped quotes", '\\"'],
  ["dollars", "$"],
  ["comments", "\n#"],
  ["bad lines", "\nx y"],
  ["exports", "export \n"],
  ["invalid bytes", "\xe9"],
])("4 MiB of %s loads and saves", { tags: "built" }, (_, piece) => {
  const text = `A=${piece.repeat(2 ** 22 / piece.length)}\n# end\nB=1\n`;
  const directory = tree({ ".env": Buffer.from(text, "latin1") });
  const script = `${requireBuilt} console.log(envtree.load().save({ B: 2 }).env.B)`;
  expect(node(["--max-old-space-size=512", "-e", script], { cwd: directory.root }).stdout).toBe("2\n");
});
