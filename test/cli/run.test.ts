// @module-tag built
import { expect, test } from "vitest";
import { BIN, hasTerminal, onTerminal, project } from "../helpers/cli";
import { node, pause, start } from "../helpers/processes";
import { isWindows, isWine, needs } from "../helpers/system";

const FILES = {
  ".env": "A=base\nB=${A}!\n",
  ".env.production": "A=production\n",
  ".env.server": "A=server",
  "one.env": "A=one\n",
  "one.env.ci": "C=ci\n",
  "two.env": "A=two\nB=two\n",
  "app/": "",
  "show.js": "for (const name of process.argv.slice(2)) console.log(process.env[name])",
};

test.each([
  ["printenv B", "base!"],
  ["run -- printenv B", "base!"],
  ["-q run -o printenv A", "base", { A: "shell" }],
  ["printenv B", "shell!", { A: "shell" }],
  ["-e one.env -e two.env node show.js A B", "one\ntwo"],
  ["-o --variable A=x=y node show.js A B", "x=y\nx=y!"],
  ["--variable NODE_ENV=production node show.js A NODE_ENV", "production\nproduction"],
  ["-c production -- printenv B", "production!"],
  ["-c -- printenv B", "base!"],
  ["-e one.env -c ci -- node show.js A C", "one\nci"],
  ["--if-exists -e gone.env -e two.env printenv A", "two"],
  ["--if-exists -e gone.env -c ci -- printenv A", "shell", { A: "shell" }],
  ["-e gone.env -e one.env -c ci -- printenv C", "ci", { DOTENV_CONFIG_IF_EXISTS: "true" }],
  ["--override true printenv A", "base", { A: "shell" }],
  ["-p A -o true", "base", { A: "shell" }],
  ["--no-expand -p B", "${A}!"],
  ["-p UNSET", ""],
  ["--extension=server --encoding latin1 --quiet -p A", "server"],
  ["--cwd app --depth 1 --defaults ../one.env -p A", "one"],
  ['--priorities {"two.env":99} --no-defaults -p A', "two"],
  ["--mode production --strategy cascade --root-dir . get B", "production!"],
])("envtree %s", (args, output, env) => {
  expect(project(FILES).envtree(args, { env })).toMatchObject({ status: 0, stdout: `${output}\n`, stderr: "" });
});

test("all after the command's name is the command's, with no shell between", () => {
  const words = ["--help", "-e", "--", "$A", "*", "a b", "", "explain"];
  const { envtree } = project(FILES);
  const { stdout } = envtree(["node", "-p", "JSON.stringify(process.argv.slice(1))", "--", ...words]);
  expect(JSON.parse(stdout)).toEqual(words);
  expect(envtree("cat", { input: "piped" }).stdout).toBe("piped");
});

test.skipIf(isWine).each(["--", "run"])("after %s, the name of one of our commands is a program's", (word) => {
  expect(project(FILES).envtree(`${word} fmt one.env`, { env: { PATH: "" } })).toMatchObject({
    status: 127,
    stderr: expect.stringContaining("command not found: fmt"),
  });
});

test("--debug lists the files and runs nothing", () => {
  const { envtree, at } = project(FILES);
  expect(envtree("--debug -e one.env -- echo ran")).toMatchObject({ status: 0, stdout: `${at("one.env")}\n` });
});

test.each([
  ["no-such-program", 127, "command not found"],
  ["explian", 127, "Did you mean envtree explain?"],
  ["A=hushed true", 127, "needs -v"],
  // Windows opens any file with the program for its type.
  ...(isWindows ? [] : [["./one.env", 126, "EACCES"]]),
  ["-e gone.env echo ran", 1, "FILE_NOT_FOUND"],
  ["-e gone.env -c ci -- echo ran", 1, "--if-exists"],
  ["fmt .env -o out.env", 2, "Write --output FILE, or --override"],
  ["merge one.env two.env -o -", 2, "Write --output FILE, or --override"],
  ["types -o=env.d.ts", 2, "Write --output FILE, or --override"],
  ["--depth 0 echo ran", 2, "--depth"],
  ["--cwd gone echo ran", 2, "--cwd"],
  ["--stratgy cascade echo ran", 2, "Did you mean --strategy?"],
  ["-v hushed echo ran", 2, "NAME=VALUE"],
  ["-e -- echo ran", 2, "needs a value"],
  ["-oq echo ran", 2, "put a space after -o"],
  ["--root-dir gone echo ran", 2, "--root-dir"],
  ["check --ignore UNKNOWN_KY", 2, "Did you mean UNKNOWN_KEY?"],
  ["-o", 2, "name a command"],
  ["get", 2, "envtree get KEY"],
])("envtree %s fails in a line or two", (args, status, message) => {
  if (status === 127) needs("the exit code of Windows' own cmd.exe", !isWine);
  const result = project(FILES).envtree(args);
  expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/hushed|\n +at /);
});

