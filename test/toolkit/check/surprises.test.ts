import { expect, test } from "vitest";
import { evaluate } from "../../../src/core/resolve/evaluate";
import { resolveSettings } from "../../../src/core/resolve/options/settings";
import { writtenForms } from "../../../src/core/syntax/quote";
import { check } from "../../../src/entries/schema";
import { surprisesOf } from "../../../src/toolkit/check/rules/surprises";
import { tree } from "../../helpers/tree";

const evaluated = (files, options) => evaluate(resolveSettings(tree(files).options(options)));
const surprises = (files, options) => surprisesOf(evaluated(files, options)).map(({ code, key }) => `${code} ${key}`);
const PATH = { processEnv: { PATH: "/bin" } };

test.each([
  ["a file names another mode", "NODE_ENV=production", {}, ["MODE_IN_FILE NODE_ENV"]],
  ["a file names the mode in force", "NODE_ENV=development", {}, []],
  ["a mode of one's own may set NODE_ENV", "NODE_ENV=production", { mode: "staging" }, []],
  ["the shell's mode beats the line", "NODE_ENV=production", { processEnv: { NODE_ENV: "test" } }, []],
  [
    "the line beats the shell's mode",
    "NODE_ENV=production",
    { processEnv: { NODE_ENV: "test" }, override: true },
    ["MODE_IN_FILE NODE_ENV"],
  ],
  ["another mode variable", "NODE_ENV=production\nSTAGE=live", { modeVariable: "STAGE" }, ["MODE_IN_FILE STAGE"]],
  ["two dollar signs", "A=cost$$5\nB='pa$$5'\nC=\\$\\$5", {}, ["DOUBLE_DOLLAR A"]],
  ["two dollar signs without expansion", "A=cost$$5", { expand: false }, []],
  ["a command substitution", "A=$(git rev-parse HEAD)\nB='$(date)'\nC=\\$(date)\nD=k$(9", {}, ["COMMAND_NOT_RUN A"]],
  [
    "an escaped dollar sign in a pattern",
    "A='^\\$[0-9]+'\nB=\"^\\$[0-9]+\"",
    {},
    ["LOST_BACKSLASH A", "LOST_BACKSLASH B"],
  ],
  ["escaped dollar signs that are meant", "A='\\${B}'\nB='\\$2b\\$10\\$x'\nC='^\\\\$[0-9]+'\nD=\"5\\$\"", {}, []],
  ["an escaped dollar sign without expansion", "A='^\\$[0-9]+'", { expand: false }, []],
  [
    "a doubled backslash before n",
    'A="DOMAIN\\\\nancy"\nB=\'DOMAIN\\nancy\'\nC="one\\ntwo"',
    {},
    ["ADDED_LINE_BREAK A"],
  ],
  ["extending the shell's value", "PATH=$PATH:/x", PATH, ["SHELL_WINS PATH"]],
  ["extending the shell's value in braces", 'PATH="/x:${PATH}"', PATH, ["SHELL_WINS PATH"]],
  ["extending it under override", "PATH=$PATH:/x", { ...PATH, override: true }, []],
  ["a fallback for the shell's value", "PATH=${PATH:-/x}", PATH, []],
  ["a longer name is another variable", "LIB=$LIBS:/x", { processEnv: { LIB: "/lib" } }, []],
  ["single quotes extend nothing", "LIB='$LIB:/x'", { processEnv: { LIB: "/lib" } }, []],
  ["a name that the system sets", "USER=app\nPORT=1", { processEnv: { USER: "ann", PORT: "2" } }, ["SHELL_WINS USER"]],
  ["such a name that is not set here", "USERNAME=app", {}, []],
  ["such a name with the same value", "USER=ann", { processEnv: { USER: "ann" } }, []],
  ["such a name under override", "USER=app", { processEnv: { USER: "ann" }, override: true }, []],
  ["such a name with a fallback", "USER=${USER:-app}", { processEnv: { USER: "ann" } }, []],
  ...["a/b", "a@b", "a#b", "a?b"].map((password) => [
    `the password ${password} in a URL`,
    `PW='${password}'\nURL=pg://\${NAME:-app}:\${PW}@db/app`,
    {},
    ["PASSWORD_BREAKS_URL URL"],
  ]),
  ["such a password from the shell", "URL=redis://:$PW@db", { processEnv: { PW: "a/b" } }, ["PASSWORD_BREAKS_URL URL"]],
  ["an encoded password", "PW=a%2Fb\nURL=pg://app:${PW}@db/app", {}, []],
  ["such signs in other parts", "NAME=a@b.c\nAT=db/app\nURL=smtp://${NAME}:pw@${AT}", {}, []],
  ["a password that is not at hand", "A=op://v/i/f\nB=encrypted:B/AA\nU=pg://a:${A}@db\nV=pg://a:${B}@db", {}, []],
  ["a line that loses is not looked at", "A=$(date)\nA=1", {}, []],
])("%s", (_, text, options, expected) => {
  expect(surprises({ ".env": text }, options)).toEqual(expected);
});

