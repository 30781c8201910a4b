// Reading a private key and decrypting a value each take about a millisecond, and the packages of a workspace share
// keys and files. So the answers are kept for as long as the files that they came from: with the Disk.

import type { Disk } from "../../resolve/disk";
import { memoized, remember } from "../../support/memo";
import { decodeValue } from "./format";
import { decryptBytes, type PrivateKey, readPrivateKey } from "./private-key";

const keysOn = memoized((_: Disk) => new Map<string, PrivateKey | undefined>());
const valuesOpenedBy = memoized((_: PrivateKey) => new Map<string, string | undefined>());

export function privateKeyOf(hex: string, disk: Disk): PrivateKey | undefined {
  return remember(keysOn(disk), hex, readPrivateKey);
}

/** As `decryptBytes`. */
export function decryptOnce(bytes: Buffer, key: PrivateKey): string | undefined {
  return remember(valuesOpenedBy(key), bytes.toString("latin1"), () => decryptBytes(bytes, key));
}

/** The first of these keys that opens an encrypted value, and the plain text. For a caller that need not know why none does. */
export function openWithAny(
  value: string,
  keys: Iterable<PrivateKey>,
): { key: PrivateKey; plaintext: string } | undefined {
  const bytes = decodeValue(value);
  if (typeof bytes === "string") return undefined;
  try {
    for (const key of keys) {
      const plaintext = decryptOnce(bytes, key);
      if (plaintext !== undefined) return { key, plaintext };
    }
  } catch {
    // Its point is not on the curve, so no key opens it.
  }
  return undefined;
}
