import { execFileSync } from "node:child_process";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { resolveSettings } from "../../../src/core/resolve/options/settings";
import { resolve } from "../../../src/core/resolve/resolve";
import { check, scan, typedEnv } from "../../../src/entries/schema";
import { encrypt } from "../../../src/entries/secrets";
import { sync } from "../../../src/entries/sync";
import { declarationsFor } from "../../../src/toolkit/contract/generated/declarations";
import { thrown, tree } from "../../helpers/tree";

/** A repository that tracks `files`, and has `own` beside them. */
function repository(files, own = {}) {
  const directory = tree({ "package.json": "{}", ...files });
  for (const args of [["init"], ["add", "--force", "."]])
    execFileSync("git", args, { cwd: directory.root, stdio: "ignore" });
  directory.write(own);
  const report = (more) => check(directory.options(more));
  return {
    ...directory,
    contracts: (more) => report(more).contracts.map((file) => path.relative(directory.root, file)),
    found: (more) => report(more).problems.map(({ severity, code, key }) => [severity, code, key].join(" ").trim()),
  };
}

describe("a committed .env", () => {
  const COMMITTED = { ".env": "# @type=port\nPORT=80\nTOKEN=\n# EXTRA=1\n" };

  test.each([
    ["is the contract", COMMITTED, {}, [".env"]],
    ["is not, beside an example", { ...COMMITTED, ".env.sample": "" }, {}, [".env.sample"]],
    ["is not, if it has only prose", { ".env": "# Use .env.local\n" }, {}, []],
    ["is not, if git does not track it", {}, COMMITTED, []],
  ])("%s", (_, files, own, expected) => {
    expect(repository(files, own).contracts()).toEqual(expected);
  });

  test("its keys and annotations hold for the person's own file", () => {
    const files = { ...COMMITTED, ".env.production": "CDN=x\n" };
    const { found } = repository(files, { ".env.local": "PORT=x\nTOKNE=1\nEXTRA=2\nCDN=y\n", ".gitignore": "*.local" });
    expect(found({ strategy: "directory" })).toEqual(["error INVALID_VALUE PORT", "warning UNKNOWN_KEY TOKNE"]);
  });

  test("a check that passed without it does not fail, unless a key is @required", () => {
    const own = { ".env.local": "PORT=1\n", ".gitignore": "*.local" };
    expect(repository({ ".env": "# @default\nPORT=80\nTOKEN=\n" }, own).found()).toEqual([
      "warning INVALID_CONTRACT PORT",
      "warning SKIPPED_FILE",
    ]);
    expect(repository({ ".env": "# @required\nTOKEN=\n" }).found()).toEqual(["error EMPTY_VALUE TOKEN"]);
  });

  test("it does not switch off the annotations of an example above it", () => {
    const { found } = repository({ ".env.example": "# @type=port\nPORT=\n", "app/.env": "PORT=x\n" });
    expect(found({ cwd: "app" })).toEqual(["error INVALID_VALUE PORT"]);
  });

  test("scan holds the source against it, and --write puts nothing in force", () => {
    const source = "use(process.env.PORT); if (!process.env.NEW) throw new Error();";
    const { options, read, list } = repository({ ...COMMITTED, "app.js": source });
    const statuses = Object.fromEntries(scan(options()).variables.map(({ name, status }) => [name, status]));
    expect(statuses).toMatchObject({ PORT: "declared", NEW: "undeclared", TOKEN: "unused" });
    scan(options({ write: true }));
    expect([read().includes("# NEW="), resolve(options()).env]).toEqual([true, { PORT: "80", TOKEN: "" }]);
    expect(list()).not.toContain(".env.example");
  });

  test("the public key of an encrypted one is neither unused nor typed", () => {
    const { options } = repository(COMMITTED);
    encrypt(options());
    const unused = scan(options()).variables.filter(({ status }) => status === "unused");
    expect(unused.map(({ name }) => name).sort()).toEqual(["EXTRA", "PORT", "TOKEN"]);
    expect(declarationsFor(resolveSettings(options())).code).not.toContain("DOTENV_PUBLIC_KEY");
  });

  test("sync has nothing to copy, unless it is given a file", async () => {
    const { options, read } = repository(COMMITTED);
    for (const workspace of [false, true])
      expect(await sync(options({ workspace }))).toEqual({ changed: false, files: [] });
    await sync(options({ file: "mine.env" }));
    expect(read("mine.env")).toBe(COMMITTED[".env"]);
  });

  test("types are made from it, and typedEnv uses it only when it is named", () => {
    const { options } = repository(COMMITTED);
    expect(declarationsFor(resolveSettings(options())).code).toContain("PORT: number;");
    expect(thrown(() => typedEnv(undefined, options())).code).toBe("INVALID_CONTRACT");
    expect(typedEnv(undefined, options({ example: ".env" }))).toEqual({ PORT: 80, TOKEN: "" });
  });
});

