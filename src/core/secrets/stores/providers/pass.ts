// pass, the standard Unix password manager. It has no batches.
import { failureOf, NO_SECRET, type Store, StoreFailure } from "./store";

const FAILURES: [RegExp, StoreFailure][] = [
  [/is not in the password store/, NO_SECRET],
  [/^gpg/m, new StoreFailure("gpg cannot decrypt it. Unlock your key with `pass show PATH` in a terminal.")],
];

export const pass: Store = {
  program: "pass",
  form: "ref+pass://path",
  address: /^(?<name>[\p{L}\w@][\p{L}\w.@+=: -]*(?:\/[\p{L}\w.@+=: -]+)*)$/u,
  settings: /^(?:PASSWORD_STORE_|GNUPGHOME$)/,

  *fetch(names, run) {
    for (const name of names) {
      const output = run(["show", "--", name]);
      const answer =
        output.status === 0 ? secretIn(output.stdout, name) : failureOf(output, FAILURES, "pass show PATH");
      if (answer instanceof StoreFailure && answer !== NO_SECRET) throw answer;
      yield [name, answer];
    }
  },
};

/** By pass's convention the first line is the secret, and the others are notes. A PEM key is plainly not such an entry. */
function secretIn(entry: string, name: string): string | StoreFailure {
  const [first = "", second = ""] = entry.split(/\r?\n/);
  // For a folder, pass succeeds and draws a tree.
  if (first === name && /^(?:[├└]|[|`]--)/.test(second)) return NO_SECRET;
  return first.startsWith("-----BEGIN ") ? entry.replace(/\r?\n$/, "") : first;
}
