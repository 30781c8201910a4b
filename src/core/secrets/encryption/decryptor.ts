import type { EnvFile } from "../../resolve/env-file";
import type { LayeredDefinition } from "../../resolve/layers";
import type { Settings } from "../../resolve/options/settings";
import { type Diagnostic, WarningList } from "../../support/diagnostics";
import { remember } from "../../support/memo";
import { isEncrypted } from "./format";
import { Keyring } from "./keyring";

/** Decrypts the definitions of one evaluation, each when it is first needed. */
export class Decryptor {
  readonly warnings = new WarningList();
  readonly #keyrings = new Map<EnvFile, Keyring>();
  readonly #filesWithoutKey = new Set<EnvFile>();

  constructor(private readonly settings: Settings) {}

  /** Sets `plaintext` or `decryptionFault`, if the definition is an encrypted one. */
  open(definition: LayeredDefinition): void {
    const { file, variable } = definition;
    if (!file || !variable || !isEncrypted(file.text, variable)) return;
    if (definition.plaintext !== undefined || definition.decryptionFault) return;
    const keyring = remember(this.#keyrings, file, () => new Keyring(file.path, file, this.settings));
    const { plaintext, fault } = keyring.open(variable);
    definition.plaintext = plaintext;
    definition.decryptionFault = fault;
    if (fault) this.#warn(file, fault);
  }

  /** A missing or wrong key is one fault, however many values stay encrypted for it. */
  #warn(file: EnvFile, { code, message, ...place }: Diagnostic): void {
    if (code !== "DAMAGED_VALUE") {
      if (this.#filesWithoutKey.has(file)) return;
      this.#filesWithoutKey.add(file);
    }
    this.warnings.add(code, message, () => place);
  }
}
