import { CommandLine } from "./command-line";
import type { Tool } from "./tool";

const VALUE_FLAGS =
  "--run -r --require --import --loader -C --conditions --env-file --env-file-if-exists -e --eval -p --print";

export const node: Tool = {
  name: "Node.js",
  packages: [],
  programs: ["node", "tsx", "ts-node", "ts-node-dev", "nodemon"],
  runsSource: true,
  runnerArgument: /^--run\b|node_modules/,
  starts(words) {
    const line = new CommandLine(words, VALUE_FLAGS, true);
    const script = line.value("--run");
    if (script) return [{ script, scriptArguments: line.rest, skipsHooks: true }];
    // `node node_modules/jest/bin/jest.js` is a way to give Node flags of its own.
    const [file = "", ...rest] = line.rest;
    return /\bnode_modules[\\/]/.test(file) ? [{ command: [file.replace(/\.[cm]?js$/, ""), ...rest] }] : [];
  },
  givenKeys:
    /^(?:NODE_(?:ENV|OPTIONS|PATH|DEBUG|EXTRA_CA_CERTS|TLS_REJECT_UNAUTHORIZED|NO_WARNINGS|APP_INSTANCE)|UV_THREADPOOL_SIZE)$/,
  source: {
    environments: ["process.env", "process#env", "node:process#env", "import.meta.env"],
    environmentTypes: ["ProcessEnv"],
  },
};

/** Node and the programs that hand their `-r` and `--import` on to it. */
export const PRELOADING_PROGRAMS = "node tsx ts-node ts-node-dev tsnd nodemon babel-node mocha tape".split(" ");
