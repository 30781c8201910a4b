// Edited text back to bytes, in the file's own encoding and with its undecodable bytes in place.

import { remember } from "../support/memo";
import { type Decoded, decode, decodeAs, isBufferEncoding } from "./decode";

// No supported encoding uses these bytes inside a longer character, and an edit never splits between them.
const LINES = /([\r\n]+)/;
const WORDS = /([\t "#'=]+)/;

/** The bytes for `text` as an edit of `original`, or undefined if its encoding cannot hold the text. */
export function encodeEdit(original: Buffer, decoded: Decoded, text: string): Buffer | undefined {
  const { encoding, markLength } = decoded;
  const body = original.subarray(markLength);
  let edited: Buffer;
  if (encoding.startsWith("utf-16")) {
    const oddByte = body.subarray(body.length - (body.length % 2));
    edited = Buffer.concat([encodeAs(text, encoding), oddByte]);
  } else {
    const isExact = encodeAs(decoded.text, encoding).equals(body);
    edited = isExact ? encodeAs(text, encoding) : encodeReusingBytes(body, encoding, text);
  }
  const bytes = Buffer.concat([original.subarray(0, markLength), edited]);
  const readBack = decode(bytes, encoding).text;
  return readBack === text || `\ufeff${readBack}` === text ? bytes : undefined;
}

/** Lines that survive the edit keep their bytes, and so do the words of the lines that changed. */
function encodeReusingBytes(body: Buffer, encoding: string, text: string): Buffer {
  const oldLines = new BytePool(body.toString("latin1").split(LINES), encoding);
  const lines = text.split(LINES);
  const reused = lines.map((line) => oldLines.take(line));
  const oldWords = new BytePool(
    oldLines.untaken().flatMap((line) => line.split(WORDS)),
    encoding,
  );
  const encodeWord = (word: string): string => oldWords.take(word) ?? encodeAs(word, encoding).toString("latin1");
  const encoded = lines.map((line, index) => reused[index] ?? line.split(WORDS).map(encodeWord).join(""));
  return Buffer.from(encoded.join(""), "latin1");
}

/** Pieces of a file, one character a byte, looked up by the text that they decode to. */
class BytePool {
  #byText = new Map<string, string[]>();

  constructor(pieces: string[], encoding: string) {
    for (const piece of pieces.toReversed()) {
      if (!/[\x80-\xff]/.test(piece)) continue;
      const text = decodeAs(Buffer.from(piece, "latin1"), encoding);
      remember(this.#byText, text, () => []).push(piece);
    }
  }

  take(text: string): string | undefined {
    return this.#byText.get(text)?.pop();
  }

  untaken(): string[] {
    return [...this.#byText.values()].flat();
  }
}

/** A character that the encoding lacks comes out wrong; `encodeEdit` finds that by reading back. */
function encodeAs(text: string, encoding: string): Buffer {
  if (encoding === "utf-8") return Buffer.from(text);
  if (encoding === "utf-16le") return Buffer.from(text, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(text, "utf16le").swap16();
  if (isBufferEncoding(encoding)) return Buffer.from(text, encoding);
  const bytesOf = (character: string): string => remember(codePages, encoding, codePage).get(character) ?? "?";
  return Buffer.from(text.replace(/[^ -~\t\r\n]/gu, bytesOf), "latin1");
}

const codePages = new Map<string, Map<string, string>>();

/** Node has no encoders for code pages. Inverting its decoder gives one that cannot disagree with it. */
function codePage(encoding: string): Map<string, string> {
  const table = new Map<string, string>();
  const learn = (...bytes: number[]): boolean => {
    const character = decodeAs(Buffer.from(bytes), encoding);
    const isValid = character.length === 1 && character !== "\ufffd";
    if (isValid && !table.has(character)) table.set(character, String.fromCharCode(...bytes));
    return isValid;
  };
  const leads = Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => !learn(byte));
  for (const lead of leads) for (let trail = 0x40; trail < 0xff; trail++) learn(lead, trail);
  return table;
}
