/** V8 copies a slice that is shorter than this. A longer one would keep the whole text alive. */
const COPIED_LENGTH = 13;
const MOST_BYTES = 8 * 1024 * 1024;

/**
 * Cuts many cells out of one buffer, as raw texts with one byte in each character. Slicing a string is several times
 * faster than a call of `Buffer.toString`, so short cells are sliced from one text of the whole buffer.
 */
export class RawText {
  private whole: string | undefined;

  constructor(readonly bytes: Buffer) {}

  slice(start: number, end: number): string {
    if (end - start >= COPIED_LENGTH || this.bytes.length > MOST_BYTES)
      return this.bytes.toString('latin1', start, end);
    this.whole ??= this.bytes.toString('latin1');
    return this.whole.slice(start, end);
  }

  /** The same bytes without a copy. It is cheaper to make than a `subarray`. */
  view(start: number, end: number): Uint8Array {
    return new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + start, end - start);
  }
}
