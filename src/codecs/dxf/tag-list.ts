import { type Charset, detach } from '../text/charset.js';
import { plainDecimal } from '../text/plain-decimal.js';

/** For each tag: its code, where its value starts and ends, and whether that has a byte beyond ASCII. */
const CELLS = 4;

/**
 * The tags of one piece of a file, as offsets into its text. A drawing has millions of tags, and most values are never
 * needed as strings. The list is filled anew for each piece.
 */
export class TagList {
  length = 0;
  private text = '';
  private cells = new Int32Array(1024 * CELLS);

  constructor(private readonly charset: Charset) {}

  /** @param text One byte in each character. */
  reset(text: string): void {
    this.text = text;
    this.length = 0;
  }

  add(code: number, start: number, end: number, isAscii: boolean): void {
    const at = CELLS * this.length++;
    if (at === this.cells.length) {
      const larger = new Int32Array(2 * at);
      larger.set(this.cells);
      this.cells = larger;
    }
    const { cells } = this;
    cells[at] = code;
    cells[at + 1] = start;
    cells[at + 2] = end;
    cells[at + 3] = isAscii ? 0 : 1;
  }

  codeAt(index: number): number {
    return this.cells[CELLS * index] as number;
  }

  /** The code of a value's first character. */
  firstOf(index: number): number {
    return this.text.charCodeAt(this.cells[CELLS * index + 1] as number);
  }

  rawAt(index: number): string {
    return this.text.slice(this.cells[CELLS * index + 1], this.cells[CELLS * index + 2]);
  }

  textAt(index: number): string {
    const raw = this.rawAt(index);
    return detach(this.cells[CELLS * index + 3] ? this.charset.decode(raw) : raw);
  }

  /** NaN unless the value is a number in its plainest spelling. */
  plainNumberAt(index: number): number {
    return plainDecimal(this.text, this.cells[CELLS * index + 1] as number, this.cells[CELLS * index + 2] as number);
  }
}
