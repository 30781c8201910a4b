// @module-tag built
import fs from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { z } from "zod";
import { checkOptions, OPTION_NAMES, OPTIONS } from "../src/core/resolve/options/table";
import { dist } from "./helpers/processes";

const schema = createRequire(import.meta.url)("envtree/options.schema.json");
const isValid = (json, data) => z.fromJSONSchema(json).safeParse(data).success;
const SAMPLES = [true, false, 0, 2, 1.5, "all", "cascade", "utf8", "a/b", ["a"], [1], { a: 1, b: null }, { a: "1" }];

function isTaken(options) {
  try {
    return Boolean(checkOptions(options));
  } catch {
    return false;
  }
}

test.each(OPTION_NAMES.filter((name) => OPTIONS[name].flag))(
  "the schema describes %s as the loader reads it",
  (name) => {
    expect(schema.properties[name].description).toContain("Default: ");
    const allowed = SAMPLES.filter((value) => isValid(schema, { [name]: value }));
    const taken = SAMPLES.filter((value) => isTaken({ [name]: value }));
    // No schema lists the encodings. The loader also takes a number for true or false, and anything for `debug`.
    if (name === "encoding") expect(allowed).toContain("utf8");
    else if (name === "debug") expect(allowed).toEqual([true, false]);
    else expect(allowed).toEqual(taken.filter((value) => value !== 0));
  },
);

test("the schema of a package.json refuses a misspelt option, and nothing else in the file", () => {
  const whole = JSON.parse(fs.readFileSync(dist("package.schema.json"), "utf8"));
  expect([{ nested: true }, { nestde: true }].map((envtree) => isValid(whole, { name: "x", envtree }))).toEqual([
    true,
    false,
  ]);
});
