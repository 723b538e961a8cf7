import { LineCounter } from './syntax.js';

const END = new Uint8Array(1);

/** The part of a file that is being cut: raw text with line feeds for every line ending. */
export class Window {
  text = '';
  /** The same at the same offsets, and then a NUL, at which any scan stops. */
  bytes: Uint8Array = END;
  /** Everything before this offset has been dealt with. */
  at = 0;
  #lines = new LineCounter('', 1);
  #waiting: Uint8Array[] = [];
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
    let raw = this.#afterReturn && bytes[0] === 0x0a ? bytes.subarray(1) : bytes;
    this.#afterReturn = bytes.at(-1) === 0x0d;
    if (raw.includes(0x0d)) raw = Buffer.from(raw.toString('latin1').replace(/\r\n?/g, '\n'), 'latin1');
    this.#waiting.push(raw);
    this.#waitingBytes += raw.length;
  }

  advance(): void {
    const line = this.lineAt(this.at);
    const bytes = Buffer.concat([this.bytes.subarray(this.at, -1), ...this.#waiting, END]);
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.text = bytes.toString('latin1', 0, bytes.length - 1);
    this.at = 0;
    this.#lines = new LineCounter(this.text, line);
    this.#waiting = [];
    this.#waitingBytes = 0;
  }
}
