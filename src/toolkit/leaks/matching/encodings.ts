// The spellings of a secret as a whole. Escapes of single characters, in any of them, are in escapes.ts.

/** How a secret was written where it was found. `json` stands for every escape with a backslash. */
export type LeakEncoding = "plain" | "json" | "url" | "html" | "hex" | "base64" | "base64url";

/** Plainest first, as a spelling that two encodings share is reported as the first. */
export function spellingsOf(secret: string): [spelling: string, encoding: LeakEncoding][] {
  const bytes = Buffer.from(secret);
  const base64 = base64Spellings(bytes);
  const byEncoding: [LeakEncoding, string[]][] = [
    ["plain", [secret, secret.replaceAll("\n", "\r\n")]],
    // This one is then also found escaped a second time, as in a source map or a structured log.
    ["json", [JSON.stringify(secret).slice(1, -1)]],
    // A form writes a space as a plus sign.
    ["url", [secret.replaceAll(" ", "+")]],
    ["hex", [bytes.toString("hex"), bytes.toString("hex").toUpperCase()]],
    ["base64", base64],
    ["base64url", base64.map((text) => text.replaceAll("+", "-").replaceAll("/", "_"))],
  ];
  return byEncoding.flatMap(([encoding, spellings]) =>
    spellings.map((spelling): [string, LeakEncoding] => [spelling, encoding]),
  );
}

/** Inside longer base64 a secret starts at one of three offsets, and its first and last characters mix with its neighbours. */
function base64Spellings(bytes: Buffer): string[] {
  const whole = bytes.toString("base64");
  const inside = [0, 1, 2].map((offset) => {
    const text = Buffer.concat([Buffer.alloc(offset), bytes]).toString("base64");
    return text.slice(Math.ceil((offset * 4) / 3), Math.floor(((offset + bytes.length) * 4) / 3));
  });
  return [whole, whole.replace(/=+$/, ""), ...inside];
}
