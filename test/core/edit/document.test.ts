import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { EnvDocument } from "../../../src/entries/edit";
import { anyText, runs } from "../../helpers/arbitraries";
import { thrown } from "../../helpers/tree";

const { parse } = EnvDocument;
const SECTION = "# [SECTION: db]\nA=1\n# [SECTION_END: db]\n";

test("any text comes back, whole and line by line", () => {
  const withoutLineEnds = (text) => text.replace(/^\ufeff/, "").replace(/[\r\n\u2028\u2029]/g, "");
  const property = fc.property(anyText, (text) => {
    expect(parse(text).toString()).toBe(text);
    const raws = parse(text)
      .lines()
      .map(({ raw }) => raw);
    expect(withoutLineEnds(`\ufeff${raws.join("")}`)).toBe(withoutLineEnds(text));
  });
  fc.assert(property, runs(2000));
});

test("lines are typed", () => {
  const text = '# note\n\n \nexport A="x\ny" # why\n# [SECTION: s]\n!LDL-COMPILER STOP\noops';
  expect(parse(text).lines()).toEqual([
    { type: "comment", line: 1, raw: "# note", comment: "note" },
    { type: "blank", line: 2, raw: "" },
    { type: "blank", line: 3, raw: " " },
    {
      type: "variable",
      line: 4,
      raw: 'export A="x\ny" # why',
      key: "A",
      value: "x\ny",
      quote: '"',
      export: true,
      comment: "why",
    },
    { type: "section", line: 6, raw: "# [SECTION: s]", name: "s", edge: "start" },
    { type: "directive", line: 7, raw: "!LDL-COMPILER STOP", directive: "STOP" },
    { type: "unknown", line: 8, raw: "oops" },
  ]);
});

test("reading", () => {
  const document = parse(`B=0\n${SECTION}B="\\$\${A}"\nconstructor=`);
  expect(document.toObject()).toEqual({ B: "$${A}", A: "1", constructor: "" });
  expect([document.keys(), document.has("toString"), document.get("C")]).toEqual([
    ["B", "A", "constructor"],
    false,
    undefined,
  ]);
  expect([document.sections(), document.getSection("db"), document.getSection("x")]).toEqual([
    ["db"],
    { A: "1" },
    undefined,
  ]);
});

test.each([
  ["A=1 # old\n", (d) => d.set("A", 2), "A=2 # old\n"],
  ["A=1 # old\n", (d) => d.set("A", 1, { comment: "" }), "A=1\n"],
  ["A=1", (d) => d.set("A", 1, { comment: "x\nB=2", export: true }), "export A=1 # x B=2"],
  ["export A=1", (d) => d.set("A", 1, { export: false }), "A=1"],
  ["", (d) => d.set("A", "${B}").set("C", "${B}", { template: true }), "A='${B}'\nC=${B}\n"],
  ["A=\nB=1\n", (d) => d.setMany({ A: 2, B: 2, C: 2 }, { ifMissing: true }), "A=2\nB=1\nC=2\n"],
  ["A=1\n", (d) => d.setMany({ A: 2, C: 2 }, { onlyExisting: true }), "A=2\n"],
  ["A=1\r\n", (d) => d.setMany({ A: 1, B: 2, C: 3 }, { spacing: 1 }), "A=1\r\n\r\nB=2\r\nC=3\r\n"],
  ["\ufeff# a\nA=1", (d) => d.set("B", 2, { at: "top" }), "\ufeffB=2\n# a\nA=1"],
  ["Z=0\n# a\nA=1", (d) => d.set("B", 2, { at: { before: "A" } }), "Z=0\nB=2\n# a\nA=1"],
  ["A=1", (d) => d.setMany({ B: 2, C: 3 }, { at: { after: "A" } }), "A=1\nB=2\nC=3\n"],
  [
    "# b\nDB_B=1\nDB_D=1\nX=1\n",
    (d) => d.setMany({ DB_C: 2, DB_A: 2, DEBUG: 2 }, { at: "smart" }),
    "DB_A=2\n# b\nDB_B=1\nDB_C=2\nDB_D=1\nX=1\nDEBUG=2\n",
  ],
  ["", (d) => d.set("A", 1, { at: { section: "db" } }), SECTION],
  [SECTION, (d) => d.set("B", 2, { at: { section: "db" } }), SECTION.replace("A=1", "A=1\nB=2")],
  [`A=0\n${SECTION}B=2`, (d) => d.removeSection("db"), "A=0\nB=2"],
  ["# a\nA=1\nB=2\nA=3", (d) => d.remove("A", "X"), "# a\nB=2\n"],
  ["A=1\nB=$A/${A:-${A}}$AA\\$A\nC='$A'\nA=2", (d) => d.rename("A", "Z"), "Z=1\nB=$Z/${Z:-${Z}}$AA\\$A\nC='$A'\nZ=2"],
  ["A=1\nB=$A", (d) => d.rename("A", "a.b"), "a.b=1\nB=${a.b}"],
  ["A=1\nB=2\n", (d) => d.rename("A", "B", { overwrite: true }), "B=1\n"],
  [
    "A=1",
    (d) => d.addComment("x\nB=2\u2028[SECTION: s]").addBlank({ count: 2 }),
    "A=1\n# x\n# B=2\n# # [SECTION: s]\n\n\n",
  ],
  ["A=1\n", (d) => d.merge("A=2\n# b\nexport B=${A} # why\nC='$x'"), "A=1\n# b\nexport B=${A} # why\nC='$x'\n"],
  [
    "A=1 # ours\n",
    (d) => d.merge(parse("A=2\nB=2\nC=2"), { overwrite: true, only: ["A", "B"], except: ["B"] }),
    "A=2 # ours\n",
  ],
  ["\n\n  A = 1   #x \n\n\nexport  B: '2'\nC = k9#tail", (d) => d.format(), "A=1 #x\n\nexport B='2'\nC = k9#tail\n"],
  ["# top\n\nB=1\n# a\nA=1\n\nB=2\n# end", (d) => d.format({ sort: true }), "# top\n\n# a\nA=1\nB=1\nB=2\n# end\n"],
  ["A = 1\nB:", (d) => d.format(), "A=1\nB:"],
  ["export \n__proto__:", (d) => d.format(), "export \n__proto__:"],
  [`Z=1\nY=1\n${SECTION}B=1\n`, (d) => d.format({ sort: true }), `Y=1\nZ=1\n${SECTION}B=1\n`],
  [
    "DB_B=1\nAPI_A=1\nPORT=1\nDB_A=1\n",
    (d) => d.format({ group: true }),
    "PORT=1\n\n# DB\nDB_B=1\nDB_A=1\n\n# API\nAPI_A=1\n",
  ],
])("%j, %s", (before, change, after) => {
  expect(change(parse(before)).toString()).toBe(after);
});

