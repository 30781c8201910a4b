// Bytes in, text out, however the file was saved.

const BUFFER_ONLY = /^(?:latin1|binary|ascii|hex|base64|base64url)$/;
// Node 20's TextDecoder reads windows-1252 as Latin-1. The two differ in 0x80 to 0x9f only.
const WINDOWS_1252_HIGH = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const REPLACEMENT = "\ufffd";

export interface Decoded {
  /** Without the byte-order mark. */
  text: string;
  /** A canonical name, as `canonicalEncoding` gives. */
  encoding: string;
  markLength: number;
  /** Offset in `text` of the first character that was not valid in the encoding, or -1. */
  firstInvalid: number;
}

/** One name for each Buffer encoding and WHATWG label; undefined for an unknown one. */
export function canonicalEncoding(label: string): string | undefined {
  const name = label.trim().toLowerCase();
  if (name === "utf8" || name === "utf-8") return "utf-8";
  if (name === "utf16le" || name === "ucs2") return "utf-16le";
  if (BUFFER_ONLY.test(name)) return name;
  try {
    return new TextDecoder(name).encoding;
  } catch {
    return undefined;
  }
}

/** What the bytes show of themselves beats `label`, so that one option can serve a tree of mixed files. */
export function decode(bytes: Buffer, label = "utf8"): Decoded {
  const [encoding = canonicalEncoding(label) ?? "utf-8", markLength = 0] = detect(bytes);
  const body = markLength ? bytes.subarray(markLength) : bytes;
  if (encoding === "utf-8") return { ...decodeUtf8(body), encoding, markLength };
  const text = decodeAs(body, encoding);
  return { text, encoding, markLength, firstInvalid: firstInvalid(text, body, encoding) };
}

function detect(bytes: Buffer): [encoding?: string, markLength?: number] {
  const first = bytes[0];
  const second = bytes[1];
  if (first === 0xef && second === 0xbb && bytes[2] === 0xbf) return ["utf-8", 3];
  if (first === 0xff && second === 0xfe) return ["utf-16le", 2];
  if (first === 0xfe && second === 0xff) return ["utf-16be", 2];
  // A .env file starts with an ASCII character, which UTF-16 pairs with a zero.
  if (second === undefined || (first === 0) === (second === 0)) return [];
  const encoding = first === 0 ? "utf-16be" : "utf-16le";
  const isStrayNul = bytes.includes("=") && !decodeAs(bytes, encoding).includes("=");
  return isStrayNul ? [] : [encoding];
}

function firstInvalid(text: string, bytes: Buffer, encoding: string): number {
  if (encoding === "ascii") return bytes.findIndex((byte) => byte > 0x7f);
  if (!encoding.startsWith("utf-16")) return text.indexOf(REPLACEMENT);
  return bytes.length % 2 ? text.length : text.search(/[\ud800-\udfff]/u);
}

export function decodeAs(bytes: Buffer, encoding: string): string {
  if (encoding === "utf-8") return decodeUtf8(bytes).text;
  if (encoding === "utf-16le") return bytes.toString("utf16le");
  if (encoding === "utf-16be") {
    const wholeUnits = bytes.subarray(0, bytes.length - (bytes.length % 2));
    return Buffer.from(wholeUnits).swap16().toString("utf16le");
  }
  if (encoding === "windows-1252") return bytes.toString("latin1").replace(/[\x80-\x9f]/g, fromWindows1252);
  if (isBufferEncoding(encoding)) return bytes.toString(encoding);
  return new TextDecoder(encoding).decode(bytes);
}

export function isBufferEncoding(encoding: string): encoding is BufferEncoding {
  return BUFFER_ONLY.test(encoding);
}

function fromWindows1252(latin1: string): string {
  return WINDOWS_1252_HIGH[latin1.charCodeAt(0) - 0x80] ?? latin1;
}

/** UTF-8, with each byte that is not part of a valid sequence read as Windows-1252. */
function decodeUtf8(bytes: Buffer): Pick<Decoded, "text" | "firstInvalid"> {
  const plain = bytes.toString();
  if (!plain.includes(REPLACEMENT)) return { text: plain, firstInvalid: -1 };

  const units = Buffer.allocUnsafe(bytes.length * 2);
  let length = 0;
  let validFrom = 0;
  let invalidAt = -1;
  const copyValid = (end: number): void => {
    if (end > validFrom) length += units.write(bytes.toString("utf8", validFrom, end), length, "utf16le");
  };
  for (let at = 0; at < bytes.length; ) {
    const size = sequenceLength(bytes, at);
    if (!size) {
      copyValid(at);
      if (invalidAt === -1) invalidAt = length / 2;
      length = units.writeUInt16LE(fromWindows1252(String.fromCharCode(bytes[at] as number)).charCodeAt(0), length);
      validFrom = at + 1;
    }
    at += size || 1;
  }
  copyValid(bytes.length);
  return { text: units.toString("utf16le", 0, length), firstInvalid: invalidAt };
}

/** The length of the well-formed UTF-8 sequence at an offset (Unicode, table 3-7), or 0. */
function sequenceLength(bytes: Buffer, at: number): number {
  const lead = bytes[at] as number;
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  for (let index = 1; index < size; index++) {
    const byte = bytes[at + index] ?? 0;
    if (byte < lowest || byte > highest) return 0;
    lowest = 0x80;
    highest = 0xbf;
  }
  return size;
}
