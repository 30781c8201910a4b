// The last release, built from this repository's history, so that a change can be timed against it.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { installed } from "./support.mjs";

export const RELEASE = "ea69909";
export const RELEASE_PACKAGE = `envtree-${RELEASE}`;

export function installRelease() {
  const directory = installed(RELEASE_PACKAGE);
  if (fs.existsSync(path.join(directory, "dist/cli.js"))) return;
  fs.mkdirSync(directory, { recursive: true });
  const input = execSync(`git archive ${RELEASE}`, { cwd: path.join(import.meta.dirname, ".."), maxBuffer: 2 ** 26 });
  execSync("tar -x", { cwd: directory, input });
  execSync("npm ci", {
    cwd: directory,
    env: { ...process.env, SKIP_TYPES: "1" },
    stdio: ["ignore", "ignore", "inherit"],
  });
}
