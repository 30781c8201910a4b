// @module-tag built
// What `run` hands to its command besides the environment: descriptors, the IPC channel, and expanded arguments.
import { fork } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { BIN, project } from "../helpers/cli";
import { isLinux, isWindows, isWine, needs } from "../helpers/system";

describe.skipIf(isWindows)("descriptors", () => {
  test.each(["", "run", "--redact"])("files and pipes keep their numbers under `envtree %s`", (flag) => {
    const { shell, read } = project({ ".env": "A=a", in: "read" });
    // Only Linux can tell a pipe with a low number from Node's own.
    const pipe = isLinux ? 9 : 60;
    const script = `envtree ${flag} -- bash -c 'cat <&3 >&4; cat <&${pipe}; echo $A >&6' 3<in 4>out 6>&1 ${pipe}< <(echo piped)`;
    expect([shell(script, "bash").stdout, read("out")]).toEqual(["piped\na\n", "read"]);
  });

  test.runIf(isLinux)("none of Node's own goes along, even after a warning", () => {
    const list = "sh -c 'ls /proc/$$/fd; :' 8</dev/zero";
    const { shell } = project({ ".env": "A=${UNSET}" });
    expect(shell(`envtree -- ${list}`).stdout).toBe(shell(list).stdout);
  });

  test.runIf(isLinux)("on macOS, Node's own pipes are told by their numbers", () => {
    // There, an unnamed pipe has no links.
    const pose = `Object.defineProperty(process, "platform", { value: "darwin" });
      const fs = require("node:fs"), { fstatSync } = fs;
      fs.fstatSync = (...args) => Object.assign(fstatSync(...args), { nlink: 0 });`;
    const list = "sh -c 'ls /proc/$$/fd; :' 6>&1 60< <(:) | cat";
    const { shell } = project({ "pose.cjs": pose });
    expect(shell(`NODE_OPTIONS='-r ./pose.cjs' envtree -- ${list}`, "bash").stdout).toBe(shell(list, "bash").stdout);
  });

  test("both ends of one pipe go along, as make's job server needs", () => {
    const script = "mkfifo jobs; envtree -- sh -c 'echo token >&4; head -1 <&3' 3<>jobs 4>jobs";
    expect(project({}).shell(script).stdout).toBe("token\n");
  });

  test("the parent sees the command close one while it still runs", async () => {
    const stdio = ["pipe", "pipe", "pipe", "pipe"];
    const envtree = project({}).start(["--", "sh", "-c", "echo ready >&3; exec 3>&-; cat"], { stdio });
    await once(envtree.stdio[3].resume(), "end");
    expect(envtree.exitCode).toBe(null);
    envtree.stdin.end();
    await envtree.ended;
  });
});

