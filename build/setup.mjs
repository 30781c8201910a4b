// Lets `npm test` and its kin run in a fresh clone.
import { execSync } from "node:child_process";
import fs from "node:fs";

if (!fs.existsSync("node_modules/tsup")) execSync("npm ci", { stdio: "inherit" });
else if (process.argv.includes("--build")) execSync("npm run --silent build", { stdio: "inherit" });
