// Other tools' files, as Windows and old editors save them.
import fs from "node:fs";
import { expect, test } from "vitest";
import { Disk } from "../../../src/core/resolve/disk";
import { resolve } from "../../../src/core/resolve/resolve";
import { workspaceOf } from "../../../src/integrations/workspace/workspace";
import { init } from "../../../src/toolkit/init/init";
import { thrown, tree } from "../../helpers/tree";

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVED_AS = [
  ["UTF-8 with a byte-order mark", (text) => `\ufeff${text}`],
  ["UTF-16", (text) => utf16(`\ufeff${text}`)],
  ["UTF-16 without a mark", utf16],
  ["big-endian UTF-16", (text) => utf16(`\ufeff${text}`).swap16()],
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["bare CR", (text) => text.replaceAll("\n", "\r")],
];
const MANIFEST = '{\n  "name": "café",\n  "workspaces": ["apps/*"],\n  "envtree": { "mode": "test" }\n}\n';
const FILES = { ".git/": "", ".env": "A=general", ".env.test": "A=test", "apps/a/package.json": "{}" };
const namesIn = (root) => workspaceOf(root, new Disk()).all.map(({ name }) => name);

test.each(SAVED_AS)("a package.json in %s keeps its options and its packages", (_, save) => {
  const { root } = tree({ ...FILES, "package.json": save(MANIFEST) });
  expect(resolve({ cwd: root, processEnv: {} })).toMatchObject({ env: { A: "test" }, diagnostics: [] });
  expect(namesIn(root)).toEqual(["café", "a"]);
});

test.each(SAVED_AS)("a pnpm-workspace.yaml in %s lists its packages", (_, save) => {
  const list = save("# Ours\npackages:\n  - apps/*\n  - café\n");
  const { root } = tree({ ...FILES, "café/package.json": "{}", "pnpm-workspace.yaml": list });
  expect(namesIn(root).slice(1)).toEqual(["a", "café"]);
});

test.each(SAVED_AS)("init edits a package.json in %s, and keeps it so", (_, save) => {
  const manifest = (script) => `{\n  "name": "café",\n  "envtree": {},\n  "scripts": { "a": "${script}" }\n}\n`;
  const { root, at } = tree({ ".git/": "", "package.json": save(manifest("dotenv a")) });
  init({ cwd: root, write: true, isCommandName: () => false });
  expect(fs.readFileSync(at("package.json"))).toEqual(Buffer.from(save(manifest("envtree a"))));
});

test("a package.json in an unknown encoding is not passed over in silence", () => {
  const utf32 = Buffer.from(Uint32Array.from(`\ufeff${MANIFEST}`, (character) => character.charCodeAt(0)).buffer);
  const { root } = tree({ ...FILES, "package.json": utf32 });
  expect(resolve({ cwd: root, processEnv: {} }).diagnostics).toMatchObject([{ code: "INVALID_PACKAGE_JSON" }]);
  expect(thrown(() => namesIn(root)).code).toBe("INVALID_WORKSPACE");
});
