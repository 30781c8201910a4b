// Classifies a value by its text alone: a placeholder for a secret, or plainly a live secret.

/** Tokens that are known by their shape. `start` tells the kind. A live one also has `rest`, which a placeholder seldom has. */
const VENDOR_SHAPES: Record<string, [start: string, rest?: string]> = {
  "Stripe key": ["[sr]k_live_", "[A-Za-z\\d]{12,}"],
  "Stripe or Svix webhook secret": ["whsec_", "[A-Za-z\\d+/]{32,}"],
  "GitHub token": ["gh[opsur]_", "[A-Za-z\\d]{20,}"],
  "GitHub fine-grained token": ["github_pat_", "\\w{20,}"],
  "GitLab token": ["glpat-", "[\\w-]{20,}"],
  "Slack token": ["xox[abprs]-", "\\d+-[A-Za-z\\d-]{10,}"],
  // Other words start as these do, so only the whole shape counts.
  "npm token": ["npm_[A-Za-z\\d]{36}"],
  "Slack webhook": ["https://hooks\\.slack\\.com/services/T\\w+/B\\w+/[A-Za-z\\d]{24}"],
  "AWS access key": ["AKIA[A-Z\\d]{16}"],
  "OpenAI or Anthropic key": ["sk-(?:(?:proj|ant|svcacct)-[\\w-]{32,}|[A-Za-z\\d]{48})"],
  "SendGrid key": ["SG\\.[\\w-]{22}\\.[\\w-]{43}"],
};

const shapes = Object.values(VENDOR_SHAPES);

const VENDOR_TOKEN = new RegExp(`(?<![\\w-])(?:${shapes.map((parts) => parts.join("")).join("|")})`, "g");

const STARTS_AS_VENDOR_TOKEN = new RegExp(`^(?:${shapes.map(([start]) => start).join("|")})`);

export const PLACEHOLDER =
  /change|replace|your|example|placeholder|dummy|todo|xxx|\*\*\*|^<.*>$|^(?:password|secret|postgres|root|admin|test|dev)$/i;

/** Words and runs that people type where a secret will go. */
const PLACEHOLDER_WORDS =
  /secret|passw|insecure|sample|fake|mock|unsafe|generate|insert|(?<![a-z])(?:dev|development|test|testing|local|demo|default|key|token|here|none|foo)(?![a-z])|deadbeef|cafebabe|12345|abcde|(.)\1{5}|\.\.\.|^[[{<].*[\]}>]$/i;

const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY-----(?:\s|#|\\[nr])*([A-Za-z\d+/]{40,})/g;
const REMOTE_PASSWORD = /:\/\/[^\s/:@]*:([^\s/@]{8,})@([\w-]+(?:\.[\w-]+)+)/g;
/** The start of a private key, or of an address with a long password whose host is not this machine. */
const STARTS_AS_CREDENTIAL =
  /^(?:-----BEGIN [A-Z ]*PRIVATE KEY|[\w+]+:\/\/[^\s/:@]*:[^\s/@]{8,}@(?!localhost|127\.)[\w-]+\.)/;
const UNREACHABLE_HOST = /^(?:127\.|0\.0\.0\.0$)|(?:^|\.)(?:localhost|local|docker\.internal)$|example|your/i;
/** Stricter than PLACEHOLDER_WORDS, as a short word occurs in a long random token by chance. */
const FILLER = /your|example|placeholder|change_?me|replace|dummy|redacted|1234567|(.)\1{5}/i;
/** Every OpenSSH key starts so, and goes on with a run of As that is no filler. */
const OPENSSH_START = "b3BlbnNzaC1rZXk";

/** Whether a value is one that people write in place of a secret, such as `supersecret` or `<your key>`. */
export function isPlaceholder(value: string): boolean {
  return (PLACEHOLDER.test(value) || PLACEHOLDER_WORDS.test(value)) && !liveSecretsIn(value).length;
}

/** Whether a text looks generated: it is long, mixes letters and digits throughout, and holds no filler. */
export function looksRandom(text: string): boolean {
  const changes = text.match(/[A-Za-z]\d|\d[A-Za-z]/g)?.length ?? 0;
  return /^\S{16,}$/.test(text) && changes >= 3 && !FILLER.test(text);
}

/** The offsets in a text of what is plainly live: a vendor's token, a private key, a random password of a remote host. */
export function liveSecretsIn(text: string): number[] {
  // `matchAll` copies its pattern, which takes far longer than finding that a short value has no match.
  const matches = (pattern: RegExp): RegExpExecArray[] => (text.search(pattern) < 0 ? [] : [...text.matchAll(pattern)]);
  const tokens = [...matches(VENDOR_TOKEN), ...matches(PRIVATE_KEY)].filter(
    ([whole, body = whole]) => !FILLER.test(body) || body.startsWith(OPENSSH_START),
  );
  const passwords = matches(REMOTE_PASSWORD).filter(([, password = "", host = ""]) => {
    const isRandom = /\d/.test(password) && /[A-Za-z]/.test(password) && !/[$<[{]/.test(password);
    return isRandom && !PLACEHOLDER.test(password) && !PLACEHOLDER_WORDS.test(password) && !UNREACHABLE_HOST.test(host);
  });
  return [...tokens, ...passwords].map(({ index }) => index).sort((one, other) => one - other);
}

/** Whether a value is a credential under any name, or a placeholder for one. */
export function hasSecretShape(value: string): boolean {
  return STARTS_AS_VENDOR_TOKEN.test(value) || STARTS_AS_CREDENTIAL.test(value) || liveSecretsIn(value).length > 0;
}
