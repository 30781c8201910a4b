import { valueIn } from "../syntax/value";
import type { ParsedText } from "./encryption/format";

export const STORE_NAMES = ["op", "vault", "awssecrets", "awsssm", "pass"] as const;

export type StoreName = (typeof STORE_NAMES)[number];

/** Finds the start of a reference anywhere in a text, in 1Password's spelling or in those of vals. */
export const STORE_SCHEME = /(?:op|(?:secret)?ref\+(op|vault|awssecrets|awsssm|pass)):\/\//;

/** The store that a value points into, if the value as a whole is a reference. */
export function storeOf(value: string | undefined): StoreName | undefined {
  const match = value?.match(STORE_SCHEME);
  return match?.index === 0 ? STORE_NAMES.find((name) => name === (match[1] ?? "op")) : undefined;
}

/** Whether a file of private keys holds nothing but references to them, not even in a comment. */
export function holdsOnlyReferences({ text, variables }: ParsedText): boolean {
  return variables.length > 0 && variables.every((one) => storeOf(valueIn(text, one))) && !/[\da-f]{64}/i.test(text);
}
