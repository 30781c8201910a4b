// How a three-way merge treats encrypted values. It never writes a decrypted one.
import path from "node:path";
import type { EnvText } from "../../core/edit/env-text";
import type { Settings } from "../../core/resolve/options/settings";
import { isEncrypted, isPublicKeyName, publicKeyOf } from "../../core/secrets/encryption/format";
import { Keyring } from "../../core/secrets/encryption/keyring";
import { encryptFor, isEncryptable, plainFormOf, plaintextOf } from "../../core/secrets/encryption/values";
import { remember } from "../../core/support/memo";
import { meaningOf } from "../../core/syntax/quote";
import { directoriesOfRepository } from "../../integrations/workspace/env-files";
import { type AssignmentParts, eachSide, pickChanged, type Sides } from "./version";

const holdsCiphertext = ({ source, variable }: Pick<AssignmentParts, "source" | "variable">): boolean =>
  isEncrypted(source.text, variable);

export class EncryptedValues {
  /** The public keys whose private key was needed, and is not here. */
  readonly #missing = new Set<string>();
  readonly #texts: Sides<EnvText>;
  readonly #settings: Settings;
  readonly #publicKeys: Sides<string | undefined>;
  /** The side whose public key the result has. */
  readonly #keySide: "ours" | "theirs";
  readonly #keyrings = new Map<EnvText, Keyring>();
  #withEveryKeyFile: Settings | undefined;

  constructor(texts: Sides<EnvText>, settings: Settings) {
    this.#texts = texts;
    this.#settings = settings;
    this.#publicKeys = eachSide(texts, (text) => publicKeyOf(text)?.hex);
    const { base, ours, theirs } = this.#publicKeys;
    // If one side decrypted the file and the other rotated it, it stays encrypted.
    const wanted = pickChanged(this.#publicKeys) ?? (theirs === base ? undefined : theirs);
    this.#keySide = wanted === ours ? "ours" : "theirs";
  }

  /** Whether each side gave the file a new public key of its own, so that one had to give way. */
  get bothChangedPublicKey(): boolean {
    const { base, ours, theirs } = this.#publicKeys;
    return Boolean(ours && theirs) && new Set([base, ours, theirs]).size === 3;
  }

  /** Also true if no version is encrypted. */
  get hasOnePublicKey(): boolean {
    return new Set(Object.values(this.#publicKeys)).size === 1;
  }

  /** Each private key that the merge lacked, as the first version that is encrypted for it and its public key. */
  get missingKeys(): { side: keyof Sides<unknown>; publicKey: string }[] {
    return [...this.#missing].map((publicKey) => ({
      side: (["base", "ours"] as const).find((side) => this.#publicKeys[side] === publicKey) ?? "theirs",
      publicKey,
    }));
  }

  /** The side whose lines of a key are taken, whatever the other did. */
  ownerOf(key: string): "ours" | "theirs" | undefined {
    const { ours, theirs } = this.#publicKeys;
    return isPublicKeyName(key) && ours !== theirs ? this.#keySide : undefined;
  }

  /** Whether two values that are written differently load the same. Undefined without the private key. */
  readonly areSame = (one: AssignmentParts, other: AssignmentParts): boolean | undefined => {
    const [first, second] = [this.#meaningOf(one), this.#meaningOf(other)];
    return first === undefined || second === undefined ? undefined : first === second;
  };

  /** The value as the result must write it: encrypted for its public key. Undefined if it cannot be decrypted first. */
  convert(definition: AssignmentParts): string | undefined {
    const { source, variable, written } = definition;
    const [keyOwner, publicKey] = [this.#texts[this.#keySide], this.#publicKeys[this.#keySide]];
    const side = source === this.#texts.ours ? "ours" : "theirs";
    if (!holdsCiphertext(definition)) {
      const isWanted = publicKey && this.#needsEncrypting(definition, side);
      return isWanted ? encryptFor(keyOwner, plaintextOf(written, this.#settings.expand), variable.quote) : written;
    }
    if (this.#publicKeys[side] === publicKey) return written;
    // The side whose key the result has holds this very ciphertext, so it needs no change.
    if (keyOwner.definitionsOf(variable.key).some((own) => keyOwner.written(own) === written)) return written;
    const plaintext = publicKey && this.#open(definition);
    return plaintext === undefined ? undefined : encryptFor(keyOwner, plaintext, variable.quote);
  }

  /** What comes into an encrypted file is encrypted, unless it is marked or the file already has that key readable. */
  #needsEncrypting({ source, variable }: AssignmentParts, side: "ours" | "theirs"): boolean {
    if (!isEncryptable(source, variable)) return false;
    const stateIn = (text: EnvText): "encrypted" | "readable" | undefined => {
      const own = text.definitions.get(variable.key);
      if (!own || !publicKeyOf(text)) return undefined;
      return holdsCiphertext({ source: text, variable: own })
        ? "encrypted"
        : isEncryptable(text, own)
          ? "readable"
          : undefined;
    };
    const { base, ours, theirs } = this.#texts;
    if (side === "ours" && this.#publicKeys.ours)
      return stateIn(theirs) === "encrypted" && stateIn(base) !== "encrypted";
    return stateIn(side === "ours" ? theirs : ours) !== "readable";
  }

  #meaningOf(definition: AssignmentParts): string | undefined {
    const { expand } = this.#settings;
    if (!holdsCiphertext(definition)) return meaningOf(definition.written, expand);
    const plaintext = this.#open(definition);
    return plaintext === undefined ? undefined : meaningOf(plainFormOf(definition.variable, plaintext, expand), expand);
  }

  /** Git names no real path, so every key file of the repository is searched, and the public key picks the right key. */
  #open({ source, variable }: AssignmentParts): string | undefined {
    const settings = this.#settings;
    this.#withEveryKeyFile ??= {
      ...settings,
      walk: { ...settings.walk, directories: directoriesOfRepository(settings) },
    };
    const wide = this.#withEveryKeyFile;
    const keyring = remember(this.#keyrings, source, () => new Keyring(path.join(settings.cwd, ".env"), source, wide));
    const { plaintext } = keyring.open(variable);
    const publicKey = plaintext === undefined && !keyring.ownKey() && publicKeyOf(source)?.hex;
    if (publicKey) this.#missing.add(publicKey);
    return plaintext;
  }
}
