import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { resolve } from "../../../src/index";
import { runs, template } from "../../helpers/arbitraries";
import { hasProgram, run } from "../../helpers/processes";
import { thrown, tree } from "../../helpers/tree";

const resolveText = (text, options) => resolve(tree({ ".env": text }).options(options));

test.each([
  ["A=${U:-${V:-deep}}/x", "deep/x", []],
  ["A=${U:-{x}}", "{x}", []],
  ["A=5$ $1 $$ $(id)", "5$ $1 $$ $(id)", []],
  ["A=${B}${B}\nB='$C'\nC=no", "$C$C", []],
  ["A=`${B}`\nB=b", "b", []],
  ["A=${b.c}\nb.c=dotted", "dotted", []],
  ["A=1\nA=${A}2", "12", []],
  ["B=b\nA=${B:-${U} ${V:?no} ${ }", "b", []],
  ["A=${constructor}$toString${__proto__}", "", ["UNSET_REFERENCE", "UNSET_REFERENCE", "UNSET_REFERENCE"]],
  ["A=${A}x", "x", ["UNSET_REFERENCE"]],
  ["A=a${B}\nB=b${A}", "ab", ["REFERENCE_CYCLE"]],
  ["B=b\nA=$B ${B:-x ${B}", "b ${B:-x ${B}", ["MALFORMED_REFERENCE"]],
  ["B=b\nA=${} ${B:=x} $B", "${} ${B:=x} b", ["MALFORMED_REFERENCE", "MALFORMED_REFERENCE"]],
])("%j gives %j", (text, value, codes) => {
  const { env, diagnostics } = resolveText(text);
  expect([env.A, diagnostics.map(({ code }) => code)]).toEqual([value, codes]);
});

test("expand false and all", () => {
  const text = "B=b\nA='$B'\nC=$B\\$";
  expect(resolveText(text, { expand: false }).env).toMatchObject({ A: "$B", C: "$B\\$" });
  expect(resolveText(text, { expand: "all" }).env).toMatchObject({ A: "b", C: "b$" });
});

test("a key that refers to itself goes down the layers", () => {
  const directory = tree({ ".env.defaults": "F=d", ".env": "F=${F} root", "app/.env": "F=${F} app" });
  const flags = (more) => resolve(directory.options({ cwd: "app", strategy: "cascade", ...more })).env.F;
  expect(flags()).toBe("d root app");
  expect(flags({ override: true, processEnv: { F: "$shell" } })).toBe("$shell root app");
});

test("a definition that the shell hides raises nothing", () => {
  const { env, diagnostics } = resolveText("A=${U:?}$V", { processEnv: { A: "shell" } });
  expect([env, diagnostics]).toEqual([{ A: "shell" }, []]);
});

test("a failed ? gives the place and the reason as typed", () => {
  const error = thrown(() => resolveText('E=\nS=secret\nA="x\\n${E:?ask about $S}"'));
  expect(error).toMatchObject({ code: "REQUIRED_VARIABLE", key: "A", line: 3, column: 7 });
  expect(error.message).toContain("A needs E, which is empty (ask about $S)");
});

test("a cycle's warning names its keys", () => {
  expect(resolveText("X=$A\nA=$B\nB=$C\nC=$A").diagnostics[0].message).toContain("(A -> B -> C -> A)");
});

test("explain gives the definition, what it shadows and its references", () => {
  const directory = tree({ ".env": "U=old\nH=h", "app/.env": "\nU=${H}:${P}${X:+$NEVER}" });
  const processEnv = { U: "shell", P: "1" };
  const { explain } = resolve(directory.options({ cwd: "app", strategy: "cascade", override: true, processEnv }));
  const inFile = (name, line, raw) => ({ source: "file", file: directory.at(name), line, raw });
  expect(explain("U")).toEqual({
    key: "U",
    value: "h:1",
    definition: inFile("app/.env", 2, "${H}:${P}${X:+$NEVER}"),
    shadowed: [inFile(".env", 1, "old"), { source: "shell", raw: "shell" }],
    references: [
      { name: "H", braced: true, definition: inFile(".env", 2, "h"), value: "h" },
      { name: "P", braced: true, definition: { source: "shell", raw: "1" }, value: "1" },
      { name: "X", braced: true, definition: undefined, value: undefined },
    ],
  });
  expect(explain("P").definition.source).toBe("shell");
  expect(explain("toString")).toBeUndefined();
});

describe("limits", () => {
  const chain = (length) => Array.from({ length }, (_, n) => `K${n + 1}=\${K${n}}`).concat("K0=x");
  const nested = (depth, inner = "x") => `${"${U:-".repeat(depth)}${inner}${"}".repeat(depth)}`;

  test.each([
    ["references", (count) => `B=\nA=${"$B".repeat(count)}`, 1000],
    ["nesting", (depth) => `A=${nested(depth)}`, 32],
    ["a chain", (length) => chain(length).join("\n"), 500],
    ["a chain written backwards", (length) => chain(length).reverse().join("\n"), 500],
    ["a chain from its far end", (length) => chain(length).slice(0, -1).reverse().concat("K0=x").join("\n"), 500],
  ])("%s", (_, make, limit) => {
    expect(resolveText(make(limit)).diagnostics).toEqual([]);
    expect(thrown(() => resolveText(make(limit + 1))).code).toBe("LIMIT_EXCEEDED");
  });

  test("the longest chain of the deepest nestings fits", () => {
    const lines = Array.from({ length: 500 }, (_, n) => `K${n}=${nested(31, `$K${n + 1}`)}`);
    expect(resolveText(`${lines.join("\n")}\nK500=end`).env.K0).toBe("end");
  });
});

test.runIf(hasProgram("bash"))("agrees with bash on generated templates", () => {
  const shell = { SET: "set", EMPTY: "", TRICKY: "$SET ${EMPTY:-x} $& \\$ }" };
  const templates = fc.sample(template, runs(2000));
  const script = templates.map((text) => `(printf %s "${text}") 2>/dev/null || printf FAILED; echo`).join("\n");
  const fromBash = run("bash", [], { input: script, env: shell }).stdout.split("\n").slice(0, -1);

  const directory = tree();
  const fromEnvtree = templates.map((text) => {
    directory.write({ ".env": `A="${text}"` });
    try {
      return resolve(directory.options({ processEnv: shell })).env.A;
    } catch (error) {
      return error.code === "REQUIRED_VARIABLE" ? "FAILED" : error;
    }
  });
  const labelled = (results) => results.map((result, index) => `${templates[index]} => ${result}`);
  expect(labelled(fromEnvtree)).toEqual(labelled(fromBash));
});
