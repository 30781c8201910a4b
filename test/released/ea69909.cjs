// A program written against the third release. It must give the same results on every later one.
// The private key in its recording was made for it, and protects nothing else.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { tools } = require("./tools.cjs");

const REFERENCE = "op://Team/db/password";
const FETCHED = "from-the-store";

const FILES = {
  "package.json": '{"name":"shop","workspaces":["api"],"envtree":{"strategy":"cascade"}}',
  ".env": "PORT=3000\nZONE=dev\nSTRIPE_KEY=for-the-shop-only\nURL=http://h:${PORT}\n",
  ".env.staging": "ZONE=staging\n",
  ".env.production": "# @plain\nZONE=live\nDB_PASSWORD='pa$$ #word'\nREGION=eu\n",
  ".env.stores": `DB_PASSWORD=${REFERENCE}\nDATABASE_URL=postgres://app:\${DB_PASSWORD}@db\n`,
  "api/package.json": '{"name":"api"}',
  "api/.env": "PORT=4000\n",
  "api/.env.example": "PORT=\nURL=\n# ZONE=\n",
};

/** Makes the files that a user of the release would have stored, and the environments that its runs hand on. */
async function store(packageDirectory, root) {
  const { entry, command, at } = tools(packageDirectory, root);
  execFileSync("git", ["init", "--quiet"], { cwd: root });
  fs.mkdirSync(at("api"));
  for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(at(name), text);
  await command("encrypt --file .env.production --plain REGION");

  const { load } = entry("index");
  const nested = {};
  load({ cwd: root, processEnv: nested, nested: true, mode: "staging" });
  fs.writeFileSync(at("nested-run.json"), JSON.stringify(nested));

  const stores = {};
  const source = fs.readFileSync(`${__dirname}/../core/secrets/stores/op-stand-in.cjs`, "utf8");
  fs.mkdirSync(at("bin"));
  fs.writeFileSync(at("bin/op"), `#!${process.execPath}\n${source}`, { mode: 0o755 });
  fs.writeFileSync(at("bin/secrets.json"), JSON.stringify({ "Team/db/password": FETCHED }));
  Object.assign(stores, { PATH: at("bin"), OP_SERVICE_ACCOUNT_TOKEN: "made-up" });
  load({ cwd: root, processEnv: stores, path: ".env.stores", secretStores: ["op"] });
  fs.rmSync(at("bin"), { recursive: true });
  fs.writeFileSync(at("stores-run.json"), JSON.stringify({ ...stores, PATH: undefined }));
}

/** Uses the stored files and environments through the released functions and flags. */
async function use(packageDirectory, root) {
  const { entry, command, at } = tools(packageDirectory, root);
  execFileSync("git", ["init", "--quiet"], { cwd: root });
  const { resolve } = entry("index");
  const { encrypt } = entry("secrets");
  const inside = (run) => ({ processEnv: JSON.parse(fs.readFileSync(at(`${run}-run.json`), "utf8")), strict: true });
  const inner = resolve({ cwd: at("api"), ...inside("nested") });
  const production = { cwd: root, processEnv: {}, mode: "production", strict: true };
  const { DOTENV_PUBLIC_KEY_PRODUCTION: _, ...inProduction } = resolve(production).env;
  const results = {
    nested: { mode: inner.mode, env: inner.env, setAside: inner.explain("PORT").setAside },
    scoped: resolve({ cwd: at("api"), processEnv: {}, scoped: true }).env,
    // No store can be asked here, so the value must be the one that was handed on.
    handedOn: resolve({ cwd: root, path: ".env.stores", override: true, secretStores: ["op"], ...inside("stores") })
      .env,
    inProduction,
    keepsPlainValues: !encrypt({ cwd: root, processEnv: {}, file: ".env.production", check: true }).changed,
  };
  for (const [line, cwd] of [
    ["print --format hash", ""],
    ["print --format hash --mode staging --scoped", "api"],
    ["get ZONE --mode production", "api"],
  ])
    results[line] = await command(line, cwd);
  await command("set REGION=us --file .env.production");
  results.plainLines = fs.readFileSync(at(".env.production"), "utf8").match(/^(?:ZONE|REGION)=.*/gm);
  return results;
}

module.exports = { store, use };
