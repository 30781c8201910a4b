// Stands in for 1Password's `op`, which needs an account. It follows the documentation of `op read` and `op run`.
// It reads its secrets from secrets.json beside it, and notes each start in starts.log.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const args = process.argv.slice(2);
const start = { args, env: process.env, cwd: process.cwd(), terminal: [0, 2].map(require("node:tty").isatty) };
fs.appendFileSync(path.join(__dirname, "starts.log"), `${JSON.stringify(start)}\n`);
const secrets = JSON.parse(fs.readFileSync(path.join(__dirname, "secrets.json"), "utf8"));

function fail(message) {
  console.error(`[ERROR] 2026/01/01 12:00:00 ${message}`);
  process.exit(1);
}

function read(reference) {
  if (!process.env.OP_SERVICE_ACCOUNT_TOKEN) fail("You are not currently signed in. Please run `op signin --help`");
  const name = reference.slice("op://".length);
  if (Object.hasOwn(secrets, name)) return secrets[name];
  const [vault, item, field] = name.split("/");
  const hasItem = Object.keys(secrets).some((known) => known.startsWith(`${vault}/${item}/`));
  const cause = hasItem ? `item '${vault}/${item}' does not have a field '${field}'` : `"${item}" isn't an item`;
  fail(`could not read secret '${reference}': ${cause}`);
}

if (args[0] === "read") {
  process.stdout.write(read(args.at(-1)) + (args.includes("--no-newline") ? "" : "\n"));
} else if (args[0] === "run") {
  const entries = Object.entries(process.env).map(([name, value]) => [
    name,
    value.startsWith("op://") ? read(value) : value,
  ]);
  const [program, ...rest] = args.slice(args.indexOf("--") + 1);
  const { stdout, status } = spawnSync(program, rest, { env: Object.fromEntries(entries) });
  process.stdout.write(args.includes("--no-masking") ? stdout : "<concealed by 1Password>");
  process.exitCode = status;
} else {
  fail(`unknown command "${args[0]}" for "op"`);
}
