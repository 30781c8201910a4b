import { spawnSync } from "node:child_process";
import { parse } from "dotenv";
import { expand } from "dotenv-expand";
import fc from "fast-check";
import { expect, test } from "vitest";
import { EnvDocument } from "../../../src/core/edit/document";
import { runs } from "../../helpers/arbitraries";

const format = (text, options) => String(EnvDocument.parse(text).format(options));

test.each([
  ["Z=1|A=$Z|B=2|", { sort: true }, "B=2|Z=1|A=$Z|"],
  ["Z=${A}|A=1|", { sort: true }, "Z=${A}|A=1|"],
  ["Z=1|A='$Z'|", { sort: true }, "Z=1|A='$Z'|"],
  ["DB_A=1|URL=$DB_A|DB_B=2|PORT=1|", { group: true }, "PORT=1||# DB|DB_A=1|DB_B=2||URL=$DB_A|"],
  ["A_1=1|B_1=1|A_2=$B_1|B_2=1|", { group: true }, "# A|A_1=1||# B|B_1=1|B_2=1||# A|A_2=$B_1|"],
])("%s under %j", (text, options, formatted) => {
  expect(format(text.replaceAll("|", "\n"), options)).toBe(formatted.replaceAll("|", "\n"));
});

const KEYS = ["PORT", "ZONE", "API_KEY", "API_URL", "DB_HOST", "DB_URL", "WEB_URL"];
const key = fc.constantFrom(...KEYS);
const part = fc.oneof(
  fc.constantFrom("x", "y"),
  key.map((name) => `\${${name}}`),
  key.map((name) => `$${name}/`),
  fc.tuple(key, key).map(([name, other]) => `\${${name}:-$${other}/}`),
);
const line = fc
  .tuple(
    fc.constantFrom("", "", "\n", "# note\n"),
    key,
    fc.constantFrom("", '"', "'"),
    fc.array(part, { maxLength: 2 }),
  )
  .map(([above, name, quote, parts]) => `${above}${name}=${quote}${parts.join("")}${quote}\n`);
const file = fc.array(line, { maxLength: 9, size: "max" }).map((lines) => lines.join(""));
const options = fc.constantFrom({ sort: true }, { group: true }, { sort: true, group: true });

test.skipIf(process.platform === "win32")("sorting and grouping change no value for bash", () => {
  const samples = fc.sample(fc.tuple(file, options), runs(300));
  const valuesOf = (texts) => {
    const print = `echo ${KEYS.map((name) => `"${name}=$${name}"`).join(" ")}`;
    const input = texts.map((text) => `unset ${KEYS.join(" ")}\n${text}${print}\n`).join("");
    return spawnSync("bash", [], { input, encoding: "utf8" }).stdout.trimEnd().split("\n");
  };
  const before = valuesOf(samples.map(([text]) => text));
  expect(before).toHaveLength(samples.length);
  expect(valuesOf(samples.map(([text, chosen]) => format(text, chosen)))).toEqual(before);
});

test("nor for dotenv-expand, and a second run changes nothing", () => {
  // dotenv-expand never ends on some cycles, so here a key refers only to those that come before it in a shuffled list.
  const withoutCycles = fc.tuple(file, fc.shuffledSubarray(KEYS, { minLength: KEYS.length })).map(([text, order]) =>
    text.replace(/^(\w+)=(.*)/gm, (_, name, value) => {
      const kept = (other) => (order.indexOf(other) < order.indexOf(name) ? other : "UNSET");
      return `${name}=${value.replace(/[A-Z_]+/g, kept)}`;
    }),
  );
  const valuesOf = (text) => expand({ parsed: parse(text), processEnv: {} }).parsed;
  const property = fc.property(withoutCycles, options, (text, chosen) => {
    const formatted = format(text, chosen);
    expect(valuesOf(formatted)).toEqual(valuesOf(text));
    expect(format(formatted, chosen)).toBe(formatted);
  });
  fc.assert(property, runs(1000));
});
