// @module-tag built
// Programs depend on these names. One may be added to public-names.txt, and none may ever leave it.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import manifest from "../package.json";
import { flagName } from "../src/cli/arguments/arguments";
import { RESOLVER_FLAGS } from "../src/cli/arguments/resolver-flags";
import { COMMANDS, loadCommand } from "../src/cli/command-table";
import { OPTION_NAMES } from "../src/core/resolve/options/table";
import { SEVERITIES } from "../src/toolkit/check/rule-list";
import { node, PROJECT } from "./helpers/processes";

const at = (name) => path.join(PROJECT, name);
const read = (name) => fs.readFileSync(at(name), "utf8");
const entries = Object.entries(manifest.exports).filter(([, files]) => files.require);
const codesIn = (name) => [...read(name).matchAll(/^ {2}\| "(\w+)"/gm)].map(([, code]) => code);
const [ERRORS, WARNINGS] = [codesIn("src/core/support/errors.ts"), codesIn("src/core/support/diagnostics.ts")];
const spell = (flags) =>
  Object.entries(flags).flatMap(([name, { short }]) => [flagName(name), ...(short ? [`-${short}`] : [])]);

async function commandFlags() {
  const own = Object.keys(COMMANDS).map(async (name) => [`envtree ${name}`, spell((await loadCommand(name)).flags)]);
  return [["every command", spell(RESOLVER_FLAGS)], ...(await Promise.all(own))];
}

/** Each entry's exports, types included, and the members of its classes. */
function exportedNames() {
  const program = ts.createProgram(
    entries.map(([, files]) => at(files.require.types)),
    { types: [] },
  );
  const checker = program.getTypeChecker();
  return entries.flatMap(([entry, files]) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(at(files.require.types)));
    const symbols = module ? checker.getExportsOfModule(module) : [];
    const members = symbols
      .filter(({ name }) => ["Dotenv", "EnvDocument"].includes(name))
      .map((symbol) => [
        `class ${symbol.name}`,
        checker
          .getDeclaredTypeOfSymbol(symbol)
          .getProperties()
          .filter(({ name }) => !name.startsWith("#"))
          .map(({ name }) => name),
      ]);
    return [[path.posix.join("envtree", entry), symbols.map(({ name }) => name)], ...members];
  });
}

test("the exports, options, flags and codes are those that were promised", async () => {
  const groups = [
    ...exportedNames(),
    ["options", OPTION_NAMES],
    ...(await commandFlags()),
    ["errors", ERRORS],
    ["warnings", WARNINGS],
    ["rules", Object.keys(SEVERITIES)],
  ];
  const lines = groups.flatMap(([title, names]) => [title, ...names.toSorted().map((name) => `  ${name}`)]);
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("public-names.txt");
});

test.each(entries.filter(([entry]) => !/load|config/.test(entry)))(
  "%s has the same values by import and by require",
  (_, files) => {
    const script = "import(process.argv[1]).then((module) => console.log(Object.keys(module).join()))";
    const required = Object.keys(createRequire(import.meta.url)(at(files.require.default)));
    expect(node(["-e", script, files.import.default], { cwd: PROJECT }).stdout).toBe(`${required.sort()}\n`);
  },
);

test("the manual names every option, flag and code", async () => {
  const docs = fs.readdirSync(at("docs")).map((name) => read(`docs/${name}`));
  const words = new Set(docs.join().match(/[\w-]+/g));
  const flags = (await commandFlags()).flatMap(([, names]) => names);
  const isNamed = (name) => words.has(name) || words.has(name.replace("--", "--no-"));
  expect(
    [...OPTION_NAMES, ...flags, ...ERRORS, ...WARNINGS, ...Object.keys(SEVERITIES)].filter((name) => !isNamed(name)),
  ).toEqual([]);
});

test("every code has a row in the manual that says how to fix it", () => {
  const tables = fs
    .readdirSync(at("docs"))
    .flatMap((name) => read(`docs/${name}`).match(/^\|.*\| (?:Fix|Remedy) \|\n(?:\|.*\n)+/gm) ?? []);
  const listed = new Set(
    tables
      .join("")
      .match(/^\|[^|]+/gm)
      .join()
      .match(/\w+/g),
  );
  expect([...ERRORS, ...WARNINGS, ...Object.keys(SEVERITIES)].filter((code) => !listed.has(code))).toEqual([]);
});

const RELEASED_LISTS = fs.readdirSync(at("test/released")).filter((name) => name.endsWith("-names.txt"));

test.each(RELEASED_LISTS)("no name in %s has left the list", (list) => {
  const namesIn = (file) =>
    read(file)
      .split(/^(?=\S)/m)
      .flatMap((group) => {
        const [title, ...names] = group.trim().split(/\n +/);
        return names.map((name) => `${title}: ${name}`);
      });
  const present = new Set(namesIn("test/public-names.txt"));
  expect(namesIn(`test/released/${list}`).filter((name) => !present.has(name))).toEqual([]);
});
