// 1Password.
import path from "node:path";
import { failureOf, NO_SECRET, parseJson, type Store, StoreFailure, type StoreRunner } from "./store";

const NO_FIELD = new StoreFailure("the item has no such field. Copy the reference from the 1Password app again.");
const NO_LOGIN = new StoreFailure(
  "you are not signed in. Run `op signin`, or set OP_SERVICE_ACCOUNT_TOKEN in your shell.",
);

const FAILURES: [RegExp, StoreFailure][] = [
  // At a terminal, its message goes there and not to us.
  [/^$/, new StoreFailure("`op` failed. Run `op signin` if you are not signed in, or else check the reference.")],
  [/isn't (?:an item|a vault)|could not find/i, NO_SECRET],
  [/does not have a (?:field|section)/i, NO_FIELD],
  [/sign(?:ed)? ?in|no accounts? (?:configured|found)|authoriz|session expired/i, NO_LOGIN],
];

const VARIABLE_PREFIX = "ENVTREE_OP_";

export const op: Store = {
  program: "op",
  form: "op://vault/item/field or op://vault/item/section/field",
  address: /^(?<name>[\p{L}\w. -]+(?:\/[\p{L}\w. -]+){2,3}(?:\?(?:attr|attribute|ssh-format)=[\w-]+)?)$/u,
  settings: /^OP_/,
  promptsOnStderr: true,

  *fetch(names, run) {
    const values = names.length > 1 ? readAll(names, run) : [];
    // A batch fails as a whole, so only asking one by one tells which reference is wrong.
    for (const [index, name] of names.entries()) yield [name, values[index] ?? readOne(name, run)];
  },
};

/**
 * `op run` starts a program with the references in its environment replaced, and that program prints them for us.
 * `op inject` would need a file, as it refuses the socket that Node gives a child for its stdin.
 */
function readAll(names: string[], run: StoreRunner): string[] {
  // In Electron or a compiled program, execPath is the app itself.
  if (!/^(?:node|nodejs|bun)(?:\.exe)?$/.test(path.basename(process.execPath))) return [];
  const variables = Object.fromEntries(names.map((name, index) => [VARIABLE_PREFIX + index, `op://${name}`]));
  const script = `JSON.stringify(Array.from({length:${names.length}},(_,i)=>process.env['${VARIABLE_PREFIX}'+i]))`;
  const output = run(["run", "--no-masking", "--", process.execPath, "-p", script], variables);
  if (output.status !== 0 && failureOf(output, FAILURES, "") === NO_LOGIN) throw NO_LOGIN;
  const values = output.status === 0 && parseJson(output.stdout);
  return Array.isArray(values) ? values : [];
}

function readOne(name: string, run: StoreRunner): string | StoreFailure {
  const output = run(["read", "--no-newline", `op://${name}`]);
  if (output.status === 0) return output.stdout;
  const failure = failureOf(output, FAILURES, "op read REFERENCE");
  if (failure === NO_SECRET || failure === NO_FIELD) return failure;
  throw failure;
}
