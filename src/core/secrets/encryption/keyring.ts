// Finds the private keys for a file, and says why when none opens a value.

import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../resolve/disk";
import type { EnvFile } from "../../resolve/env-file";
import { placeInMainCheckout } from "../../resolve/git/main-worktree";
import type { Settings } from "../../resolve/options/settings";
import { defaultWalk } from "../../resolve/walk";
import type { Diagnostic } from "../../support/diagnostics";
import { EnvtreeError, type Place } from "../../support/errors";
import { memoized } from "../../support/memo";
import { absolutePath } from "../../support/paths";
import { positionAt, type Variable } from "../../syntax/tokenizer";
import { valueIn } from "../../syntax/value";
import { storeOf } from "../store-references";
import { decodeValue, KEYS_FILE, keySuffixOf, type ParsedText, PRIVATE_NAME, publicKeyOf } from "./format";
import type { PrivateKey } from "./private-key";
import { decryptCached, decryptWithAny, privateKeyOf } from "./private-key";
import { privateKeyNames } from "./shell-keys";

export interface StoredKey {
  name: string;
  hex: string;
  /** Undefined for the shell. */
  file: string | undefined;
}

export type Decrypted = { plaintext: string; fault?: undefined } | { plaintext?: undefined; fault: Diagnostic };

/** How many keys are tried on a file whose own key is not among them. */
const MAX_GUESSES = 4;

/** Every package of a workspace asks for the same long list. */
const keysOfFile = memoized((file: EnvFile) => storedKeysIn(file.path, file));

/** One file's view of the keys. Nothing is read until a value is asked for. */
export class Keyring {
  readonly variableName: string;
  readonly #publicKey: string | undefined;
  readonly #unreadable: string[] = [];
  #stored: StoredKey[] | undefined;
  #lastUsed: PrivateKey | undefined;
  /** What to say of the secret store if the file cannot be decrypted. */
  #storeFault: string | undefined;

  constructor(
    private readonly file: string,
    private readonly parsed: ParsedText,
    private readonly settings: Settings,
  ) {
    this.variableName = PRIVATE_NAME + keySuffixOf(file, parsed);
    this.#publicKey = publicKeyOf(parsed)?.hex;
  }

