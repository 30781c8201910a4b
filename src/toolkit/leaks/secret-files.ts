// The .env files and key files that git would keep, and that hold a secret as plain text.

import path from "node:path";
import { EnvText } from "../../core/edit/env-text";
import { type EnvFile, parseEnvFile } from "../../core/resolve/env-file";
import type { Settings } from "../../core/resolve/options/settings";
import { isEncrypted, KEYS_FILE, PRIVATE_NAME } from "../../core/secrets/encryption/format";
import { staysPlain } from "../../core/secrets/encryption/values";
import { holdsOnlyReferences, storeOf } from "../../core/secrets/store-references";
import type { Variable } from "../../core/syntax/tokenizer";
import { valueIn } from "../../core/syntax/value";
import { isEnvFileName, toolFileKindOf } from "../../integrations/workspace/env-files";
import { isCommon } from "./searchable";
import type { SearchedFile } from "./searched-files";
import type { SecretList } from "./secret-list";

export interface PlainSecret {
  key: string;
  line: number;
  wasEncrypted?: true;
}

/** Any file can be encrypted by naming it, as `prod.env` can. Code and documentation only show such lines. */
function mayBeEncrypted(name: string): boolean {
  return /(?:^|[._-])(?:env|vars|secrets?)(?:$|[._-])/i.test(name) && isEnvFileName(`.env.${name}`);
}

/** What is staged may differ from the file on disk, and may be too short to look for elsewhere, so it is read itself. */
export function plainSecretsIn(searched: SearchedFile, list: SecretList, settings: Settings): PlainSecret[] {
  const name = path.basename(searched.file);
  const holdsSecrets = name === KEYS_FILE || isEnvFileName(name) || toolFileKindOf(name) === "secrets";
  const encryptedKeys = holdsSecrets || mayBeEncrypted(name) ? encryptedBefore(searched, settings) : new Set();
  if (!holdsSecrets && !encryptedKeys.size) return [];

  const bytes = Buffer.concat(Array.from(searched.pieces(), (piece) => Buffer.from(piece)));
  const file = parseEnvFile(searched.file, bytes, settings.encoding);
  const envText = new EnvText(file.text);
  const found = file.variables.flatMap((variable): PlainSecret | [] => {
    const { key, line } = variable;
    const value = valueIn(file.text, variable);
    if (!value || isEncrypted(file.text, variable) || storeOf(value)) return [];
    if (encryptedKeys.has(key) && !staysPlain(envText, key)) return { key, line, wasEncrypted: true };
    return isPlainSecret(file, variable, list) ? { key, line } : [];
  });
  return found.length || name !== KEYS_FILE || holdsOnlyReferences(file) ? found : [{ key: PRIVATE_NAME, line: 1 }];
}

function isPlainSecret(file: EnvFile, variable: Variable, list: SecretList): boolean {
  const value = valueIn(file.text, variable);
  const isReference = variable.quote !== "'" && /\$\{|^\$\w+$/.test(value);
  return !isReference && !isCommon(value) && list.isSecret(variable.key, value, { file });
}

function encryptedBefore({ file, committed }: SearchedFile, { encoding }: Settings): Set<string> {
  const bytes = committed?.();
  if (!bytes) return new Set();
  const { text, variables } = parseEnvFile(file, bytes, encoding);
  return new Set(variables.flatMap((variable) => (isEncrypted(text, variable) ? variable.key : [])));
}