test("diff goes by what loads", () => {
  expect(parse("A=1\nB='1'\nC=$A\nD=1").diff("B=1\nC='$A'\nD=2\nE=1")).toEqual({
    missing: ["E"],
    extra: ["A"],
    changed: ["C", "D"],
  });
});

describe("bad input changes nothing", () => {
  test.each([
    [(d) => d.set("A", 2, { at: { after: "X" } }), "KEY_NOT_FOUND"],
    [(d) => d.rename("X", "Y"), "KEY_NOT_FOUND"],
    [(d) => d.rename("A", "B"), "KEY_EXISTS", 2],
    [(d) => d.rename("A", "a-b"), "INVALID_KEY", 2],
    [(d) => d.setMany({ A: 2, "B\nC": 1 }), "INVALID_KEY"],
    [(d) => d.set("__proto__", 1), "INVALID_KEY"],
    [(d) => d.set("C", 1, { at: { section: "open" } }), "INVALID_SECTION", 3],
    [(d) => d.sections(), "INVALID_SECTION", 3],
    [(d) => d.set("C", 1, { at: { section: "x\nD=1" } }), "INVALID_SECTION"],
    [(d) => d.set("C", 1, { at: "middle" }), "INVALID_OPTION"],
    [(d) => d.set("C", 1, { spacing: -1 }), "INVALID_OPTION"],
    [(d) => d.merge("C=1", { overWrite: true }), "INVALID_OPTION"],
    [(d) => d.merge({ C: 1 }), "INVALID_VALUE"],
  ])("%s", (change, code, line) => {
    const text = "A=1\nB=$A\n# [SECTION: open]\n";
    const document = parse(text);
    const error = thrown(() => change(document));
    expect([error.code, error.line, document.toString()]).toEqual([code, line, text]);
  });
});

test.each([
  ["", "P=abc#def\n", "P=abc#def\n"],
  ["P=old # ours\n", "P=abc#def\n", "P=abc#def # ours\n"],
  ["P=abc#old\n", "P=abc#def\n", "P=abc#def\n"],
  ["", "N='it's #1'\nG=\"hello\" there\n", "N='it's #1'\nG=\"hello\" there\n"],
  ["", "# flags\nF=-a\nF=${F} -b\n", "# flags\nF=-a\nF=${F} -b\n"],
  ["F=ours\n", "F=-a\nF=${F} -b\n", "F=-a\nF=${F} -b\n"],
  ["F=ours\n", "F=${F} -b\n", "F=ours\nF=${F} -b\n"],
  ["F=${F} -a\n", "F=${F} -b\n", "F=${F} -b\n"],
])("merging into %j keeps the warnings and the bases of %j", (before, other, after) => {
  const merge = (text) => String(parse(text).merge(other, { overwrite: true }));
  expect([merge(before), merge(after)]).toEqual([after, after]);
});

test.each([
  (d) => d.set("A", 1),
  (d) => d.remove("A"),
  (d) => d.rename("Z", "A", { overwrite: true }),
  (d) => d.merge("A=1", { overwrite: true }),
])("%s does not delete the keys that an open quote swallowed", (change) => {
  const document = parse('Z=0\nA="open\nB=2\nSIZE=27"\n');
  expect(thrown(() => change(document))).toMatchObject({ code: "UNSAFE_EDIT", key: "A", line: 2 });
  expect(String(document.set("Z", 1))).toBe('Z=1\nA="open\nB=2\nSIZE=27"\n');
});

test("format keeps the line after a bare __proto__: out of its value", () => {
  expect(String(EnvDocument.parse("A=1\n__proto__:\r\r\nB=2\n").format())).toBe("A=1\n__proto__:\n\nB=2\n");
});