describe("the IPC channel", () => {
  const ECHO = `process.on("message", (message, socket) => {
    if (message === "leave") return process.disconnect(), setTimeout(() => {}, 500);
    socket?.end(process.env.A);
    process.send({ message, value: process.env.A });
  });`;

  function forked(flags: string[], options = {}) {
    const directory = project({ ".env": "A=1", "echo.js": ECHO });
    const child = fork(BIN, [...flags, "--", process.execPath, "echo.js"], {
      cwd: directory.root,
      execArgv: [],
      env: { PATH: process.env.PATH },
      silent: true,
      ...options,
    });
    onTestFinished(() => void child.kill());
    const ask = async (message, handle?) => {
      child.send(message, handle);
      return (await once(child, "message"))[0];
    };
    return { ...directory, child, ask };
  }

  test.each([[[]], [["run"]], [["--redact"]], [["-x"]]])("a message sent at once arrives under %j", async (flags) => {
    const { child, ask } = forked(flags);
    expect(await ask("early")).toEqual({ message: "early", value: "1" });
    child.disconnect();
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  // On Windows the messages are relayed, as JSON.
  test.skipIf(isWindows)("advanced serialization and a socket pass through", async () => {
    const { ask } = forked([], { serialization: "advanced" });
    const server = net.createServer({ pauseOnConnect: true }).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const client = net.connect(server.address().port, "127.0.0.1");
    const [socket] = await once(server, "connection");
    const [answer, [data]] = await Promise.all([ask(new Map([[1, 2n]]), socket), once(client, "data")]);
    expect([answer.message, String(data)]).toEqual([new Map([[1, 2n]]), "1"]);
  });

  test("the parent hears of it when the command disconnects", async () => {
    const { child } = forked([]);
    child.send("leave");
    await once(child, "disconnect");
    expect(child.exitCode).toBe(null);
  });

  test("each start under --watch gets it", async () => {
    const { ask, write, child } = forked(["--watch"]);
    expect((await ask("first")).value).toBe("1");
    write({ ".env": "A=2" });
    await once(child.stderr, "data");
    await expect
      .poll(() => Promise.race([ask("again"), new Promise((done) => setTimeout(done, 500))]), { timeout: 30_000 })
      .toMatchObject({ value: "2" });
  });
});

describe("--expand-args", () => {
  const FILES = {
    ".env": "PORT=3000\nEMPTY=\nTRICKY='a b; $(id) $PORT *'\nPROGRAM=node",
    "show.js": 'for (const word of process.argv.slice(2)) process.stdout.write(word + "|")',
  };

  test.each([
    ["a name, bare or braced", ["-p", "$PORT", ":${PORT}0"], "-p|3000|:30000|"],
    ["a value as one argument and as text", ["$TRICKY", "$EMPTY"], "a b; $(id) $PORT *||"],
    ["the operators", ["${NONE:-$PORT}", "${PORT:+on}", "${NONE+x}"], "3000|on||"],
    ["the shell's variables", ["$FROM_SHELL"], "shell|"],
    ["no escaped or lone dollar", ["\\$PORT", "$1 $ $(id)"], "$PORT|$1 $ $(id)|"],
  ])("it expands %s", (_, words, stdout) => {
    const result = project(FILES).envtree(["-x", "$PROGRAM", "show.js", ...words], { env: { FROM_SHELL: "shell" } });
    expect(result).toMatchObject({ status: 0, stdout, stderr: "" });
  });

  test.runIf(isWindows).each([
    [["-p", "'$PORT'", "--url='http://h:${PORT}/'"], "-p|3000|--url=http://h:3000/|"],
    [["'at", "$PORT", "now'", "'$EMPTY'"], "at 3000 now||"],
    [["log('$PORT')", "'a'", "$PORT", "'b'"], "log('3000')|'a'|3000|'b'|"],
  ])("it removes the single quotes that cmd.exe leaves around a reference in %j", (words, stdout) => {
    expect(project(FILES).envtree(["-x", "node", "show.js", ...words]).stdout).toBe(stdout);
  });

  test.each([
    ["echo $PROT", 1, "argument 1 of the command refers to PROT, which is not set."],
    ["echo a pa$hushed", 1, "argument 2 of the command refers to a variable that is not set."],
    ["echo ${EMPTY:?why}", 1, "needs EMPTY, which is empty or not set (why)."],
    ["echo ${PORT", 2, "no valid reference"],
    ["$TRICKY", 127, "command not found: $TRICKY\n"],
  ])("%s runs nothing", (line, status, message) => {
    if (status === 127) needs("the exit code of Windows' own cmd.exe", !isWine);
    const result = project(FILES).envtree(`--expand-args -- ${line}`);
    expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  });

  test("--watch expands at each start, and outlasts a key that is missing for a while", async () => {
    const { start, write } = project(FILES);
    const envtree = start("--watch -x -- echo port:$PORT");
    await envtree.printed("port:3000");
    write({ ".env": "OTHER=1" });
    await envtree.printed("the command was not started");
    write({ ".env": "PORT=4000" });
    await envtree.printed("port:4000");
    expect(envtree.exitCode).toBe(null);
  });
});
