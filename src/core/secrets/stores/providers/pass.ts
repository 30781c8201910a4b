// pass, the standard Unix password manager. It has no batches.
import { Fault, faultOf, NO_SECRET, type Store } from "./store";

const FAILURES: [RegExp, Fault][] = [
  [/is not in the password store/, NO_SECRET],
  [/^gpg/m, new Fault("gpg cannot decrypt it. Unlock your key with `pass show PATH` in a terminal.")],
];

export const pass: Store = {
  program: "pass",
  form: "ref+pass://path",
  address: /^(?<name>[\p{L}\w@][\p{L}\w.@+=: -]*(?:\/[\p{L}\w.@+=: -]+)*)$/u,
  settings: /^(?:PASSWORD_STORE_|GNUPGHOME$)/,

  *fetch(names, run) {
    for (const name of names) {
      const output = run(["show", "--", name]);
      const answer = output.status === 0 ? secretIn(output.stdout, name) : faultOf(output, FAILURES, "pass show PATH");
      if (answer instanceof Fault && answer !== NO_SECRET) throw answer;
      yield [name, answer];
    }
  },
};

/** By pass's convention the first line is the secret, and the others are notes. A PEM key is plainly not such an entry. */
function secretIn(entry: string, name: string): string | Fault {
  const [first = "", second = ""] = entry.split(/\r?\n/);
  // For a folder, pass succeeds and draws a tree.
  if (first === name && /^(?:[├└]|[|`]--)/.test(second)) return NO_SECRET;
  return first.startsWith("-----BEGIN ") ? entry.replace(/\r?\n$/, "") : first;
}
