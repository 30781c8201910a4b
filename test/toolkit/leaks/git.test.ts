import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { decrypt, encrypt, findLeaks } from "../../../src/entries/secrets";
import { committed, GIT } from "./repository";

const TOKEN = "Tq4wXy7Qp2Vn8sLk4tRb";

describe("a staged plain value whose key the last commit holds encrypted", () => {
  function decrypted(name = ".env.production") {
    const repository = committed({ ".gitignore": ".env.keys\n.envtree\n" });
    const options = repository.options({ file: name });
    repository.write({ [name]: "REGION=eu\nMOTTO=hello\n" });
    encrypt(options);
    repository.shell(`git add . && ${GIT} commit -qm encrypted`);
    decrypt(options);
    return repository;
  }

  test.each([".env.production", "config/prod.env"])("is refused in %s, whatever its name and length", (name) => {
    const { shell, options } = decrypted(name);
    shell("git add .");
    expect(findLeaks(options({ staged: true })).leaks).toMatchObject([
      { code: "SECRET_FILE", key: "REGION", wasEncrypted: true },
      { code: "SECRET_FILE", key: "MOTTO", wasEncrypted: true },
    ]);
  });

  test("is refused in a file that was also renamed", () => {
    const { shell, leaks } = decrypted();
    shell("mv .env.production .env.prod && git add -A");
    expect(leaks({ staged: true })).toEqual([".env.prod REGION", ".env.prod MOTTO"]);
  });

  test("passes in documentation that shows a key both ways", () => {
    const page = "KEY=hello\nKEY=encrypted:BDk...\n";
    const { shell, leaks, write } = committed({ "secrets.md": page });
    write({ "secrets.md": `${page}More words.\n` });
    shell("git add .");
    expect(leaks({ staged: true })).toEqual([]);
  });

  test("passes if it is marked @plain or is empty, and so does a new setting", () => {
    const { shell, leaks, write } = decrypted();
    write({ ".env.production": "# @plain\nREGION=eu\nMOTTO=\nPORT=80\n" });
    shell("git add .");
    expect(leaks({ staged: true })).toEqual([]);
  });
});

test("Wrangler's .dev.vars is refused when staged, is a source of secrets, and has an example", () => {
  const { shell, leaks, write } = committed({ "workers/a/.dev.vars.example": "OLD_TOKEN=fill-this-in\n" });
  write({
    "workers/a/.dev.vars": `API_TOKEN=${TOKEN}\nOLD_TOKEN=fill-this-in\n`,
    "workers/b/.dev.vars.staging": "DB_PASSWORD=ab1\n",
    "a.js": TOKEN,
  });
  shell("git add .");
  expect(leaks({ staged: true })).toEqual([
    "a.js API_TOKEN",
    "workers/a/.dev.vars API_TOKEN",
    "workers/b/.dev.vars.staging DB_PASSWORD",
  ]);
});

describe("a pointer of Git LFS", () => {
  const id = createHash("sha256").update(TOKEN).digest("hex");
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${id}\nsize ${TOKEN.length}\n`;
  const staged = () => {
    const repository = committed({ ".env": `API_TOKEN=${TOKEN}\n` });
    repository.write({ "dump.sql": pointer });
    repository.shell("git add .");
    return repository;
  };

  test.each([{}, { staged: true }, { paths: "dump.sql" }])(
    "is followed to its content, or is not read (%j)",
    (more) => {
      const { options, leaks, write, at } = staged();
      expect(findLeaks(options(more))).toMatchObject({
        ok: false,
        unreadable: [{ file: at("dump.sql"), message: expect.stringContaining("git lfs pull") }],
      });
      write({ [`.git/lfs/objects/${id.slice(0, 2)}/${id.slice(2, 4)}/${id}`]: TOKEN });
      expect(leaks(more)).toEqual(["dump.sql API_TOKEN"]);
    },
  );

  test("can be accepted in the baseline", () => {
    const { options } = staged();
    findLeaks(options({ updateBaseline: true }));
    expect(findLeaks(options())).toMatchObject({ ok: true, unreadable: [], baseline: { accepted: 1 } });
  });
});

describe("a file outside a sparse checkout", () => {
  const files = { ".env": `API_TOKEN=${TOKEN}\n`, "in/a.js": "", "out/b.js": TOKEN };

  test("is read from git", () => {
    const { shell, leaks, list } = committed(files);
    shell("git sparse-checkout set in");
    expect([list().includes("out"), leaks()]).toEqual([false, ["out/b.js API_TOKEN"]]);
  });

  test("is reported, and not fetched, in a partial clone", () => {
    const { shell, options, at } = committed(files);
    shell('git config uploadpack.allowFilter true && git clone -q --sparse --filter=blob:none "file://$PWD" clone');
    const { ok, unreadable } = findLeaks(options({ cwd: "clone" }));
    expect([ok, unreadable.map(({ file }) => file)]).toEqual([false, [at("clone/in/a.js"), at("clone/out/b.js")]]);
  });
});
