import fs from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Dotenv } from "../../../src/index";
import { node, requireBuilt, run } from "../../helpers/processes";
import { isWindows, unixMode } from "../../helpers/system";
import { isRoot, NOBODY, thrown, tree } from "../../helpers/tree";

const OLD = "A=old value\n";
const NEW = "A=new\n";
const save = (directory) => new Dotenv(directory.options()).save({ A: "new" });

function failing(step, code, times = Number.POSITIVE_INFINITY) {
  const real = fs[step];
  let left = times;
  return vi.spyOn(fs, step).mockImplementation((...args) => {
    if (left-- > 0) throw Object.assign(new Error(code), { code });
    return real(...args);
  });
}

test.skipIf(isWindows).each([0o600, 0o640, 0o664, 0o755])(
  "mode %d survives, and the temporary file is never more readable",
  (mode) => {
    const directory = tree({ ".env": OLD });
    fs.chmodSync(directory.at(".env"), mode);
    const { writeSync } = fs;
    const seen = [];
    vi.spyOn(fs, "writeSync").mockImplementation((descriptor, ...rest) => {
      if (String(rest[0]) === NEW) seen.push(fs.fstatSync(descriptor).mode & 0o777);
      return writeSync(descriptor, ...rest);
    });
    save(directory);
    expect([directory.mode(), seen, directory.list()]).toEqual([mode, [0o600], [".env"]]);
  },
);

test.skipIf(isWindows)("a new file is private", () => {
  const directory = tree();
  save(directory);
  expect(directory.mode()).toBe(0o600);
});

test("a save that changes nothing leaves the file alone", () => {
  const directory = tree({ ".env": 'A="new"' });
  fs.utimesSync(directory.at(".env"), 1000, 1000);
  save(directory);
  expect(fs.statSync(directory.at(".env")).mtimeMs).toBe(1_000_000);
});

test("links survive: chained, broken and hard", () => {
  const directory = tree({ ".env": { link: "a/hop" }, "a/hop": { link: "../real" } });
  save(directory);
  expect([fs.readlinkSync(directory.at(".env")), directory.read("real")]).toEqual(["a/hop", NEW]);
  directory.write({ real: OLD });
  fs.linkSync(directory.at("real"), directory.at("twin"));
  save(directory);
  expect(directory.read("twin")).toBe(NEW);
});

test("a file that would pass the size limit is refused", () => {
  const directory = tree({ ".env": OLD });
  const error = thrown(() => new Dotenv(directory.options()).save({ B: "x".repeat(2 ** 24) }));
  expect([error.code, directory.read()]).toEqual(["LIMIT_EXCEEDED", OLD]);
});

describe.runIf(isRoot)("with a second user", () => {
  // The writer is required first, as the checkout may be closed to that user.
  const saveAsNobody = (directory) => {
    const script = `${requireBuilt} const dotenv = new envtree.Dotenv().save({});
      process.setgid(${NOBODY}); process.setuid(${NOBODY});
      try { dotenv.save({ A: "new" }) } catch (error) { console.log(error.code) }`;
    return node(["-e", script], { cwd: directory.root }).stdout;
  };

  test("root keeps the owner", () => {
    const directory = tree({ ".env": OLD });
    fs.chownSync(directory.at(".env"), NOBODY, 123);
    save(directory);
    expect(fs.statSync(directory.at(".env"))).toMatchObject({ uid: NOBODY, gid: 123 });
  });

  test.each([
    ["a directory that cannot be written", 0o755, 0o666, "", NEW],
    ["another user's file", 0o777, 0o666, "", NEW],
    ["a file that cannot be written", 0o777, 0o644, "FILE_READ_ONLY\n", OLD],
    ["a file that cannot be read", 0o777, 0o622, "FILE_UNREADABLE\n", OLD],
  ])("%s", { tags: "built" }, (_, directoryMode, fileMode, output, text) => {
    const directory = tree({ ".env": OLD });
    fs.chmodSync(directory.root, directoryMode);
    fs.chmodSync(directory.at(".env"), fileMode);
    expect([saveAsNobody(directory), directory.read(), directory.list()]).toEqual([output, text, [".env"]]);
    expect(fs.statSync(directory.at(".env")).uid).toBe(0);
  });
});

