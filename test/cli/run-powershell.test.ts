// @module-tag built
// What is left of a line once PowerShell has called npm's shim. e2e/tools/powershell.test.ts has the real one.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { project } from "../helpers/cli";
import { PATH } from "../helpers/processes";
import { isWindows } from "../helpers/system";

const POWERSHELL = { PSModulePath: "Modules", PATHEXT: ".EXE;.CMD;.CPL" };

function envtree(args, env = POWERSHELL) {
  const directory = project({ ".env": "A=base\nB=b", ".env.next": "A=next" });
  for (const name of ["next", "diff", "test"]) {
    const [file, text] = isWindows
      ? [`bin/${name}.cmd`, `@echo ${name} %A% %~1`]
      : [`bin/${name}`, `#!/bin/sh\necho ${name} $A $1`];
    directory.write({ [file]: text });
    fs.chmodSync(directory.at(file), 0o755);
  }
  return directory.envtree(args, { env: { PATH: directory.at("bin") + path.delimiter + PATH, ...env } });
}

test.each([
  ["-c next dev", "next base dev"],
  ["-c next", "next base"],
  ["-c production next dev", "next base dev"],
  ["-c test next dev", "next base dev"],
  ["-c=next next dev", "next next dev"],
  ["-c -- next dev", "next base dev"],
  ["run diff a", "diff base a"],
  ["get A", "base"],
])("envtree %s", (args, output) => {
  const { status, stdout, stderr } = envtree(args);
  expect([status, stdout.trim(), stderr]).toEqual([0, output, ""]);
});

test.each(["-c next diff", "-c next sync", "-c next node app.js", "-c next -p A"])("envtree %s is refused", (args) => {
  expect(envtree(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("Write -c=next for") });
});

test("a command that is also a program says which of the two ran", () => {
  expect(envtree("diff .env .env").stderr).toMatch(/own diff.* envtree run diff\n$/);
});

test.each([
  ["another shell", {}],
  ["a script of package.json", { ...POWERSHELL, npm_lifecycle_event: "dev" }],
])("nothing is guessed under %s", (_, env) => {
  expect(envtree("-c next printenv A", env)).toMatchObject({ stdout: "next\n", stderr: "" });
  expect(envtree("diff .env .env", env).stderr).toBe("");
});

test("a list may have spaces for its commas", () => {
  expect(envtree(["--deployed-modes", "next production", "--mode", "next", "get", "A"]).stdout).toBe("next\n");
  expect(envtree(["merge", ".env", "--only", "A B", "--file", ".env.next", "--output", "-"]).stdout).toContain("B=b");
});
