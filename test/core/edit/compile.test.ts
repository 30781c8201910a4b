import { expect, test } from "vitest";
import { compile, EnvDocument } from "../../../src/entries/edit";
import { thrown, tree } from "../../helpers/tree";

const start = (directives) => `!LDL-COMPILER START=${JSON.stringify(directives)}\n`;
const STOP = "!LDL-COMPILER STOP\n";

test("files, texts and documents join in order", () => {
  const directory = tree({ a: Buffer.from("\ufeffA=é", "utf16le") });
  expect(String(compile([directory.at("a"), { text: "B=2" }, "C=3\n", EnvDocument.parse("D=4")]))).toBe(
    "A=é\nB=2\nC=3\nD=4\n",
  );
});

test.each([
  [`${start({ ignore: true })}A=1\noops\n${STOP}B=2`, "B=2\n"],
  [`# ${start({ SKIP_EMPTY: true })}\nA=\n\n${start({})}\nB=2`, "A=\n\nB=2\n"],
  [`${start({ Comments: false })}# x\nA=1 # y\nB=k9#tail`, "A=1\nB=k9#tail\n"],
  [`${start({ VAR_NAME_CASE: "upper" })}a=1\n${start({ VAR_NAME_CASE: null })}b=\${a}$c`, "A=1\nb=${A}$c\n"],
  [`${start({ VAR_NAME_CASE: "LOWER" })}export A = 1`, "export a = 1\n"],
  [`# one\nA=1\n${start({ ONDUPLICATEVAR: "first" })}# two\nA=2`, "# one\nA=1\n"],
  [`# one\nA=1\n${start({ ONDUPLICATEVAR: "last" })}# two\nA=2`, "# two\nA=2\n"],
  [`${start({ ONUNKNOWLINE: "discard" })}oops\nA=1`, "A=1\n"],
  [`A="\n${STOP}"`, `A="\n${STOP}"\n`],
])("%j", (text, expected) => {
  expect(String(compile({ text }))).toBe(expected);
});

test("STOP returns to the given defaults, and callers add directives", () => {
  const prefix = (line, text) => (line.type === "variable" ? (line.value ? text + line.raw : null) : undefined);
  const text = `${start({ COMMENTS: true, PREFIX: "X_" })}# a\nA=1\nE=\n${STOP}# b\nB=2`;
  expect(String(compile({ text }, { defaults: { comments: false }, directives: { prefix } }))).toBe(
    "# a\nX_A=1\nB=2\n",
  );
});

test.each([
  ["A=hushed", "KEY_EXISTS"],
  ["hushed", "INVALID_LINE"],
  ["!LDL-COMPILER START={hushed}", "INVALID_DIRECTIVE"],
  ["!LDL-COMPILER GO", "INVALID_DIRECTIVE"],
  [start({ IGNOR: true }), "INVALID_DIRECTIVE"],
  [start({ COMMENTS: "hushed" }), "INVALID_DIRECTIVE"],
  ['B="hushed', "UNSAFE_EDIT"],
])("%j is refused with its line", (line, code) => {
  const error = thrown(() => compile([{ text: `A=1\n${line}`, name: "first" }, { text: 'C=x"' }]));
  expect(error).toMatchObject({ code, file: "first", line: 2, message: expect.not.stringContaining("hushed") });
});

test("a text that is passed as a path is not shown", () => {
  expect(thrown(() => compile("A=hushed")).message).not.toContain("hushed");
});

test("a merge conflict is refused, even where unknown lines are discarded", () => {
  const text = "<<<<<<< ours\nA=1\n=======\nB=2\n>>>>>>> theirs\n";
  expect(() => compile({ text }, { defaults: { ONUNKNOWNLINE: "discard" } })).toThrow("merge conflict");
});
