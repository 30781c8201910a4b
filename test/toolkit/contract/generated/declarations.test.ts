import { execFileSync } from "node:child_process";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { resolveSettings } from "../../../../src/core/resolve/options/settings";
import { declarationsFor } from "../../../../src/toolkit/contract/generated/declarations";
import { PROJECT } from "../../../helpers/processes";
import { tree } from "../../../helpers/tree";

const FILES = {
  "package.json": '{"workspaces":["p/*"]}',
  ".env.example": "PORT=\n# @optional\nURL=\n# @type=enum(a,b)\nKIND=\na.b=\nNEW=\n",
  "p/app/package.json": '{"devDependencies":{"config":"*"}}',
  "p/config/package.json": '{"name":"config"}',
  "p/other/package.json": "{}",
  "p/other/env.d.ts": "declare namespace NodeJS { interface ProcessEnv { NEW?: string } }",
  "p/app/unrelated.ts": "export interface ProcessEnv { NEW: number }",
};
const MEMBERS = 'PORT?: string; readonly URL: string; KIND?: "a" | "c"; "a.b"?: string';
const inGlobal = (declaration) => `export {}; declare global { namespace NodeJS { ${declaration} } }`;
const USES_NEW = "export const typed: string = process.env.NEW;";

// One compiler run for all cases would merge their declarations, so each has its own, and they share parsed files.
const OPTIONS = {
  strict: true,
  types: ["node"],
  typeRoots: [path.join(PROJECT, "node_modules/@types")],
  lib: ["lib.es2022.d.ts"],
  moduleResolution: ts.ModuleResolutionKind.Node10,
};
const parsed = new Map();
const host = ts.createCompilerHost(OPTIONS);
const { getSourceFile } = host;
host.getSourceFile = (name, ...rest) => parsed.get(name) ?? parsed.set(name, getSourceFile(name, ...rest)).get(name);

test.each([
  ["members, in git", "env.d.ts", `declare namespace NodeJS { export interface ProcessEnv { ${MEMBERS} } }`, USES_NEW],
  ["members in a module", "env.tsx", inGlobal(`interface ProcessEnv extends Dict<string> { ${MEMBERS} }`), USES_NEW],
  ["a schema's type", "env.ts", `type Own = { ${MEMBERS} }; ${inGlobal("interface ProcessEnv extends Own {}")}`, ""],
])("it compiles beside %s", { timeout: 60_000 }, (title, name, declaration, use) => {
  const { options, write, at, root } = tree({ ...FILES, [`p/config/${name}`]: declaration, "p/app/app.ts": use });
  if (title.includes("git")) execFileSync("git", ["init"], { cwd: root, stdio: "ignore" });
  const generate = () => declarationsFor(resolveSettings(options({ cwd: "p/app" }))).code;
  const code = generate();
  write({ "p/app/envtree-env.d.ts": code });
  expect(generate()).toBe(code);
  const files = [`p/config/${name}`, "p/app/envtree-env.d.ts", "p/app/app.ts"].map(at);
  const program = ts.createProgram(files, OPTIONS, host);
  const errors = files.flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)));
  expect(errors.map(({ messageText }) => messageText)).toEqual([]);
});
