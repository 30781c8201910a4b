// Rules out nearly every position of a text as the start of a secret, by a hash of the eight bytes there.
// The numbers are written out: a bundler turns a constant into a variable, which the hot loop would read at each step.

export const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** It has 18 bits. */
function hashOf(high: number, low: number): number {
  return Math.imul(Math.imul(high, 0x9e3779b1) ^ low, 0x85ebca6b) >>> 14;
}

export class StartFilter {
  readonly #ofEight = new Uint8Array(2 ** 18);
  /** Any eight bytes hold six that start at a multiple of three, so only every third position has to be looked up. */
  readonly #ofSix = new Uint8Array(2 ** 18);

  add(start: DataView): void {
    this.#ofEight[hashOf(start.getInt32(0), start.getInt32(4))] = 1;
    for (let at = 0; at < 3; at++) this.#ofSix[hashOf(start.getInt32(at), start.getUint16(at + 4))] = 1;
  }

  passes(text: DataView, at: number): boolean {
    return this.#ofEight[hashOf(text.getInt32(at), text.getInt32(at + 4))] === 1;
  }

  /** The hot loop: the first position from `from` on that passes, or -1. */
  next(text: DataView, from: number): number {
    const ofSix = this.#ofSix;
    const last = text.byteLength - 8;
    for (let at = from + 2; at <= last + 2; at += 3) {
      if (!ofSix[hashOf(text.getInt32(at), text.getUint16(at + 4))]) continue;
      for (let start = at - 2; start <= at && start <= last; start++) if (this.passes(text, start)) return start;
    }
    return -1;
  }
}
