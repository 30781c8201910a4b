// Private keys that are references to a secret store.

import type { Disk } from "../../resolve/disk";
import type { KeyFetcher } from "../../resolve/options/settings";
import type { EnvtreeError } from "../../support/errors";
import { StoreFailure } from "./providers/store";
import { cutAtHash, type StoreClient, unavailable } from "./store-client";

export class PrivateKeys {
  /** The encrypted files for whose keys a store may be asked. */
  readonly #allowed = new Set<string>();
  /** The encrypted files whose key is in a listed store, each with the first failure to get it. */
  readonly #inStore = new Map<string, EnvtreeError | undefined>();

  constructor(
    private readonly client: StoreClient,
    private readonly disk: Disk,
    /** Asks for any file's key, without waiting for `allow`. */
    private readonly asksAtOnce = false,
  ) {}

  readonly fetch: KeyFetcher = (reference, place, encryptedFile) => {
    const asWritten = this.client.requestFor(reference);
    if (!asWritten) return undefined;
    const isCut = place.file && this.disk.text(place.file)?.includes(`=${reference}#`);
    const request = isCut ? cutAtHash() : asWritten;
    if (!(request instanceof StoreFailure) && (this.asksAtOnce || this.#allowed.has(encryptedFile)))
      this.client.ask([request]);
    const answer = this.client.answerTo(request);
    if (typeof answer === "string") return answer;
    const failure = answer && unavailable(reference, place, answer);
    this.#inStore.set(encryptedFile, this.#inStore.get(encryptedFile) ?? failure);
    return failure;
  };

  /** Whether a file stayed encrypted only because its key was not asked for, or for a reason that `failuresOf` gives. */
  accountsFor(encryptedFile = ""): boolean {
    return this.#allowed.has(encryptedFile)
      ? Boolean(this.#inStore.get(encryptedFile))
      : this.#inStore.has(encryptedFile);
  }

  /** Lets the next reading of these files fetch their keys. False if that changes nothing. */
  allow(encryptedFiles: string[]): boolean {
    const fresh = encryptedFiles.filter((file) => this.#inStore.has(file) && !this.#allowed.has(file));
    for (const file of fresh) this.#allowed.add(file);
    return fresh.length > 0;
  }

  /** Only a file that stayed encrypted has failed, as a list of keys may name some that this user may not read. */
  failuresOf(undecryptedFiles: string[]): EnvtreeError[] {
    return [...new Set(undecryptedFiles)].flatMap((file) => this.#inStore.get(file) ?? []);
  }
}
