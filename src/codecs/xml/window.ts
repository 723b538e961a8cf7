import { LineCounter } from './syntax.js';

/** The part of a file that is being cut: raw text with line feeds for every line ending. */
export class Window {
  text = '';
  /** Everything before this offset has been dealt with. */
  at = 0;
  #lines = new LineCounter('', 1);
  #waiting: string[] = [];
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
    let raw = bytes.toString('latin1', this.#afterReturn && bytes[0] === 0x0a ? 1 : 0);
    this.#afterReturn = raw.endsWith('\r');
    if (raw.includes('\r')) raw = raw.replace(/\r\n?/g, '\n');
    this.#waiting.push(raw);
    this.#waitingBytes += raw.length;
  }

  advance(): void {
    const line = this.lineAt(this.at);
    this.text = [this.text.slice(this.at), ...this.#waiting].join('');
    this.at = 0;
    this.#lines = new LineCounter(this.text, line);
    this.#waiting = [];
    this.#waitingBytes = 0;
  }
}
