import { describe, expect, test } from "vitest";
import { resolveSettings } from "../../../src/core/resolve/options/settings";
import { check } from "../../../src/entries/schema";
import { TOOLS } from "../../../src/integrations/tools/all-tools";
import { moduleFor } from "../../../src/toolkit/contract/generated/module";
import { tree } from "../../helpers/tree";

const manifest = (...names) =>
  JSON.stringify({ devDependencies: Object.fromEntries(names.map((name) => [name, "*"])) });
const leaking = (prefix) => ({
  ".env.example": `# @secret\nDB_PASSWORD=\n${prefix}PW=`,
  ".env": `DB_PASSWORD=hushed-value\n${prefix}PW=\${DB_PASSWORD}`,
});
const readsIn = (options) => /reads: \[(.*)\]/.exec(moduleFor(resolveSettings(options), "javascript").code)?.[1];

const ROWS = [
  { prefix: "NEXT_PUBLIC_", dependency: "next" },
  { prefix: "EXPO_PUBLIC_", dependency: "expo" },
  { prefix: "NUXT_PUBLIC_", dependency: "nuxt" },
  { prefix: "REACT_APP_", dependency: "react-scripts" },
  { prefix: "VUE_APP_", dependency: "@vue/cli-service" },
  { prefix: "GATSBY_", dependency: "gatsby" },
  { prefix: "SANITY_STUDIO_", dependency: "sanity" },
  { prefix: "REDWOOD_ENV_", dependency: "@redwoodjs/web" },
  { prefix: "VITE_", dependency: "vite", isInImportMeta: true },
  { prefix: "STORYBOOK_", dependency: "storybook", isInImportMeta: true },
  { prefix: "PUBLIC_", dependency: "@sveltejs/kit", isInImportMeta: true, isGeneral: true },
  { prefix: "PUBLIC_", dependency: "astro", isInImportMeta: true, isGeneral: true },
];

test("every prefix has a row here", () => {
  expect(new Set(ROWS.map(({ prefix }) => prefix))).toEqual(
    new Set(TOOLS.flatMap((tool) => tool.browserPrefixes ?? [])),
  );
});

describe.each(ROWS)("$prefix with $dependency", ({ prefix, dependency, isInImportMeta, isGeneral }) => {
  test("a secret under it is an error, and the generated module lets a browser read it", () => {
    const options = tree({ ...leaking(prefix), "package.json": manifest(dependency) }).options();
    expect(check(options).problems).toMatchObject([{ code: "PUBLIC_SECRET", severity: "error", key: `${prefix}PW` }]);
    const fromImportMeta = isInImportMeta ? `() => import.meta.env.${prefix}PW, ` : "";
    expect(readsIn(options)).toBe(`${fromImportMeta}() => process.env.${prefix}PW`);
  });

  test(`without the tool it ${isGeneral ? "is an ordinary key" : "still counts"}`, () => {
    const options = tree({ ...leaking(prefix), "package.json": manifest("express") }).options();
    expect([check(options).ok, readsIn(options) === undefined]).toEqual([Boolean(isGeneral), Boolean(isGeneral)]);
  });
});

test("in a shared file, PUBLIC_ counts only for the package that publishes it", () => {
  const { options } = tree({
    ...leaking("PUBLIC_"),
    "package.json": '{ "workspaces": ["apps/*"] }',
    "apps/site/package.json": manifest("astro"),
    "apps/site/src/": "",
    "apps/api/package.json": manifest("express"),
  });
  expect(check(options({ workspace: true })).problems).toMatchObject([{ affects: [{ name: "site" }] }]);
  expect(check(options({ cwd: "apps/site/src" })).ok).toBe(false);
});
