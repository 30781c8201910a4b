// Decrypts with node:crypto, which is several times quicker than a curve in JavaScript.
import { nodeCrypto } from "../../support/built-ins";
import { CIPHERTEXT_AT, NONCE_AT, TAG_AT } from "./format";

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
export function readPrivateKey(given: string): PrivateKey | undefined {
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
export function decryptBytes(bytes: Buffer, key: PrivateKey): string | undefined {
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
