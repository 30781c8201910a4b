// HashiCorp Vault. It has no batches, but one call gives all the fields of a secret.
import { isRecord } from "../../../support/values";
import { failureOf, jsonOf, NO_SECRET, type Store, StoreFailure, type StoreRunner, type StoreSecret } from "./store";

const DENIED = new StoreFailure(
  "permission is denied. Run `vault login`, or check that your policy may read the secret.",
);

const FAILURES: [RegExp, StoreFailure][] = [
  [
    /invalid token|missing client token/,
    new StoreFailure("you are not logged in. Run `vault login`, or set VAULT_TOKEN."),
  ],
  [/^No value found|Code: 404/m, NO_SECRET],
  [/Code: 403/, DENIED],
  [/Vault is sealed/, new StoreFailure("Vault is sealed. Have it unsealed.")],
  [
    /dial tcp|tls:|x509:|HTTPS client|deadline/,
    new StoreFailure("the server cannot be reached. Check VAULT_ADDR in your shell."),
  ],
];

export const vault: Store = {
  program: "vault",
  form: '"ref+vault://mount/path#/field"',
  // auth/ and sys/ hold no secrets of an app, but they would give out the token itself.
  address: /^(?!(?:.*\/)?auth\/token\/|sys\/)(?<name>\w[\w.@+=-]*(?:\/[\p{L}\w.@+=: -]+)+)#(?<field>(?:\/[^/]+)+)$/u,
  settings: /^VAULT_/,

  *fetch(names, run) {
    for (const name of names) {
      const secret = read(name, run);
      // vals also takes the path of the HTTP API, which has data/ after the mount.
      yield [name, secret === NO_SECRET && name.includes("/data/") ? read(name.replace("/data/", "/"), run) : secret];
    }
  },
};

function read(name: string, run: StoreRunner): StoreSecret | StoreFailure {
  const output = run(["kv", "get", "-format=json", "--", name]);
  if (output.status !== 0) {
    const failure = failureOf(output, FAILURES, "vault kv get PATH");
    if (failure === NO_SECRET || failure === DENIED) return failure;
    throw failure;
  }
  const { data } = jsonOf<{ data?: Record<string, unknown> }>(output);
  // Version 2 of the engine wraps the fields, and gives null for those of a deleted secret.
  const fields = isRecord(data?.metadata) && "version" in data.metadata ? data.data : data;
  return isRecord(fields) ? fields : NO_SECRET;
}
