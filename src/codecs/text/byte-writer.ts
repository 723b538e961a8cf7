import { formatDecimal } from '../../model/number.js';

const FIRST_BYTES = 16 * 1024;
const [ZERO, MINUS, POINT] = [0x30, 0x2d, 0x2e];
/** The most that a number needs where it is written without a string: a sign, eight digits, a point and seven more. */
const NUMBER_BYTES = 17;

/** Up to eight characters of markup, as two words. Writing those is several times quicker than copying a string. */
export interface Token {
  readonly low: number;
  readonly high: number;
  readonly length: number;
}

export function token(markup: string): Token {
  const bytes = Buffer.alloc(8);
  if (bytes.write(markup, 'latin1') < markup.length) throw new RangeError(`${markup} is too long for a token`);
  return { low: bytes.readInt32LE(0), high: bytes.readInt32LE(4), length: markup.length };
}

/** Fills `count` bytes with the last digits of a whole number below 2^31. */
function writeDigits(bytes: Uint8Array, start: number, count: number, value: number): number {
  let rest = value;
  for (let at = start + count - 1; at >= start; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return start + count;
}

/** Writes a whole part, and a fraction of `decimals` digits without its last zeros. Returns the offset of the end. */
function writeDecimal(bytes: Uint8Array, start: number, whole: number, fraction: number, decimals: number): number {
  let count = 1;
  for (let power = 10; power <= whole; power = (power * 10) | 0) count++;
  let end = writeDigits(bytes, start, count, whole);
  if (fraction === 0) return end;
  bytes[end] = POINT;
  end = writeDigits(bytes, end + 1, decimals, fraction);
  while (bytes[end - 1] === ZERO) end--;
  return end;
}

/** Collects the bytes of a text file. Joining strings would leave many times the file's size as garbage. */
export class ByteWriter {
  length = 0;
  private bytes = Buffer.allocUnsafe(0);
  private words = new DataView(this.bytes.buffer, 0, 0);

  protected reserve(count: number): Buffer {
    if (this.length + count > this.bytes.length) this.grow(this.length + count);
    return this.bytes;
  }

  private grow(needed: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.ceil(1.5 * Math.max(FIRST_BYTES, needed)));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.words = new DataView(larger.buffer);
  }

  /** What has been written since the last call. */
  take(): Buffer {
    const chunk = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return chunk;
  }

  put({ low, high, length }: Token): this {
    this.reserve(8);
    this.words.setInt32(this.length, low, true);
    this.words.setInt32(this.length + 4, high, true);
    this.length += length;
    return this;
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
    // Most coordinates have three decimals, or seven in degrees, and need no string.
    const inThousandths = Math.floor(size * 1e3 + 0.5) / 1e3 === size;
    const scale = inThousandths ? 1e3 : 1e7;
    const steps = Math.floor(size * scale + 0.5);
    // With 15 digits at most, no other decimal of that length is the same double, so these are the shortest digits.
    if (!(size < 1e8 && (inThousandths || steps / scale === size))) return this.markup(formatDecimal(value));
    const bytes = this.reserve(NUMBER_BYTES);
    if (value < 0) bytes[this.length++] = MINUS;
    const whole = size | 0;
    this.length = writeDecimal(bytes, this.length, whole, (steps - whole * scale) | 0, inThousandths ? 3 : 7);
    return this;
  }
}
