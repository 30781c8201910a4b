// Decrypts with node:crypto, which is several times quicker than a curve in JavaScript.

import type { Disk } from "../../resolve/disk";
import { nodeCrypto } from "../../support/built-ins";
import { memoized, remember } from "../../support/memo";
import { CIPHERTEXT_AT, decodeValue, NONCE_AT, TAG_AT } from "./format";

const CURVE = "secp256k1";

export interface PrivateKey {
  hex: string;
  /** Compressed and uncompressed, in hex. */
  publicKeys: string[];
  /** The uncompressed points that the shared one may be. Throws for a point that is not on the curve. */
  sharedPoints(point: Buffer): Iterable<Uint8Array>;
}

/** The 64 hexadecimal digits of a key as it was typed. Undefined for another text. */
export function bareKey(given: string): string | undefined {
  return /^(?:0x)?([\da-f]{64})$/.exec(given.trim().toLowerCase())?.[1];
}

/** Undefined for a text that is no key. */
function readPrivateKey(given: string): PrivateKey | undefined {
  const hex = bareKey(given);
  if (!hex) return undefined;
  const withCurve = nodeCrypto().getCurves().includes(CURVE) ? withNodeCurve : withLibraryCurve;
  try {
    return withCurve(hex);
  } catch (error) {
    // A number past the order of the curve. Anything else, such as a missing library, is not the key's fault.
    if (/^0+$|^f{31}[ef]/.test(hex)) return undefined;
    throw error;
  }
}

function withNodeCurve(hex: string): PrivateKey {
  const { createECDH, ECDH } = nodeCrypto();
  const exchange = createECDH(CURVE);
  exchange.setPrivateKey(hex, "hex");
  return {
    hex,
    publicKeys: [exchange.getPublicKey("hex", "compressed"), exchange.getPublicKey("hex")],
    // ECDH gives only x, which two points have. The tag tells which is meant.
    *sharedPoints(point) {
      const x = exchange.computeSecret(point);
      for (const parity of [2, 3]) yield ECDH.convertKey(Buffer.concat([Buffer.of(parity), x]), CURVE) as Buffer;
    },
  };
}

/** For Bun and Electron, whose crypto lacks the curve. */
function withLibraryCurve(hex: string): PrivateKey {
  const { secp256k1 }: typeof import("@noble/curves/secp256k1.js") = require("@noble/curves/secp256k1.js");
  const secret = Buffer.from(hex, "hex");
  return {
    hex,
    publicKeys: [true, false].map((isShort) => Buffer.from(secp256k1.getPublicKey(secret, isShort)).toString("hex")),
    sharedPoints: (point) => [secp256k1.getSharedSecret(secret, point, false)],
  };
}

export function aesKeyOf(ephemeralPoint: Uint8Array, sharedPoint: Uint8Array): Buffer {
  return Buffer.from(nodeCrypto().hkdfSync("sha256", Buffer.concat([ephemeralPoint, sharedPoint]), "", "", 32));
}

/** The plain text, or undefined if the bytes were changed or are for another key. Throws for a point off the curve. */
function decryptBytes(bytes: Buffer, key: PrivateKey): string | undefined {
  const point = bytes.subarray(0, NONCE_AT);
  for (const shared of key.sharedPoints(point)) {
    const cipher = nodeCrypto().createDecipheriv(
      "aes-256-gcm",
      aesKeyOf(point, shared),
      bytes.subarray(NONCE_AT, TAG_AT),
    );
    cipher.setAuthTag(bytes.subarray(TAG_AT, CIPHERTEXT_AT));
    try {
      return Buffer.concat([cipher.update(bytes.subarray(CIPHERTEXT_AT)), cipher.final()]).toString();
    } catch {
      // The tag does not match, so the next point is tried.
    }
  }
  return undefined;
}

// Reading a private key and decrypting a value each take about a millisecond, and the packages of a workspace share
// keys and files. So both are cached for as long as the Disk that the files came from.
const keyCache = memoized((_: Disk) => new Map<string, PrivateKey | undefined>());
const plaintextCache = memoized((_: PrivateKey) => new Map<string, string | undefined>());

export function privateKeyOf(hex: string, disk: Disk): PrivateKey | undefined {
  return remember(keyCache(disk), hex, readPrivateKey);
}

/** `decryptBytes`, cached. */
export function decryptCached(bytes: Buffer, key: PrivateKey): string | undefined {
  return remember(plaintextCache(key), bytes.toString("latin1"), () => decryptBytes(bytes, key));
}

/** The first of these keys that opens an encrypted value, and the plain text. For a caller that need not know why none does. */
export function decryptWithAny(
  value: string,
  keys: Iterable<PrivateKey>,
): { key: PrivateKey; plaintext: string } | undefined {
  const bytes = decodeValue(value);
  if (typeof bytes === "string") return undefined;
  try {
    for (const key of keys) {
      const plaintext = decryptCached(bytes, key);
      if (plaintext !== undefined) return { key, plaintext };
    }
  } catch {
    // Its point is not on the curve, so no key opens it.
  }
  return undefined;
}
