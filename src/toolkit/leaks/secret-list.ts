// Decides, value by value, what is looked for.

import { EnvText } from "../../core/edit/env-text";
import type { EnvFile } from "../../core/resolve/env-file";
import type { Settings } from "../../core/resolve/options/settings";
import { looksSecret } from "../../core/secrets/classify";
import { isPublicKeyName, PRIVATE_NAME } from "../../core/secrets/encryption/format";
import { isMarkedPlain } from "../../core/secrets/encryption/plain-marks";
import { looksOrdinary } from "../../core/secrets/ordinary";
import { storeOf } from "../../core/secrets/store-references";
import { liveSecretsIn } from "../../core/secrets/values";
import { memoized } from "../../core/support/memo";
import type { KnownSecret } from "./matching/matcher";
import { RepositoryContext } from "./repository-context";
import { isCommon, isDistinct, passwordsIn, searchableTexts } from "./searchable";

/** Where a value comes from. */
export interface ValueOrigin {
  /** Undefined for the shell. */
  file?: EnvFile;
  /** It is a secret whatever its name and shape. */
  isCertain?: boolean;
}

type Classification = Pick<KnownSecret, "unlessCommitted">;

const envTextOf = memoized((file: EnvFile) => new EnvText(file.text));

export class SecretList {
  readonly secrets: KnownSecret[] = [];
  /** The keys that an example marks `@secret`. */
  readonly declared = new Set<string>();
  readonly context: RepositoryContext;
  readonly #placeholders = new Set<string>();
  readonly #skipped = new Set<string>();

  /** A search skips more values than redaction does: a false finding stops a commit, while a false mask hides a word. */
  constructor(
    settings: Settings,
    private readonly purpose: "search" | "redaction",
  ) {
    this.context = new RepositoryContext(settings);
  }

  /** The secret keys with a value that is too short or too common to look for. */
  get skipped(): string[] {
    return [...this.#skipped].sort();
  }

  addPlaceholders(values: string[]): void {
    for (const text of [...values, ...values.flatMap(passwordsIn)]) this.#placeholders.add(text);
  }

  /** Whether a value must be kept from others, however short it is. */
  isSecret(key: string, value: string, origin: ValueOrigin = {}): boolean {
    const classification = this.#classify(key, value, origin);
    return classification !== undefined && this.isConfirmed(classification);
  }

  /** Decides a secret that has `unlessCommitted`. It starts git, so it is asked only about a secret that was found. */
  isConfirmed({ unlessCommitted }: Classification): boolean {
    return !unlessCommitted?.every((text) => this.context.isCommitted(text));
  }

  /** An encrypted or fetched value is a secret. A search skips it if nothing else says so and it reads like an ordinary setting. */
  addDecrypted(key: string, value: string, file: EnvFile): void {
    const classification = this.#classify(key, value, { file });
    const isSetting = this.purpose === "search" && !classification && looksOrdinary(key, value);
    if (!isSetting) this.add(key, value, { file, isCertain: !classification });
    else if (this.#classify(key, value, { file, isCertain: true })) this.#skipped.add(key);
  }

  add(key: string, value: string, origin: ValueOrigin = {}): void {
    const classification = this.#classify(key, value, origin);
    if (!classification) {
      if (this.#isProjectName(key, value)) this.#skipped.add(key);
      return;
    }
    const parts = key.startsWith(PRIVATE_NAME) ? value.split(",") : [value];
    const texts = parts
      .flatMap(searchableTexts)
      .filter((text) => text === value || !this.#placeholders.has(text) || liveSecretsIn(value).length)
      .filter((text) => !this.context.isName(text));
    for (const text of texts) this.secrets.push({ key, value: text, ...classification });
    const isLeftOut = (password: string): boolean => !isDistinct(password) || this.context.isName(password);
    if (!texts.length || passwordsIn(value).some(isLeftOut)) this.#skipped.add(key);
  }

  /** Undefined for a value that is no secret. */
  #classify(key: string, value: string, { file, isCertain }: ValueOrigin): Classification | undefined {
    const isDeclared = this.declared.has(key);
    if (!value || storeOf(value) || isPublicKeyName(key) || (!isDeclared && this.context.isSentToBrowser(key, file)))
      return undefined;
    if (liveSecretsIn(value).length) return {};
    if (this.#placeholders.has(value)) return undefined;
    if (isCertain || isDeclared || key.startsWith(PRIVATE_NAME)) return {};

    const candidates = this.#guessedSecretsIn(key, value)
      .map((text) => ({ key, value, text, file }))
      .filter((candidate) => !this.context.isNamedAfterProject(candidate));
    if (!candidates.length) return undefined;
    if (this.purpose === "redaction") return {};
    if (file && isMarkedPlain(envTextOf(file), key)) return undefined;
    const answers = candidates.map((candidate) => this.context.dummyStatus(candidate));
    if (answers.includes(undefined)) return {};
    return answers.includes("if committed") ? { unlessCommitted: candidates.map(({ text }) => text) } : undefined;
  }

  #isProjectName(key: string, value: string): boolean {
    return !this.#placeholders.has(value) && looksSecret(key, value) && this.context.isName(value);
  }

  /** The passwords inside an address, or else the whole value if its name or shape makes it a secret. */
  #guessedSecretsIn(key: string, value: string): string[] {
    const passwords = passwordsIn(value);
    if (passwords.length) return passwords.filter((one) => !isCommon(one) && !this.#placeholders.has(one));
    return looksSecret(key, value) ? [value] : [];
  }
}
