import { LineCounter } from './syntax.js';

const WORD = 4;

/** Copies bytes with a line feed for each CR LF and each lone CR. Returns how many it wrote. */
function copyWithLineFeeds(from: Uint8Array, to: Uint8Array, start: number): number {
  let end = start;
  for (let at = 0; at < from.length; at++) {
    const byte = from[at] as number;
    if (byte !== 0x0d) to[end++] = byte;
    else if (at + 1 === from.length || from[at + 1] !== 0x0a) to[end++] = 0x0a;
  }
  return end - start;
}

/** The part of a file that is being cut: raw text with line feeds for every line ending. */
export class Window {
  text = '';
  /** The same at the same offsets, and then a NUL, at which any scan stops. They last until the next `add`. */
  bytes: Uint8Array = new Uint8Array(1);
  /** The same again, with room to read four at once from any offset up to the NUL. */
  words: DataView = new DataView(new ArrayBuffer(WORD));
  /** Everything before this offset has been dealt with. */
  at = 0;
  #lines = new LineCounter('', 1);
  /** The bytes of the text, then those that wait. */
  #buffer = Buffer.alloc(WORD);
  #waitingBytes = 0;
  #afterReturn = false;

  get unreadBytes(): number {
    return this.text.length - this.at + this.#waitingBytes;
  }

  /** Waiting until the new text outweighs an unfinished token keeps the rescanning of a huge one linear. */
  get worthAdvancing(): boolean {
    return this.#waitingBytes >= this.text.length - this.at;
  }

  lineAt(offset: number): number {
    return this.#lines.at(offset);
  }

  add(bytes: Buffer): void {
    const raw = this.#afterReturn && bytes[0] === 0x0a ? bytes.subarray(1) : bytes;
    this.#afterReturn = bytes.at(-1) === 0x0d;
    const end = this.text.length + this.#waitingBytes;
    if (end + raw.length + WORD > this.#buffer.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (end + raw.length) + WORD);
      this.#buffer.copy(larger, 0, 0, end);
      this.#buffer = larger;
    }
    const hasReturns = raw.includes(0x0d);
    if (!hasReturns) this.#buffer.set(raw, end);
    this.#waitingBytes += hasReturns ? copyWithLineFeeds(raw, this.#buffer, end) : raw.length;
  }

  advance(): void {
    const line = this.lineAt(this.at);
    const [buffer, length] = [this.#buffer, this.unreadBytes];
    buffer.copyWithin(0, this.at, this.at + length);
    buffer[length] = 0;
    this.bytes = new Uint8Array(buffer.buffer, 0, length + 1);
    this.words = new DataView(buffer.buffer, 0, length + WORD);
    this.text = buffer.toString('latin1', 0, length);
    this.at = 0;
    this.#lines = new LineCounter(this.text, line);
    this.#waitingBytes = 0;
  }
}