describe("a template", () => {
  const TEMPLATE = { ".env.dev": "HOST=localhost\nDEV_ONLY=1\n" };
  const GUIDE = { "README.md": "Run `cp .env.dev .env`." };

  test.each([
    ["a command", { "README.md": "```sh\nnpm ci && cp -n ./.env.dev .env\n```" }],
    ["inline code", { "DEVELOPMENT.md": "1. Make your file (`cp .env.dev .env`)\r\n" }],
    ["an item of a list", { "README.md": "2. cp .env.dev .env" }],
    ["a command for those without a file", { "README.md": "If you do not have one yet, run `cp .env.dev .env`." }],
    ["a command after a prompt", { "CONTRIBUTING.md": "    $ cp .env.dev .env # then edit it\r\n" }],
  ])("is known by %s", async (_, guide) => {
    const { found, options, read } = repository({ ...TEMPLATE, ...guide });
    expect(found()).toEqual(["error NO_ENV_FILE"]);
    await sync(options());
    expect([read(), found()]).toEqual([TEMPLATE[".env.dev"], []]);
  });

  test("may be named with its directory in the repository's README", () => {
    const { contracts } = repository({ "web/.env.base": "A=\n", "README.md": "cp web/.env.base web/.env.local" });
    expect(contracts({ cwd: "web" })).toEqual([path.join("web", ".env.base")]);
  });

  test.each([
    ["no guide names it", TEMPLATE, {}],
    ["only a sentence names it", { ...TEMPLATE, "README.md": "Never copy .env.dev to .env" }, {}],
    ["the command is warned against", { ...TEMPLATE, "README.md": "Do not run `cp .env.dev .env`." }, {}],
    ["the command is to be avoided", { ...TEMPLATE, "README.md": "Avoid `cp .env.dev .env`." }, {}],
    ["a warning follows the command", { ...TEMPLATE, "README.md": "`cp .env.dev .env` is never right." }, {}],
    ["the command is commented out", { ...TEMPLATE, "README.md": "```sh\n# cp .env.dev .env\n```" }, {}],
    ["it is the copy", { ...TEMPLATE, "README.md": "cp .env .env.dev" }, {}],
    ["git does not track it", GUIDE, TEMPLATE],
    ["a load reads it", { ".env.production": "A=1\n", "README.md": "cp .env.production .env" }, {}],
  ])("is no example if %s", (_, files, own) => {
    expect(repository(files, own).contracts()).toEqual([]);
  });

  test("beside an example, it gives development its values and demands nothing more", async () => {
    const files = { ...TEMPLATE, ...GUIDE, ".env.example": "HOST=db\n" };
    const [fresh, deployed] = [repository(files), repository(files)];
    await sync(fresh.options());
    await sync(deployed.options({ mode: "production" }));
    expect([fresh.read(), deployed.read()]).toEqual([TEMPLATE[".env.dev"], "HOST=db\n"]);
    expect([fresh.found(), deployed.found(), typedEnv(undefined, fresh.options())]).toEqual([
      [],
      [],
      { HOST: "localhost" },
    ]);
  });
});
