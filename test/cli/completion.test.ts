// @module-tag built
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/command-table";
import { HELP_GROUPS } from "../../src/cli/help-groups";
import { BIN, hasTerminal, project } from "../helpers/cli";
import { hasProgram, run } from "../helpers/processes";

const FILES = {
  ".env": "DB_HOST=hunter2\nDB_PORT=1\nJWT=\nXy7_Qp2-Vn8sLk4tRb6mWc1zHd9fGj3aEu5oNi0Tq4w=\n",
  ".env.staging": "STAGED=1",
  "app/.env": "APP_NAME=1",
  ".env.s$(touch ran)": "",
  "bin/envtree": `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`,
  "notes.txt": "",
};

/** Each line as it stands after a Tab. Where several words fit, the shell adds what they share. */
const CASES = [
  ["envtree find-l", "envtree find-leaks"],
  ["envtree check --upd", "envtree check --update-baseline"],
  ["envtree --if-e", "envtree --if-exists"],
  ["envtree --mode s", "envtree --mode staging"],
  ["envtree check --mode=s", "envtree check --mode=staging"],
  ["envtree get --mode=staging ST", "envtree get --mode=staging STAGED"],
  ["envtree unset -f app/.env AP", "envtree unset -f app/.env APP_NAME"],
  ["envtree --cwd app -p AP", "envtree --cwd app -p APP_NAME"],
  ["envtree -v A=1 expl", "envtree -v A=1 explain"],
  ["envtree -c --if-e", "envtree -c --if-exists"],
  ["envtree --no-ex", "envtree --no-expand"],
  ["envtree help opt", "envtree help options"],
  ["envtree --mode test get DB_H", "envtree --mode test get DB_HOST"],
  ["envtree print --format do", "envtree print --format do"],
  ["envtree print --format sh", "envtree print --format shell"],
  ["envtree backup res", "envtree backup restore"],
  ["envtree set -f not", "envtree set -f notes.txt"],
  ["envtree set DB_HOST=", "envtree set DB_HOST="],
  ["envtree get Xy7", "envtree get Xy7"],
];

const START = {
  bash: ["bash --norc", 'eval "$(envtree completion bash)"'],
  "bash without compopt, as on macOS": ["bash --norc", 'enable -n compopt; eval "$(envtree completion bash)"'],
  zsh: ["zsh -f", 'autoload -U compinit; compinit -u -D; eval "$(envtree completion zsh)"'],
};

describe.each([...Object.keys(START), "fish"])("%s", (shell) => {
  const canRun = hasProgram(shell.split(" ")[0]) && (hasTerminal || shell === "fish");
  test.runIf(process.env.REQUIRE_SHELLS || canRun)(
    "completes commands, flags, modes and keys, and never a value",
    () => {
      const { root, at, list, read, write } = project(FILES);
      fs.chmodSync(at("bin/envtree"), 0o755);
      const options = { cwd: root, env: { PATH: `${at("bin")}:${process.env.PATH}`, HOME: root, TERM: "xterm" } };
      if (shell === "fish") {
        const script = [
          "envtree completion fish | source",
          ...CASES.map(([line]) => `echo (complete -C '${line}' | cut -f1)`),
        ];
        const offered = run("fish", ["--no-config", "-c", script.join("\n")], options).stdout.split("\n");
        const completed = CASES.map(([line], index) =>
          /^\S+$/.test(offered[index]) ? line.replace(/\S+$/, offered[index]) : line,
        );
        expect(completed).toEqual(CASES.map(([, expected]) => expected));
      } else {
        // Real keys on a real terminal: Tab, then Ctrl-A to turn the line into one that records itself.
        const [program, setUp] = START[shell];
        const typed = CASES.map(([line]) => `${line}\t >> lines\x01echo `);
        write({ lines: "" });
        run("script", ["-qefc", program, "/dev/null"], {
          ...options,
          input: `${[setUp, ...typed, "exit"].join("\n")}\n`,
        });
        expect(read("lines").trimEnd().split("\n")).toEqual(CASES.map(([, expected]) => expected));
      }
      expect(list()).not.toContain("ran");
    },
  );
});

test("help groups every command, and shows a command only the shared flags that matter to it", () => {
  const { envtree } = project({});
  expect(HELP_GROUPS.flatMap(({ commands }) => Object.keys(commands)).sort()).toEqual(Object.keys(COMMANDS).sort());
  expect(envtree("--help").stdout).toMatch(/Protect secrets\n {2}encrypt +encrypt a file/);
  const { stdout } = envtree("set --help");
  expect([stdout.includes("--mode"), stdout.includes("--priorities")]).toEqual([true, false]);
  expect(envtree("help options").stdout).toContain("--priorities");
  expect(envtree("set A=1 --priorities {}").status).toBe(0);
});
