const TRUE_WORDS = ["true", "1", "yes", "on"];

const FALSE_WORDS = ["false", "0", "no", "off"];

export function toBoolean(given: unknown): boolean | undefined {
  const word = typeof given === "object" ? "" : String(given).trim().toLowerCase();
  return TRUE_WORDS.includes(word) || (FALSE_WORDS.includes(word) ? false : undefined);
}

export function isRecord(given: unknown): given is Record<string, unknown> {
  return typeof given === "object" && given !== null && !Array.isArray(given);
}
