// The closed table of stores, and what is the same for all: reading a reference, and picking a field from a secret.

import { isRecord } from "../../../support/values";
import type { StoreName } from "../../store-references";
import { awssecrets } from "./awssecrets";
import { awsssm } from "./awsssm";
import { op } from "./op";
import { pass } from "./pass";
import { parseJson, type Store, StoreFailure, type StoreSecret } from "./store";
import { vault } from "./vault";

export const STORES: Record<StoreName, Store> = { op, vault, awssecrets, awsssm, pass };

export interface SecretAddress {
  /** What the store is asked for. Several references may share it. */
  name: string;
  /** The path to a field of that secret, such as `/db/password`. */
  field?: string;
}

export function addressOf(reference: string, store: StoreName): SecretAddress | StoreFailure {
  const { address, form } = STORES[store];
  const rest = reference.slice(reference.indexOf("://") + 3);
  const { name, field } = address.exec(rest)?.groups ?? {};
  if (name && !/(?:^|\/)\.\.?(?:\/|$)/.test(name)) return { name, field };
  const hint = rest.includes("?") ? " Settings such as the address or the region come from your shell alone." : "";
  return new StoreFailure(`the reference is not valid. Write it as ${form}.${hint}`);
}

export function valueAt(secret: StoreSecret, { field }: SecretAddress): string | StoreFailure {
  let value: unknown = field && typeof secret === "string" ? parseJson(secret) : secret;
  if (value === undefined)
    return new StoreFailure("the secret is not JSON, so it has no fields. Leave out the part from #.");
  for (const step of field?.split("/").slice(1) ?? [])
    value = isRecord(value) && Object.hasOwn(value, step) ? value[step] : undefined;
  if (value == null) return new StoreFailure("the secret has no such field. Check the name after #/.");
  if (typeof value === "object")
    return new StoreFailure("the field holds a list or an object. Name a field inside it.");
  const text = String(value);
  // U+FFFD is what decoding leaves of bytes that are no text.
  return /[\0\uFFFD]/.test(text)
    ? new StoreFailure("it is binary, which no variable can hold. Store it as base64.")
    : text;
}