test.runIf(run("unshare", ["-m", "true"]).status === 0)(
  "a bind-mounted file is written in place",
  { tags: "built" },
  () => {
    const directory = tree({ ".env": "", host: OLD });
    const script = `${requireBuilt} new envtree.Dotenv().save({ A: "new" })`;
    const inMount = ["-m", "sh", "-c", 'mount --bind host .env && "$0" -e "$1"', process.execPath, script];
    expect(run("unshare", inMount, { cwd: directory.root }).stderr).toBe("");
    expect(directory.read("host")).toBe(NEW);
  },
);

describe("injected failures", () => {
  const STEPS = `mkdirSync chmodSync readdirSync openSync writeSync fchmodSync fsyncSync renameSync
    ftruncateSync unlinkSync rmdirSync`.split(/\s+/);
  // The mock leaves the file open, and Windows then keeps its name.
  if (!isWindows) STEPS.push("closeSync");
  const cases = ["by rename", "in place"].flatMap((way) => ["ENOSPC", "EACCES", "EBUSY"].map((code) => [code, way]));

  test.each(cases)("%s at each call of each step, %s, loses nothing", (code, way) => {
    let injected = 0;
    for (const step of STEPS) {
      for (let failAt = 0, calls = 0; failAt <= calls; failAt++) {
        const directory = tree({ ".env": OLD });
        if (way === "in place") fs.linkSync(directory.at(".env"), directory.at("twin"));
        const real = fs[step];
        calls = 0;
        const spy = vi.spyOn(fs, step).mockImplementation((...args) => {
          if (calls++ !== failAt) return real(...args);
          injected++;
          throw Object.assign(new Error(code), { code });
        });
        let error;
        try {
          save(directory);
        } catch (caught) {
          error = caught;
        }
        spy.mockRestore();
        const where = `${step} call ${failAt}`;
        expect([directory.read(), error?.name], where).toEqual(error ? [OLD, "EnvtreeError"] : [NEW, undefined]);
        expect(save(directory).plain, where).toBe(NEW);
      }
    }
    expect(injected).toBeGreaterThan(15);
  });

  test.each(["EBUSY", "EXDEV"])("a rename that always fails with %s falls back to writing in place", (code) => {
    const directory = tree({ ".env": OLD });
    failing("renameSync", code);
    save(directory);
    expect([directory.read(), directory.list()]).toEqual([NEW, [".env"]]);
  });

  test.each(["EPERM", "EACCES"])("a passing %s is retried", (code) => {
    const directory = tree({ ".env": OLD });
    const rename = failing("renameSync", code, 3);
    save(directory);
    expect([directory.read(), rename.mock.calls.length]).toEqual([NEW, 4]);
  });

  test("if the old content cannot be put back, a private copy keeps it", () => {
    const directory = tree({ ".env": OLD });
    failing("renameSync", "EBUSY");
    const { ftruncateSync } = fs;
    vi.spyOn(fs, "ftruncateSync").mockImplementation((...args) => {
      ftruncateSync(...args);
      failing("writeSync", "EIO", 1);
      throw Object.assign(new Error("EIO"), { code: "EIO" });
    });
    const [, copy] = /old content is in (.+)\.$/.exec(thrown(() => save(directory)).message);
    onTestFinished(() => fs.rmSync(copy));
    expect([fs.readFileSync(copy, "utf8"), fs.statSync(copy).mode & 0o777]).toEqual([OLD, unixMode(0o600)]);
  });

  test("a failure on the second of two files undoes the first", () => {
    const directory = tree({ ".env": "A=1\n", ".env.local": "B=1\n" });
    const { renameSync } = fs;
    vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
      if (to.endsWith(".local")) throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
      renameSync(from, to);
    });
    const dotenv = new Dotenv(directory.options({ strategy: "directory" }));
    expect(thrown(() => dotenv.save({ A: 2, B: 2 }, { to: "owner" })).code).toBe("WRITE_FAILED");
    expect([directory.read(), directory.read(".env.local")]).toEqual(["A=1\n", "B=1\n"]);
  });
});
