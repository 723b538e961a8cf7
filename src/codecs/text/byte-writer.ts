import { formatDecimal } from '../../model/number.js';

const FIRST_BYTES = 16 * 1024;
const ZERO = 0x30;
/** Seven decimals hold the usual coordinates, in metres and in degrees. */
const SCALE = 1e7;

/** Collects the bytes of a text file. Joining strings would leave many times the file's size as garbage. */
export class ByteWriter {
  length = 0;
  private bytes = Buffer.allocUnsafe(0);

  protected reserve(count: number): Buffer {
    if (this.length + count > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.ceil(1.5 * Math.max(FIRST_BYTES, this.length + count)));
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    return this.bytes;
  }

  /** What has been written since the last call. */
  take(): Buffer {
    const chunk = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return chunk;
  }

  /** Takes raw text, which has one byte in each character. */
  markup(raw: string): this {
    const bytes = this.reserve(raw.length);
    const at = this.length;
    for (let i = 0; i < raw.length; i++) bytes[at + i] = raw.charCodeAt(i);
    this.length = at + raw.length;
    return this;
  }

  utf8(text: string): this {
    const bytes = this.reserve(3 * text.length);
    this.length += bytes.write(text, this.length);
    return this;
  }

  /** Takes a finite number, and spells it as `formatDecimal` does. */
  decimal(value: number): this {
    const size = Math.abs(value);
    const scaled = Math.floor(size * SCALE + 0.5);
    // With 15 digits at most, no other decimal of that length is the same double, so these are the shortest digits.
    if (!(scaled < 1e15 && scaled / SCALE === size)) return this.markup(formatDecimal(value));
    const bytes = this.reserve(17);
    let at = this.length;
    let whole = size | 0;
    let fraction = (scaled - whole * SCALE) | 0;
    if (value < 0) bytes[at++] = 0x2d;
    for (let power = 10; power <= whole; power *= 10) at++;
    let digit = at++;
    do {
      const tens = (whole / 10) | 0;
      bytes[digit--] = ZERO + whole - 10 * tens;
      whole = tens;
    } while (whole > 0);
    if (fraction > 0) bytes[at++] = 0x2e;
    while (fraction > 0) {
      const first = (fraction / (SCALE / 10)) | 0;
      bytes[at++] = ZERO + first;
      fraction = (fraction - first * (SCALE / 10)) * 10;
    }
    this.length = at;
    return this;
  }
}
