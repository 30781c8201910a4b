import { dist, node, run, startNode } from "./processes";
import { tree } from "./tree";

export const BIN = dist("cli.js");

/** A real directory, with ways to drive the built bin in it. */
export function project(files) {
  const directory = tree(files);
  const within = ({ cwd, ...options } = {}) => ({ ...options, cwd: directory.at(cwd) });
  const words = (args) => [BIN, ...(typeof args === "string" ? args.split(" ") : args)];
  const define = `envtree() { "${process.execPath}" "${BIN}" "$@"; }`;
  return {
    ...directory,
    envtree: (args, options) => node(words(args), within(options)),
    start: (args, options) => startNode(words(args), within(options)),
    shell: (script, shell = "sh") => run(shell, ["-c", `${define}\n${script}`], within()),
  };
}

/** Arguments for util-linux's `script`, which runs a shell line on a real terminal. */
export const onTerminal = (line) => ["-qefc", `exec "${process.execPath}" "${BIN}" ${line}`, "/dev/null"];
export const hasTerminal = run("script", ["-qefc", "true", "/dev/null"]).status === 0;

/** The end of a command line that starts a second envtree inside the first. */
export const innerRun = (...args) => ["--", process.execPath, BIN, ...args];