test("true and false are programs when no word follows them", () => {
  const { envtree } = project(FILES);
  expect(["-o true", "-q false", "--strict false x"].map((args) => envtree(args).status)).toEqual([0, 1, 1]);
});

test("-o before another flag is still --override on a command that has --output", () => {
  expect(project(FILES).envtree("fmt one.env -o --output -")).toMatchObject({ status: 0, stdout: "A=one\n" });
});

test("the note on -o names keys but no values or pasted secrets, once, and does not trip --strict", () => {
  const pasted = "Xy7_Qp2-Vn8sLk4tRb6mWc1zHd9fGj3aEu5oNi0Tq4w";
  const { envtree } = project({
    a: "A=hushed\nB=1\nSAME=1",
    b: "A=2\nB=2\nSAME=1",
    c: `JWT=\n${pasted}=`,
    d: `JWT=\n${pasted}==`,
  });
  expect(envtree("--strict -o -e a -e b printenv B")).toMatchObject({
    status: 0,
    stdout: "1\n",
    stderr: expect.stringMatching(/^envtree: with -o the first -e file wins here.* changes A, B\. [^\n]*\n$/),
  });
  const { stderr } = envtree("-o -e c -e d -- true");
  expect([stderr.includes("That changes"), stderr.includes(pasted)]).toEqual([true, false]);
});

test("the child's exit code is ours", () => {
  expect(project().envtree("node -e process.exit(42)").status).toBe(42);
});

test.skipIf(isWindows)("so is the signal that ends it", () => {
  const { envtree } = project();
  for (const name of ["TERM", "INT", "KILL", "PIPE", "USR1"]) {
    expect(envtree(["sh", "-c", `kill -${name} $$`])).toMatchObject({ signal: `SIG${name}`, stderr: "" });
  }
});

const COUNTER = `const seen = [];
  for (const name of ["SIGINT", "SIGHUP", "SIGUSR2"]) process.on(name, () => console.log("got " + seen.push(name)));
  process.on("SIGTERM", () => { console.log("all:", seen.join()); process.exit(7) });
  setTimeout(() => console.log("ready " + process.pid), 100); setTimeout(() => {}, 30000)`;

test.skipIf(isWindows).each([
  ["to us alone", 1],
  ["to the whole group", -1],
])("signals sent %s reach the child once", async (_, sign) => {
  const envtree = project({ "child.js": COUNTER }).start([process.execPath, "child.js"], { detached: true });
  await envtree.printed("ready");
  for (const [index, name] of ["SIGINT", "SIGHUP", "SIGINT", "SIGUSR2"].entries()) {
    process.kill(sign * envtree.pid, name);
    await envtree.printed(`got ${index + 1}`);
    await pause(200);
  }
  envtree.kill("SIGTERM");
  expect(await envtree.ended).toBe(7);
  expect(envtree.output).toContain("all: SIGINT,SIGHUP,SIGINT,SIGUSR2\n");
});

test.skipIf(isWindows)("a command runs where a pipe has no unref, as in Bun", () => {
  const { root, at } = project({
    ".env": "A=base\n",
    "pipes.cjs": `const children = require("node:child_process"), { spawn } = children;
      children.spawn = (...args) => {
        const child = spawn(...args);
        if (child.stdin) child.stdin.unref().unref = undefined;
        return child;
      };`,
  });
  const result = node(["-r", at("pipes.cjs"), BIN, "sh", "-c", "sleep 0.3; printenv A"], { cwd: root });
  expect(result).toMatchObject({ status: 0, stdout: "base\n", stderr: "" });
});

test.runIf(hasTerminal)("one Ctrl-C on a terminal arrives once", async () => {
  const { root } = project({ "child.js": COUNTER });
  const terminal = start("script", onTerminal(`"${process.execPath}" child.js`), { cwd: root });
  await terminal.printed("ready");
  terminal.stdin.write("\x03");
  await terminal.printed("got 1");
  await pause(300);
  process.kill(Number(/ready (\d+)/.exec(terminal.output)[1]), "SIGTERM");
  expect(await terminal.ended).toBe(7);
  expect(terminal.output).toContain("all: SIGINT\r\n");
});

test("every command has help with examples, within 80 columns", () => {
  const { envtree } = project();
  const names = [
    ...envtree("--help")
      .stdout.split("Use the environment")[1]
      .matchAll(/^ {2}([\w-]+)/gm),
  ].map(([, name]) => name);
  expect(names).toContain("explain");
  for (const name of names) {
    const { stdout } = envtree(`${name} --help`);
    expect(stdout).toMatch(/Examples\n.*envtree/);
    expect(stdout.split("\n").filter((line) => line.length > 80)).toEqual([]);
  }
  expect(envtree("--version").stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});
