// PowerShell itself, calling the shim that npm writes for it on Windows.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { BIN } from "../../test/helpers/cli";
import { run } from "../../test/helpers/processes";
import { tree } from "../../test/helpers/tree";
import { condaPrograms, toolbox } from "../toolbox";

let pwsh;
let writeShims;

beforeAll(() => {
  pwsh = path.join(condaPrograms("powershell"), "pwsh");
  writeShims = createRequire(import.meta.url)(toolbox("cmd-shim@7").module("cmd-shim"));
});

test.each([
  ["envtree -- next dev", "next base dev"],
  ["envtree -c -- next dev", "next base dev"],
  ["envtree -c staging -- next dev", "next staging dev"],
  ["envtree -x -- next dev -p '$PORT'", "next base dev -p 3000"],
  ["envtree -c -- next sync", "", "Write -c=next for the mode, or -c '--' next for the program."],
  ["envtree -c '--' next sync", "next base sync"],
  ["envtree -- diff .env .env", "", "for the program write: envtree run diff"],
  ["envtree run diff .env .env", "diff base .env .env"],
  ["envtree --deployed-modes staging,production --mode staging get A", "staging"],
])("%s", async (line, output, message) => {
  const program = (name) => `#!/bin/sh\necho ${name} $A "$@"`;
  const { at, root } = tree({
    ".env": "A=base\nPORT=3000",
    ".env.staging": "A=staging",
    "bin/next": program("next"),
    "bin/diff": program("diff"),
  });
  for (const name of ["next", "diff"]) fs.chmodSync(at(`bin/${name}`), 0o755);
  await writeShims(BIN, at("shims/envtree"));
  // Windows would choose the .ps1 of the three shims by itself.
  const script = `Set-Alias envtree ./shims/envtree.ps1; ${line}`;
  const env = { HOME: root, POWERSHELL_TELEMETRY_OPTOUT: "1", POWERSHELL_UPDATECHECK: "Off" };
  const { stdout, stderr } = run(pwsh, ["-NoProfile", "-Command", script], {
    cwd: root,
    env: { ...env, PATH: `${at("bin")}:${process.env.PATH}` },
  });
  expect([stdout.trim(), stderr]).toEqual([output, message ? expect.stringContaining(message) : ""]);
});
