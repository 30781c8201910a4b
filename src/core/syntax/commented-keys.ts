// Commented-out assignments.

/** The key of a commented-out assignment, such as `# PORT=80`. */
export function commentedKey(line: string): string | undefined {
  return /^\s*#[#\s]*(?:export\s+)?([\w.-]+)\s*=/.exec(line)?.[1];
}

/** Whether a comment that starts like an assignment goes on as words: `# DEBUG=1 logs each query`. */
export function readsAsSentence(line: string): boolean {
  return /^[^=]*=[^\s"'`]+ [a-z]+ \S/.test(line);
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
