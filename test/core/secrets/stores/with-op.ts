import fs from "node:fs";
import path from "node:path";
import { project } from "../../../helpers/cli";
import { node, PATH } from "../../../helpers/processes";
import { isWindows } from "../../../helpers/system";
import { tree } from "../../../helpers/tree";

export const PASSWORD = "k9$HOME-${PORT}-Zq71x";
export const STRIPE = "correct horse battery";

const SECRETS = {
  "Team/db/password": PASSWORD,
  "Team/stripe/key": STRIPE,
  "Team/db/port": "5432",
  "Team/db/empty": "",
  "Team/db/pointer": "op://Team/stripe/key",
  "Team/db/stage": "live",
  "Team/db live/admin/password": "two\nlines\n",
};

export const OP_ON = { "package.json": '{ "envtree": { "secretStores": ["op"] } }' };

/** On Windows `op` must be an .exe, so it is Node, which takes the `read` of `op read` for the name of its script. */
const scriptsForNode = (source) =>
  Object.fromEntries(["read", "run"].map((name) => [name, `process.argv.splice(2, 0, "${name}");\n${source}`]));

/** A repository with the option on, and a signed-in stand-in for `op` on the PATH of what it runs. */
export function withOp(files) {
  const source = fs.readFileSync(path.join(import.meta.dirname, "op-stand-in.cjs"), "utf8");
  const bin = tree({
    ...(isWindows ? scriptsForNode(source) : { op: `#!${process.execPath}\n${source}` }),
    "secrets.json": JSON.stringify(SECRETS),
    "starts.log": "",
  });
  if (isWindows) fs.linkSync(process.execPath, bin.at("op.exe"));
  else fs.chmodSync(bin.at("op"), 0o755);
  const repository = project({ ".git/": "", ...OP_ON, ...files });
  const shell = { PATH: bin.root + path.delimiter + PATH, OP_SERVICE_ACCOUNT_TOKEN: "made-up" };
  const inShell = (options = {}) => ({ ...options, env: { ...shell, ...options.env } });
  const envtree = (args, options) => repository.envtree(args, inShell(options));
  /** Each start of `op` since the last call of this. */
  const starts = () => {
    const lines = bin.read("starts.log").split("\n").filter(Boolean);
    bin.write({ "starts.log": "" });
    return lines.map((line) => JSON.parse(line));
  };
  return {
    ...repository,
    bin,
    shell,
    envtree,
    starts,
    node: (args, options = {}) => node(args, inShell({ ...options, cwd: repository.at(options.cwd) })),
    /** The references that were asked for since the last call of this or of `starts`. */
    asked: () =>
      starts().flatMap(({ args, env }) => [...args, ...Object.values(env)].filter((text) => text.startsWith("op://"))),
    values(flags = "", options = {}) {
      const { stdout, stderr, status } = envtree(`print --json ${flags}`.trim(), options);
      if (status !== 0) throw new Error(stderr);
      return JSON.parse(stdout);
    },
    store: (more) => bin.write({ "secrets.json": JSON.stringify({ ...SECRETS, ...more }) }),
  };
}
