// Commented-out assignments.

/** The key of a commented-out assignment, such as `# PORT=80`. */
export function commentedKey(line: string): string | undefined {
  return /^\s*#[#\s]*(?:export\s+)?([\w.-]+)\s*=/.exec(line)?.[1];
}

/** A word that joins or instructs, or the punctuation of a sentence. */
const GRAMMAR =
  /\b(?:an?|the|this|it|my|y?our|is|are|be|do|not?|never|only|must|should|can|will|and|or|if|when|to|for|from|in|on|at|of|by|with|use|see|set|here)\b|[,;(]|[.!?]\s*$/i;
/** Such a key holds one token, so words after it are prose. Under `scoped`, a mistake here would hand out a secret. */
const HOLDS_SECRET =
  /(?:KEY|SECRET|TOKEN|PASS\w*|PWD?|AUTH|CRED\w*|SALT|CERT|PAT|PRIVATE|UR[IL]|DSN|CONN\w*)S?(?![A-Z])(?!.*SCOPES?$)/i;

/** Whether a comment that starts like an assignment goes on as prose: `# DEBUG=1 logs each query`. */
export function readsAsSentence(line: string): boolean {
  const [, value, first = "", second = ""] = /^[^=]*=(([^\s"'`]+) ([a-z]+) \S.*)/.exec(line) ?? [];
  if (value === undefined) return false;
  // `# SCOPE=openid profile email` is a list. A switch or a number is followed by its effect, which starts with a verb.
  const statesEffect = /^(?:\d+|true|false|yes|off)$/i.test(first) || second.endsWith("s");
  return statesEffect || GRAMMAR.test(value.replace(/\s#.*/, "")) || HOLDS_SECRET.test(commentedKey(line) ?? "");
}

/** The key that such a comment declares in an example. Prose that only looks like an assignment declares none. */
export function keyDeclaredBy(line: string): string | undefined {
  const key = commentedKey(line) ?? "";
  // In capitals, or words joined by underscores. `# see=below` is prose, and `# aGk3Zm9v=` is pasted.
  const looksLikeKey = /^(?:[A-Z_][A-Z\d_]*|[A-Za-z]+\d*(?:_+[A-Za-z]+\d*)+)$/.test(key);
  // As in `# TTL = time to live`.
  const explainsWord = /^[^=]*\s=\s+[^\s"'`#]+\s+[^\s#]/.test(line);
  return looksLikeKey && !explainsWord && !readsAsSentence(line) ? key : undefined;
}
