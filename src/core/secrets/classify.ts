// The one answer to "is this secret?".

import { unescapeDollars } from "../syntax/template";
import { ENCRYPTED_PREFIX, valueIn } from "../syntax/value";
import type { ParsedText } from "./encryption/format";
import { PUBLIC_KEY_NAME, readsAsWords } from "./ordinary";
import { storeOf } from "./store-references";
import { hasSecretShape, isPlaceholder, looksRandom } from "./values";

/** The keys that a contract marks `@secret`. */
export interface DeclaredSecrets {
  secrets: ReadonlySet<string>;
}

/** "error" for a declared secret, and "warning" for one that only looks it. */
export type Certainty = "error" | "warning";

const SECRET_NAME =
  /SECRET(?!AR)|PASS(?:WORD|WD|PHRASE)$|(?:^|_)(?:PASS|TOKEN|CREDENTIALS?|(?:API|PRIVATE|ACCESS|ROLE|SIGNING|ENCRYPTION)_?KEY)$/i;

const SWITCH = /^(?:true|false|yes|no|on|off|\d?)$/i;

/** A shorter value could be in a text by chance. */
export const DISTINCT_LENGTH = 8;

/** `@secret` is certain, and a name is a guess. */
export function secrecyOf(key: string, contract?: DeclaredSecrets): Certainty | undefined {
  return contract?.secrets.has(key) ? "error" : SECRET_NAME.test(key) ? "warning" : undefined;
}

/** For masking a log, where a needless mask costs little: any password in an address counts, and so does any `_KEY`. */
export function mayBeSecret(key: string, value: string, contract: DeclaredSecrets): boolean {
  if (contract.secrets.has(key)) return true;
  // Masking a switch such as SECRETS_ENABLED=true would hide that word all over the log.
  if (SWITCH.test(value)) return false;
  const kind = key.replace(VARIANT, "");
  const hasSecretName = SECRET_NAME.test(kind) || NAME_OF_A_RANDOM_SECRET.test(kind);
  return hasSecretName || hasSecretShape(value) || /:\/\/[^\s/:@]*:[^\s/@]+@/.test(value) || looksSecret(key, value);
}

/** Names whose value says where a secret is, or how it is used. */
const ABOUT_A_SECRET =
  /_(?:NAME|ID|ARN|PATH|FILE|DIR|URL|URI|ENDPOINT|HOST|REGION|PREFIX|HEADER|PROVIDER|STORE|BACKEND|TYPE|VERSION|ENABLED|TTL|LENGTH|EXPIRY|EXPIRES_IN)$/i;
const FILE_PATH = /^(?:~|\.{0,2}|[A-Za-z]:)[/\\][a-z\d_./\\-]+$|^[\w ./\\:~-]+\.(?:json|pem|key|p8|p12|txt)$/;
/** What tells several secrets of one kind apart, as in API_KEY_2 and DB_PASSWORD_STAGING. */
const VARIANT = /_(?:V?\d+|PROD(?:UCTION)?|STAGING|DEV(?:ELOPMENT)?|TEST|LIVE|OLD|NEW|PREVIOUS|BASE64|B64|HEX)$/i;
/** These hold a secret if the value is random. PWD alone is the shell's directory. */
const NAME_OF_A_RANDOM_SECRET = /(?:^|_)(?:KEY|SALT)$|_PWD$/i;

/** Whoever has such an address can post to it. */
function isWebhookWithToken(key: string, value: string): boolean {
  const [, lastPart = ""] = /^https:\/\/.*\/([\w-]{20,})\/?$/.exec(value) ?? [];
  return /HOOK(?:_URL)?$/i.test(key) && !readsAsWords(lastPart);
}

/** For a search for leaks, where a false finding is costly. Placeholders are the caller's to rule out. */
export function looksSecret(key: string, value: string): boolean {
  if (hasSecretShape(value) && !isPlaceholder(value)) return true;
  if (isWebhookWithToken(key, value)) return true;
  if (SWITCH.test(value) || /^\d{1,6}$/.test(value) || ABOUT_A_SECRET.test(key) || FILE_PATH.test(value)) return false;
  if (SECRET_NAME.test(key)) return true;
  if (!looksRandom(value) || PUBLIC_KEY_NAME.test(key)) return false;
  const kind = key.replace(VARIANT, "");
  return SECRET_NAME.test(kind) || NAME_OF_A_RANDOM_SECRET.test(kind);
}

export interface SecretValue {
  key: string;
  value: string;
  severity: Certainty;
}

/** A value that is put together from references, is encrypted or points into a store does not hold the secret itself. */
export function secretsIn({ text, variables }: ParsedText, contract?: DeclaredSecrets): SecretValue[] {
  return variables.flatMap((variable) => {
    const value = valueIn(text, variable);
    const severity = secrecyOf(variable.key, contract) ?? (hasSecretShape(value) ? "warning" : undefined);
    const isBuilt = variable.quote !== "'" && /(?<!\\)\$\{\w+\}|^\$\w+$/.test(value);
    if (!severity || !value || isBuilt || value.startsWith(ENCRYPTED_PREFIX) || storeOf(value)) return [];
    return { key: variable.key, value: unescapeDollars(value), severity };
  });
}
