// People encrypt whole files, so many encrypted values are settings that also occur all over their code and logs.

/** Far wider than the names that make a secret, as a match here only keeps the value in the search. */
const HINTS_AT_SECRET =
  /(?:PASS\w*|PWD?|PHRASE|PIN|KEYS?|TOKENS?|SALT|PEPPER|SEED|MNEMONIC|AUTH|CODE|LICEN[CS]E|CREDS?|HOOK(?:_URL)?)(?:_\d+)?$/i;
export const PUBLIC_KEY_NAME = /(?:^|_)(?:PUBLIC|PUBLISHABLE|ANON|SITE_?KEY)(?:_|$)/i;
const NAMES_A_SETTING =
  /(?:^|_)(?:NAME|TITLE|LABEL|COMPANY|DESCRIPTION|FROM|SENDER|USER(?:NAME)?|ID|HOSTS?|DOMAINS?|PORT|REGION|ZONE|TZ|LOCALES?|ENV|DB|DATABASE|TABLE|INDEX|BUCKET|QUEUE|TOPIC|PROJECT|MODEL|VERSION|PREFIX|SCOPES?|FLAGS|OPTIONS|CRON|SCHEDULE|MAX(?:_\w+)?|LIMIT|SIZE|BYTES|TIMEOUT|INTERVAL|TTL|MS|SECONDS)$/i;
/** An address, a mailbox, a host, a path, or a cloud's region. */
const SHAPED_AS_A_SETTING =
  /^[\w+:]+:\/\/|^[^:@]+@[\w.-]+\.[a-z]{2,}(?:$|[>,])|^[\w.-]+\.[a-z]{2,}(?:$|[:/,])|^\.{0,2}\/|^[a-z]{2}-[a-z-]+-\d$/;

// These two are functions, as a pattern with \p takes long to set up and the main entry would do so at every start.
const isAtMostTwoWords = (text: string): boolean => /^\p{L}+(?:[ ._/-]\p{L}+)?$/u.test(text);

/** A word in lower, upper or camel case with up to two digits after it, a number, or a stub such as `4o` or `k8s`. */
const isWord = (text: string): boolean =>
  /^(?:(?:\p{L}\p{Ll}{1,15}(?:\p{Lu}\p{Ll}{2,15})*\p{Lu}{0,3}|[\p{Lu}\p{Lo}]{1,12})\d{0,2}|\d{1,10}|\w{1,3})$/u.test(
    text,
  );

const PUBLIC_PEM_BLOCK = /-----BEGIN (CERTIFICATE|[A-Z ]*PUBLIC KEY|[A-Z]+ PARAMETERS)-----[^-]*-----END \1-----/g;

/** Certificates and public keys are handed out, and often stand beside a private key in one value. */
export function withoutPublicBlocks(text: string): string {
  return text.replace(PUBLIC_PEM_BLOCK, "");
}

/** Whether every part of a text is one that a person would write, and none is generated. */
export function readsAsWords(text: string): boolean {
  return (text.match(/[\p{L}\d]+/gu) ?? []).every(isWord);
}

/** Whether a value is a setting, such as a public address or a company's name. In doubt it is not. */
export function looksOrdinary(key: string, value: string): boolean {
  if (PUBLIC_KEY_NAME.test(key) || /^(?:\s|\\n)*$/.test(withoutPublicBlocks(value))) return true;
  if (HINTS_AT_SECRET.test(key) || !readsAsWords(value)) return false;
  if (NAMES_A_SETTING.test(key) || SHAPED_AS_A_SETTING.test(value)) return true;
  return isAtMostTwoWords(value) && !/secret|passw/i.test(value);
}
