// @module-tag built
import fs from "node:fs";
import { expect, test } from "vitest";
import { hasTerminal, onTerminal, project } from "../helpers/cli";
import { run } from "../helpers/processes";
import { isWindows, isWine } from "../helpers/system";

const FILES = { ".env": "API_TOKEN=Tq4wXy7Qp2Vn8sLk\nPIN_SECRET=\n" };
const inShell = (script) => ["--redact", "--", "sh", "-c", script];

test("both streams are redacted across a pause, and the exit code and stdin pass", () => {
  const script =
    'printf Tq4wXy; sleep 0.7; printf "7Qp2Vn8sLk "; cat; echo "$API_TOKEN" > /dev/stderr; printf Tq4; exit 3';
  expect(project(FILES).envtree(inShell(script), { input: "in " })).toMatchObject({
    status: 3,
    stdout: "[API_TOKEN redacted] in Tq4",
    stderr: "[API_TOKEN redacted]\n",
  });
});

test("binary output reaches a slow reader whole, even when a signal ends the command", () => {
  const { shell } = project({
    ...FILES,
    data: Buffer.from(Array.from({ length: 3e5 }, (_, index) => (index * 7919) % 251)),
  });
  expect(shell("envtree --redact -- sh -c 'cat data; kill $$' | (sleep 1.5; cat) | cmp - data").status).toBe(0);
  expect(project(FILES).envtree(inShell("kill -USR2 $$")).signal).toBe("SIGUSR2");
});

test("a closed pipe ends the command as it would without", () => {
  expect(project(FILES).shell("(envtree --redact -- yes; echo $? > status) | head -1; cat status")).toMatchObject({
    stdout: "y\n141\n",
    stderr: "",
  });
});

test.skipIf(isWindows)("a prompt shows at once, and a signal reaches the command", async () => {
  const child = project(FILES).start([
    "--redact",
    "--",
    "node",
    "-e",
    'process.on("SIGTERM", () => { console.log(process.env.API_TOKEN); process.exit(7) }); process.stdout.write("Name? "); setInterval(() => {}, 1000)',
  ]);
  await child.printed("Name? ");
  child.kill("SIGTERM");
  expect([await child.ended, child.output]).toEqual([7, "Name? [API_TOKEN redacted]\n"]);
});

test("a process that the command leaves behind does not hold us, and what it writes later is redacted", () => {
  const later = "(until [ -e go ]; do sleep 0.1; done; echo 7Qp2Vn8sLk later; echo $API_TOKEN >&2) & printf Tq4wXy";
  const { stdout, stderr } = project(FILES).shell(`envtree --redact -- sh -c '${later}'; echo "ended $?"; touch go`);
  expect([stdout, stderr]).toEqual(["ended 0\n[API_TOKEN redacted] later\n", "[API_TOKEN redacted]\n"]);
});

test("one that writes faster than our reader reads does not hold us either, and none of its output is lost", () => {
  const { shell, read } = project({
    ...FILES,
    "writer.js": `const fs = require("fs"); let line = 0;
      while (!fs.existsSync("go")) fs.writeSync(1, \`\${line++} \${process.env.API_TOKEN} \${"-".repeat(999)}\\n\`);
      fs.writeFileSync("count", String(line));`,
    "reader.js": `(async () => { for await (const chunk of process.stdin) {
      require("fs").appendFileSync("output", chunk); await require("timers/promises").setTimeout(30); } })()`,
  });
  shell("(envtree --redact -- sh -c 'node writer.js &'; touch go) | node reader.js");
  const lineOf = (_, line) => `${line} [API_TOKEN redacted] ${"-".repeat(999)}\n`;
  expect(read("output") === Array.from({ length: Number(read("count")) }, lineOf).join("")).toBe(true);
});

test.runIf(fs.existsSync("/dev/full"))("output that cannot be written is a failure", () => {
  expect(project(FILES).shell("envtree --redact -- echo lost > /dev/full")).toMatchObject({
    status: 1,
    stderr: "envtree: cannot write the output (ENOSPC).\n",
  });
});

test.skipIf(isWine)("a missing program is told", () => {
  expect(project(FILES).envtree("--redact -- no-such-program").status).toBe(127);
});

test("strict is not failed by another package's faults, and a value given with -v is redacted", () => {
  const { envtree } = project({
    ...FILES,
    "package.json": '{"workspaces":["a"]}',
    "a/package.json": "{}",
    "a/.env": "no line\nX=${MISSING:?}\nA_SECRET=Zr7Vq2k9x0Pp\n",
  });
  expect(envtree(["--strict", "-v", "MY_TOKEN=Lk8sN2vP7q", ...inShell("echo $MY_TOKEN Zr7Vq2k9x0Pp")])).toMatchObject({
    status: 0,
    stdout: "[MY_TOKEN redacted] [A_SECRET redacted]\n",
    stderr: "",
  });
});

test("a program's output is redacted on every system", () => {
  const script = "for (const stream of [process.stdout, process.stderr]) stream.write(process.env.API_TOKEN)";
  expect(project(FILES).envtree(["--redact", "node", "-e", `${script}; process.exitCode = 3`])).toMatchObject({
    status: 3,
    stdout: "[API_TOKEN redacted]",
    stderr: "[API_TOKEN redacted]",
  });
});

test("a value that is too short is named once", () => {
  expect(project({ ".env": "PIN_SECRET=x1y2\n" }).envtree(inShell("true")).stderr).toBe(
    "envtree: too short or too common to redact: PIN_SECRET\n",
  );
});

test("under --watch a new secret is redacted too", async () => {
  const { start, write } = project(FILES);
  const child = start(["--watch", ...inShell('echo "$API_TOKEN$NEW_TOKEN"')]);
  await child.printed("waiting");
  write({ ".env": "NEW_TOKEN=Zr7Vq2k9x0Pp\n" });
  await child.printed("[NEW_TOKEN redacted]");
  expect(child.output).not.toMatch(/Tq4w|Zr7V/);
});

test.runIf(hasTerminal)("on a terminal the command keeps its colours", () => {
  const { root, envtree } = project(FILES);
  const shown = (env) =>
    run("script", onTerminal(`--redact -- node -e "console.log(1)"`), { cwd: root, env: { TERM: "xterm", ...env } })
      .stdout;
  expect([shown(), shown({ NO_COLOR: "1" })]).toEqual(["\x1b[33m1\x1b[39m\r\n", "1\r\n"]);
  expect(envtree(["--redact", "--", "node", "-e", "console.log(1)"]).stdout).toBe("1\n");
});

// Without a temporary folder there are no named pipes, as on every system but Linux.
const NO_NAMED_PIPES = "TMPDIR=/dev/null";

test.each(["", NO_NAMED_PIPES])("a copy of stdout or stderr is redacted too, with %j", (variable) => {
  const script = "echo out $API_TOKEN >&3; echo error $API_TOKEN >&4";
  const { stdout, stderr } = project(FILES).shell(`${variable} envtree --redact -- sh -c '${script}' 3>&1 4>&2`);
  expect([stdout, stderr]).toEqual(["out [API_TOKEN redacted]\n", "error [API_TOKEN redacted]\n"]);
});

test("without named pipes, a process that is left behind is still redacted", () => {
  const later = "(until [ -e go ]; do sleep 0.1; done; echo $API_TOKEN) &";
  const script = `${NO_NAMED_PIPES} envtree --redact -- sh -c '${later}'; echo ended; touch go`;
  expect(project(FILES).shell(script).stdout).toBe("ended\n[API_TOKEN redacted]\n");
});
