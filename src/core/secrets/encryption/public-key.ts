// Encrypts. That needs the whole shared point, which node:crypto does not give.
import { nodeCrypto } from "../../support/built-ins";
import { EnvtreeError, type Place } from "../../support/errors";
import { ENCRYPTED_PREFIX } from "../../syntax/value";
import { NONCE_AT, TAG_AT } from "./format";
import { aesKeyOf } from "./private-key";

// Not through support/libraries, which would bring every library into a bundle of a program that only saves.
const curve = (): typeof import("@noble/curves/secp256k1.js").secp256k1 =>
  require("@noble/curves/secp256k1.js").secp256k1;

/** 48 random bytes make a key without bias. They come from node:crypto, as not every sandbox has the global one. */
const newSecret = (): Uint8Array => curve().utils.randomSecretKey(nodeCrypto().randomBytes(48));

export interface KeyPair {
  privateKey: string;
  publicKey: string;
}

export function newKeyPair(): KeyPair {
  const secret = newSecret();
  const toHex = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");
  return { privateKey: toHex(secret), publicKey: toHex(curve().getPublicKey(secret, true)) };
}

/** `place` is that of the public key, for the error. */
export function encryptValue(plaintext: string, publicKey: string, place: Place = {}): string {
  const { utils, getPublicKey, getSharedSecret } = curve();
  const receiver = Buffer.from(publicKey, "hex");
  if (receiver.length * 2 !== publicKey.length || !utils.isValidPublicKey(receiver)) {
    const message = "the public key is damaged, so nothing can be encrypted for it. Restore this line.";
    throw new EnvtreeError("INVALID_VALUE", message, place);
  }
  const secret = newSecret();
  const point = getPublicKey(secret, false);
  const nonce = nodeCrypto().randomBytes(TAG_AT - NONCE_AT);
  const cipher = nodeCrypto().createCipheriv(
    "aes-256-gcm",
    aesKeyOf(point, getSharedSecret(secret, receiver, false)),
    nonce,
  );
  const ciphertext = Buffer.concat([cipher.update(plaintext), cipher.final()]);
  return ENCRYPTED_PREFIX + Buffer.concat([point, nonce, cipher.getAuthTag(), ciphertext]).toString("base64");
}