test.each([
  ["an escaped ! in double quotes", String.raw`"Pw\!9"`, String.raw`Pw\!9`],
  ["an escaped backtick in double quotes", '"a\\`b"', "a\\`b"],
  ["ANSI-C quotes", "$'x y'", "$'x y'"],
  ["an escaped first character", String.raw`\+x`, String.raw`\+x`],
  ["a word as printf %q writes it", String.raw`a\ b\&c\(d\)`, String.raw`a\ b\&c\(d\)`],
])("%s loads as typed, and check warns", (_, written, value) => {
  const options = tree({ ".env": `A=${written}\n` }).options();
  const { env, diagnostics } = evaluate(resolveSettings(options)).resolution;
  expect([env.A, diagnostics]).toEqual([value, []]);
  expect(check(options).problems).toMatchObject([{ code: "SHELL_QUOTING", severity: "warning", key: "A", line: 1 }]);
});

test.each([
  ["single quotes", String.raw`'Pw\!9'`],
  ["an escaped dollar sign", String.raw`cost\$5`],
  ["a Windows path", String.raw`C:\Users\me\.ssh`],
  ["a network path", String.raw`\\server\share`],
  ["a directory with its last backslash", "C:\\"],
  ["a regular expression", String.raw`^\+?[0-9]+$`],
  ["a pattern for a host", String.raw`api\.example\.com`],
])("%s is not taken for a shell's quoting", (_, written) => {
  expect(surprises({ ".env": `A=${written}\n` })).toEqual([]);
});

test("each remedy gives the value that was meant", () => {
  const { env } = evaluated({ ".env": "A='^\\\\$[0-9]+'\nB='DOMAIN\\nancy'\nC=cost\\$5" }).resolution;
  expect(env).toEqual({ A: "^\\$[0-9]+", B: "DOMAIN\\nancy", C: "cost$5" });
});

test.each(["pa$$word", "$(date)", "^\\$[0-9]+", "DOMAIN\\nancy", "^a$"])(
  "%j as envtree writes it is no surprise",
  (value) => {
    expect(surprises({ ".env": `A=${writtenForms(value).next().value}` })).toEqual([]);
  },
);

test("a .env.local in the test mode is told for each key that it decides, and reported once", () => {
  const files = { ".env.local": "DB=mine\nCACHE=mine\nQUEUE=mine", ".env.test.local": "QUEUE=test" };
  const options = { mode: "test", strategy: "directory" };
  expect(surprises(files, options)).toEqual(["LOCAL_IN_TEST DB", "LOCAL_IN_TEST CACHE"]);
  expect(check(tree(files).options(options)).problems).toMatchObject([
    { code: "LOCAL_IN_TEST", message: expect.stringContaining("DB, CACHE") },
  ]);
  expect(surprises(files, { strategy: "directory" })).toEqual([]);
  expect(surprises(files, { mode: "test", path: ".env.local" })).toEqual([]);
});
