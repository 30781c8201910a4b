// @module-tag built
import { expect, test } from "vitest";
import { project } from "../../helpers/cli";

const keys = (prefix, count, value = "") =>
  Array.from({ length: count }, (_, index) => `${prefix}${index}=${value}\n`).join("");
const FLOOD = {
  ".env.example": `${keys("NEEDED_", 60)}VITE_API_SECRET=\n`,
  ".env": `${keys("STRAY_", 80)}VITE_API_SECRET=1\n`,
};

test("a long report shows each kind, the gravest first, and counts the rest", () => {
  const { envtree } = project(FLOOD);
  const { stdout } = envtree("check");
  expect([...new Set(stdout.match(/(?<=\[)\w+(?=\])/g))]).toEqual(["MISSING_KEY", "PUBLIC_SECRET", "UNKNOWN_KEY"]);
  expect(stdout).toContain(
    "--json:\n  57 MISSING_KEY errors: NEEDED_3, NEEDED_4, NEEDED_5 and 54 more\n  77 UNKNOWN_KEY warnings",
  );
  expect(stdout).toContain("✘ 60 errors, 81 warnings");
  expect(stdout.split("\n").length).toBeLessThan(40);
  expect(JSON.parse(envtree("check --json").stdout).problems).toHaveLength(141);
});

test("many packages with findings share a row", () => {
  const packages = Array.from({ length: 50 }, (_, index) => [`p/${index}/package.json`, "{}"]);
  const { envtree, write } = project({
    ...FLOOD,
    "package.json": '{ "workspaces": ["p/*"] }',
    ...Object.fromEntries(packages),
  });
  expect(envtree("check --workspace").stdout).toMatch(/\npackage +development\nall 51 +✘ 60 errors, 81 warnings\n\n/);
  write({ "p/0/.env": "NEEDED_1=1\n" });
  const { stdout } = envtree("check --workspace");
  expect(stdout).toMatch(/\n41 more +✘ errors\n/);
  expect(stdout.split("\n").length).toBeLessThan(50);
});

test("messages wrap at the terminal's width, and stay whole in a pipe", () => {
  const { envtree } = project(FLOOD);
  const widest = (env) =>
    Math.max(
      ...envtree("check", { env })
        .stdout.split("\n")
        .map(({ length }) => length),
    );
  expect(widest({ COLUMNS: "50" })).toBeLessThanOrEqual(50);
  expect(widest({})).toBeGreaterThan(120);
});
