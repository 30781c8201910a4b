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
      const secret = readByName(name, run);
      const other = secret instanceof StoreFailure && name.includes("/data/") ? readByApiPath(name, run) : DENIED;
      // A policy that allows one secret denies the reading that was not meant, so "denied" says the least.
      yield [name, other === DENIED ? secret : other];
    }
  },
};

function readByName(name: string, run: StoreRunner): StoreSecret | StoreFailure {
  const data = request(["kv", "get"], name, run);
  if (data instanceof StoreFailure) return data;
  return fieldsOf(isVersioned(data) ? data.data : data);
}

/** The HTTP API of version 2 has data/ right after the mount. Only Vault knows where that ends, so it gets the whole path. */
function readByApiPath(name: string, run: StoreRunner): StoreSecret | StoreFailure {
  const data = request(["read"], name, run);
  if (data instanceof StoreFailure) return data;
  return isVersioned(data) ? fieldsOf(data.data) : NO_SECRET;
}

function request(command: string[], name: string, run: StoreRunner): unknown {
  const output = run([...command, "-format=json", "--", name]);
  if (output.status === 0) return jsonOf<{ data?: unknown }>(output).data;
  const failure = failureOf(output, FAILURES, "vault kv get PATH");
  if (failure === NO_SECRET || failure === DENIED) return failure;
  throw failure;
}

/** Version 2 of the engine wraps the fields. */
function isVersioned(data: unknown): data is { data: unknown } {
  return isRecord(data) && isRecord(data.metadata) && "version" in data.metadata;
}

/** Those of a deleted secret are null. */
function fieldsOf(fields: unknown): StoreSecret | StoreFailure {
  return isRecord(fields) ? fields : NO_SECRET;
}
