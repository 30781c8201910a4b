import { expect, test } from "vitest";
import { Disk } from "../../../src/core/resolve/disk";
import { fallbacksLostToBlank } from "../../../src/toolkit/check/optional-keys";
import { PackageReads } from "../../../src/toolkit/scan/package-reads";
import { tree } from "../../helpers/tree";

const ZOD = 'import { z } from "zod"; import { createEnv } from "@t3-oss/env-core";';

test.each([
  ["??", "process.env.A ?? 30", true],
  ["a negative number", "process.env.A ?? -1", true],
  ["a list", 'process.env.A?.split(",") ?? ["x"]', true],
  ["a comparison with undefined", "process.env.A !== undefined ? Number(process.env.A) : 30", true],
  ["a test of truth", "process.env.A ? Number(process.env.A) : 30", false],
  ["??=", 'process.env.A ??= "30"', true],
  ["a destructuring default", "const { A = 30 } = process.env", true],
  ["a helper's default", 'const get = (name, fallback) => process.env[name] ?? fallback; get("A", 30)', true],
  ["a schema's default", `${ZOD} z.object({ A: z.coerce.number().default(30) }).parse(process.env)`, true],
  ["?? in one place of two", "process.env.A || 30;\nprocess.env.A ?? 30", true],
  ["||", "process.env.A || 30", false],
  ["a blank fallback", 'process.env.A ?? ""', false],
  ["no fallback", "process.env.A", false],
  ["a key that is required elsewhere", "process.env.A ?? 30;\nif (!process.env.A) throw error", false],
  [
    "a schema that takes a blank for unset",
    `${ZOD} createEnv({ server: { A: z.string().default("a") }, emptyStringAsUndefined: true })`,
    false,
  ],
])("whether a blank replaces the fallback, with %s", (_, source, isLost) => {
  const { root } = tree({ "a.js": source });
  expect(fallbacksLostToBlank(["A"], root, new PackageReads(root, new Disk())).has("A")).toBe(isLost);
});

test("a directory's fallbacks include those of the packages inside it, but not those of tests", () => {
  const { root } = tree({
    "package.json": '{"workspaces":["web"]}',
    "web/package.json": "{}",
    "web/a.js": "\nprocess.env.A ?? 1",
    "web/a.test.js": "process.env.B ?? 1",
  });
  const found = fallbacksLostToBlank(["A", "B"], root, new PackageReads(root, new Disk()));
  expect([...found]).toEqual(["A"]);
});

test("a file that only reads other keys is parsed once it matters, and not before", () => {
  const { root } = tree({
    "a.js": 'import { get } from "./get"; get("A") ?? 1; process.env.C;',
    "b.js": "process.env.B ?? 1",
    "get.js": "export const get = (name) => process.env[name];",
    "schema.js": `${ZOD} z.object({ d: z.string() }).parse({ d: process.env.D });`,
  });
  const reads = new PackageReads(root, new Disk());
  const keysIn = (sources) => sources.flatMap((source) => source.reads.map(({ name }) => name)).sort();
  expect(keysIn(reads.sourcesAbout(["A"], root))).toEqual(["A", "C", "D"]);
  expect(keysIn(reads.sourcesOf(root))).toEqual(["A", "B", "C", "D"]);
});
