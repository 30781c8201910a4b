// Each file of src/integrations/tools that tells scan something has a fixture of the same name: a small project, and its keys.
import path from "node:path";
import { expect, test } from "vitest";
import { TOOLS } from "../../../src/integrations/tools/all-tools";
import { readsIn } from "../../helpers/scanned-keys";

const byName = (modules) => Object.entries(modules).map(([file, exports]) => [path.basename(file, ".ts"), exports]);
const fixtures = byName(import.meta.glob("./fixtures/*.ts", { eager: true }));
const toolFiles = byName(
  import.meta.glob(["../../../src/integrations/tools/**/*.ts", "!**/all-tools.ts"], { eager: true }),
).map(([name, exports]) => ({
  name,
  tools: Object.values(exports)
    .flat()
    .filter((one) => one.packages && (one.source ?? one.files ?? one.givenKeys)),
}));

test.each(fixtures)("scan knows %s", (_, { files, found }) => {
  expect(readsIn(files)).toBe(found);
});

test("each tool that scan knows is in the list, and has a fixture", () => {
  const known = toolFiles.filter(({ tools }) => tools.length);
  expect(known.flatMap(({ tools }) => tools).filter((tool) => !TOOLS.includes(tool))).toEqual([]);
  expect(fixtures.map(([name]) => name).sort()).toEqual(known.map(({ name }) => name).sort());
});
