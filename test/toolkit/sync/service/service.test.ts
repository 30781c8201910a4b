import { expect, test } from "vitest";
import { backup, listBackups } from "../../../../src/entries/edit";
import { timeIn, toLevel } from "../../../../src/toolkit/sync/service/log";
import { project } from "../../../helpers/cli";
import { until } from "../../../helpers/processes";
import { reply, serve } from "../../../helpers/server";
import { isWindows } from "../../../helpers/system";

const service = (name, { url }, more) => ({ name, repositoryEnvUrl: url, localEnvPath: `../${name}/.env`, ...more });
const config = (services, more) => ({ "etc/sync.json": JSON.stringify({ services, ...more }) });
const SERVE = "sync --config etc/sync.json";

test("one round refreshes comments, and skips the services that fail", { tags: "built" }, async () => {
  const good = await serve("# new\nA=1\nB=2\n");
  const services = [service("gone", good), service("web", good, { tokenEnv: "T" })];
  const settings = { timezone: "Asia/Kolkata", saveBackupFile: false, checkIntervall: 1 };
  const { start, read, list } = project({ ...config(services, settings), "web/.env": "# mine\nA=secret\n" });
  const checked = start(`${SERVE} --check`, { env: { T: "secret" } });
  expect([await checked.ended, read("web/.env")]).toEqual([1, "# mine\nA=secret\n"]);

  const round = start(`${SERVE} --once`, { env: { T: "secret" } });
  expect(await round.ended).toBe(1);
  expect(read("web/.env")).toBe(
    "# new\n# mine\nA=secret\n\n# [SECTION: envtree sync]\n# B=2\n# [SECTION_END: envtree sync]\n",
  );
  expect([list(), list("web"), good.requests[0].authorization]).toEqual([
    ["etc", "web"],
    [".env", ".envtree"],
    "Bearer secret",
  ]);
  expect(round.output.trimEnd().split("\n")).toEqual([
    expect.stringMatching(/^\S+\+05:30 WARN {2}.*"checkIntervall" is ignored.*checkInterval/),
    expect.stringMatching(/ERROR gone: skipped: .*FILE_NOT_FOUND/),
    expect.stringMatching(/INFO {2}web: changed .*: 1 added, 1 updated, 0 removed$/),
  ]);
});

test("the log level hides what is below it", { tags: "built" }, async () => {
  const [good, bad] = [await serve("A=1"), await serve(reply(500))];
  const { start, read } = project({
    ...config([service("bad", bad), service("web", good)], { logLevel: "Error" }),
    "bad/": "",
    "web/": "",
  });
  const round = start(`${SERVE} --once`);
  expect(await round.ended).toBe(1);
  expect(round.output).toMatch(/^\S+\+00:00 ERROR bad: skipped: .*answered 500.*\n$/);
  expect(read("web/.env")).toContain("# A=1");
});

// These end the service with a signal, which Windows does not have.
test.skipIf(isWindows)(
  "rounds follow the config, keep the last good one, and clear only their own backups",
  {
    tags: "built",
  },
  async () => {
    const source = await serve((response, _, count) => response.end(`K${count}=1`));
    const settings = { checkInterval: 0.02, keepBackups: 2 };
    const { start, write, read, at } = project({
      ...config([service("a", source)], settings),
      "a/.env": "",
      "b/.env": "",
    });
    const mine = backup(at("a/.env"));
    const child = start(SERVE);
    await until(() => read("a/.env").includes("K5"));
    write({ "etc/sync.json": '{"services": [{"repositoryEnvUrl": planted' });
    await child.printed("keeping the last good config");
    const next = source.requests.length + 2;
    await until(() => read("a/.env").includes(`K${next}`));
    write(config([service("b", source)], settings));
    await child.printed("b: changed");
    child.kill("SIGTERM");
    expect(await child.ended).toBe(0);
    expect(child.output).toMatch(/stopped\n$/);
    expect(child.output).not.toContain("planted");
    expect(listBackups(at("a/.env")).map(({ path }) => path === mine)).toEqual([false, false, true]);
  },
);

test("a long Retry-After holds over rounds", { tags: "built" }, async () => {
  const source = await serve(reply(429, { "retry-after": "600" }));
  const child = project({ ...config([service("a", source)], { checkInterval: 0.01 }), "a/": "" }).start(SERVE);
  await until(() => child.output.split("limits its requests").length > 4);
  expect(source.requests).toHaveLength(1);
});

test.skipIf(isWindows).each([
  ["a request", () => {}],
  ["a Retry-After", reply(429, { "retry-after": "59" })],
  ["an interval too long for one timer", ""],
])("SIGTERM ends it during %s", { tags: "built" }, async (_, answer) => {
  const source = await serve(answer);
  const child = project({ ...config([service("a", source)], { checkInterval: 3e6 }), "a/": "" }).start(
    `${SERVE} --timeout 600`,
  );
  await until(() => source.requests.length);
  child.kill("SIGTERM");
  expect([await child.ended, source.requests.length]).toEqual([0, 1]);
  expect(child.output).not.toMatch(/ERROR|Warning/);
});

test.each([
  [[], "the config must be a JSON object"],
  [{}, '"services" must be a list'],
  [{ services: [{ name: "a", localEnvPath: "x" }] }, '"services[0].repositoryEnvUrl" must be'],
  [{ services: [], checkInterval: 0 }, '"checkInterval" must be'],
  [{ services: [], saveBackupFile: "no" }, '"saveBackupFile" must be'],
  [{ services: [], timezone: "Mars/Olympus" }, '"timezone" must be'],
  [{ services: [], logLevel: "loud" }, '"logLevel" must be'],
])("the config %j does not start", { tags: "built" }, (given, message) => {
  const { status, stderr } = project({ "etc/sync.json": JSON.stringify(given) }).envtree(SERVE);
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});

test("levels and times", () => {
  const names = "trace debug information info warning warn error critical crit".split(" ");
  expect(names.map(toLevel).join(" ")).toBe("trace debug info info warn warn error crit crit");
  const time = new Date("2026-01-01T01:00:00Z");
  expect(["UTC", "America/St_Johns"].map((zone) => timeIn(zone, time))).toEqual([
    "2026-01-01T01:00:00+00:00",
    "2025-12-31T21:30:00-03:30",
  ]);
});

test.skipIf(isWindows)("a check that is stopped does not pass", { tags: "built" }, async () => {
  const silent = await serve(() => {});
  const checking = project({ ...config([service("a", silent)]), "a/.env": "" }).start(`${SERVE} --check`);
  await until(() => silent.requests.length);
  checking.kill("SIGTERM");
  expect([await checking.ended, checking.output]).toEqual([1, expect.stringContaining("before the round was over")]);
});

test("the resolver's flags reach each service", { tags: "built" }, async () => {
  const { start, read } = project({ ...config([service("a", await serve('A="open'))]), "a/.env": "" });
  const round = start(`${SERVE} --once --strict`);
  expect([await round.ended, read("a/.env"), round.output]).toEqual([1, "", expect.stringContaining("STRICT")]);
});

test.each([
  ["--no-backup", "--config and --no-backup"],
  ["--timeout abc", "seconds"],
  ["--encoding bogus", "--encoding"],
])("the service refuses %s", { tags: "built" }, (flags, message) => {
  const { status, stderr } = project(config([])).envtree(`${SERVE} --once ${flags}`);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