  open(variable: Variable): Decrypted {
    const { key } = variable;
    const damaged = (cause: string): Decrypted => {
      const message = `the encrypted value of ${key} is damaged: ${cause}. It is left as it stands. Restore the line, or set the value again.`;
      return { fault: { code: "DAMAGED_VALUE", message, ...this.#placeOf(variable) } };
    };
    const bytes = decodeValue(valueIn(this.parsed.text, variable));
    if (typeof bytes === "string") return this.ownKey() ? damaged(bytes) : this.#withoutKey(variable);
    for (const privateKey of this.#keysToTry()) {
      let plaintext: string | undefined;
      try {
        plaintext = decryptCached(bytes, privateKey);
      } catch {
        return damaged("its point is not on the curve");
      }
      if (plaintext === undefined) continue;
      this.#lastUsed = privateKey;
      return { plaintext };
    }
    return this.ownKey()
      ? damaged("it was changed, or encrypted for another key than the file's")
      : this.#withoutKey(variable);
  }

  /** For an encrypted value that is no variable's, such as one in a comment. */
  tryToOpen(value: string): string | undefined {
    return decryptWithAny(value, this.#keysToTry())?.plaintext;
  }

  /** For a caller that can do nothing without the value. */
  plaintextOf(variable: Variable): string {
    const { plaintext, fault } = this.open(variable);
    if (fault) throw new EnvtreeError("DECRYPTION_FAILED", fault.message, fault);
    return plaintext;
  }

  /** The private key of the file's public key, if it is at hand. */
  ownKey(): StoredKey | undefined {
    return this.stored().find((stored) => this.#isOwn(stored));
  }

  /** That key, from each place that holds it. */
  ownKeys(): StoredKey[] {
    return this.stored().filter((stored) => this.#isOwn(stored));
  }

  #isOwn({ hex }: StoredKey): boolean {
    return this.#publicKey !== undefined && Boolean(this.#keyFor(hex)?.publicKeys.includes(this.#publicKey));
  }

  /** Every key that may serve, whatever its name, as a file may have been renamed. Those of the file's name come first. */
  stored(): StoredKey[] {
    if (this.#stored) return this.#stored;
    const names = new Set([
      this.variableName,
      PRIVATE_NAME + keySuffixOf(this.file),
      PRIVATE_NAME,
      ...privateKeyNames(this.settings),
    ]);
    const inShell = [...names].flatMap((name) => listedKeys(name, this.settings.shell(name) ?? "", undefined));
    const all = [...inShell, ...keyFilesFor(this.file, this.settings).flatMap((file) => this.#keysIn(file))];
    const isNamed = ({ name }: StoredKey): boolean => name === this.variableName;
    this.#stored = [...all.filter(isNamed), ...all.filter((stored) => !isNamed(stored))];
    this.#fetchFromStore(this.#stored);
    return this.#stored;
  }

  /** Replaces references to a secret store by their keys, until the file's own is there. Other files' are left alone. */
  #fetchFromStore(all: StoredKey[]): void {
    const name = all.some((stored) => stored.name === this.variableName) ? this.variableName : PRIVATE_NAME;
    for (const reference of all.filter((stored) => stored.name === name && storeOf(stored.hex))) {
      if (all.some((stored) => this.#isOwn(stored))) return;
      const list = this.settings.fetchKey?.(reference.hex, { file: reference.file, key: name }, this.file);
      this.#storeFault ??=
        typeof list === "string" ? `${name} in the secret store is not this file's key.` : list?.reason;
      if (typeof list === "string") all.splice(all.indexOf(reference), 1, ...listedKeys(name, list, undefined));
    }
  }

  /** Trying a key costs as much as decrypting, so the likeliest go first. */
  *#keysToTry(): Generator<PrivateKey> {
    if (this.#lastUsed) yield this.#lastUsed;
    const own = this.ownKey();
    for (const { hex } of own ? [own, ...this.stored()] : this.#guesses()) {
      const key = this.#keyFor(hex);
      if (key) yield key;
    }
  }

  /** Trying every key of a large workspace on each file of a mode that one has no keys for would take minutes. */
  #guesses(): StoredKey[] {
    const all = this.stored();
    if (this.#publicKey === undefined || all.length <= MAX_GUESSES) return all;
    return all.filter(({ name }) => name === this.variableName).slice(0, MAX_GUESSES);
  }

  #placeOf(variable: Variable): Place {
    return { file: this.file, ...positionAt(this.parsed.text, variable, variable.valueStart), key: variable.key };
  }

  #keyFor(hex: string): PrivateKey | undefined {
    return privateKeyOf(hex, this.settings.disk);
  }

  #keysIn(file: string): StoredKey[] {
    const { disk } = this.settings;
    try {
      return disk.hasFile(file) ? keysOfFile(disk.envFile(file, "utf8")) : [];
    } catch (error) {
      if (!(error instanceof EnvtreeError)) throw error;
      this.#unreadable.push(file);
      return [];
    }
  }

  #withoutKey(variable: Variable): Decrypted {
    const { variableName, file } = this;
    const wrong = this.stored().filter(({ name }) => name === variableName);
    if (this.#storeFault || wrong.some(({ hex }) => storeOf(hex))) {
      const cause = `${variableName} is a reference to a secret store. A load fetches it if "secretStores" lists that store.`;
      const message = `its encrypted values are left as they stand, as ${this.#storeFault ?? cause}`;
      return { fault: { code: "ENCRYPTED_VALUE", message, ...this.#placeOf(variable) } };
    }
    if (wrong.length) {
      const places = [...new Set(wrong.map((stored) => stored.file ?? "the shell"))].join(" and ");
      const [problem, advice] = wrong.some(({ hex }) => this.#keyFor(hex))
        ? ["the key that this file was encrypted for", "Get the current key."]
        : ["a private key", "It should be 64 hexadecimal digits and nothing else."];
      const message = `${variableName} in ${places} is not ${problem}, so the values are left as they stand. ${advice}`;
      return { fault: { code: "WRONG_KEY", message, ...this.#placeOf(variable) } };
    }
    const searched = keyFilesFor(file, this.settings).map(
      (one) => one + (this.#unreadable.includes(one) ? " (which cannot be read)" : ""),
    );
    const message = `its encrypted values are left as they stand, as there is no ${variableName}. Put it in the shell or in one of these: ${searched.join(", ")}.`;
    return { fault: { code: "ENCRYPTED_VALUE", message, ...this.#placeOf(variable) } };
  }
}

/** The files that may hold keys for `file`, in the order in which they are searched. */
export function keyFilesFor(file: string, settings: Settings): string[] {
  const own = ownKeyFilesFor(file, settings);
  return [...new Set([...own, ...own.flatMap((keys) => placeInMainCheckout(keys, settings) ?? [])])];
}

/** Without those of the main checkout, which a worktree reads but never changes. */
export function ownKeyFilesFor(file: string, { keysFile, cwd, walk, disk }: Settings): string[] {
  const home = realDirectoryOf(file, disk);
  const aboveLinked = home === path.dirname(file) ? [] : defaultWalk(home, disk).directories;
  const found = [...walk.directories, path.dirname(file), ...aboveLinked]
    .map((directory) => path.join(directory, KEYS_FILE))
    .filter((keys) => path.dirname(keys) === cwd || !disk.isUntrusted(keys));
  return [...new Set([...(keysFile ? [absolutePath(keysFile, cwd)] : []), ...found])];
}

/** The directory where a file really is. Several links may share it, so its keys belong there or above. */
export function realDirectoryOf(file: string, disk: Disk): string {
  const found = disk.find(file);
  return path.dirname(found?.entry?.isSymbolicLink() && found.target?.isFile() ? fs.realpathSync(file) : file);
}

/** Repeated names count too, as people append one key file to another. */
export function storedKeysIn(file: string, { text, variables }: ParsedText): StoredKey[] {
  return variables
    .filter(({ key }) => key.startsWith(PRIVATE_NAME))
    .flatMap((variable) => listedKeys(variable.key, valueIn(text, variable), file));
}

/** A key that was copied from .env.keys into a CI service's form often has its quotes, or its name, still on it. */
function listedKeys(name: string, list: string, file: string | undefined): StoredKey[] {
  return list.split(",").flatMap((item) => {
    const hex = item.replace(/^[\s"'`]*(?:DOTENV_PRIVATE_KEY\w*=["'`]?)?|[\s"'`]+$/g, "");
    return hex ? { name, hex, file } : [];
  });
}
