/** Reads a stream in pieces of given lengths. */
export class ByteReader {
  private bytes: Buffer = Buffer.alloc(0);
  private at = 0;
  private readonly chunks: AsyncIterator<Buffer>;
  /** How many bytes have been taken or skipped. */
  position = 0;

  constructor(chunks: AsyncIterable<Buffer>) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  /** Fewer bytes than asked for mean that the stream has ended. */
  async take(length: number): Promise<Buffer> {
    if (this.bytes.length - this.at < length) await this.fill(length);
    const piece = this.bytes.subarray(this.at, this.at + length);
    this.at += piece.length;
    this.position += piece.length;
    return piece;
  }

  /** Skips to a position and takes bytes there, if they are already in memory. Otherwise it does nothing. */
  takeLoaded(position: number, length: number): Buffer | undefined {
    const start = this.at + position - this.position;
    if (start < this.at || start + length > this.bytes.length) return undefined;
    this.at = start + length;
    this.position = position + length;
    return this.bytes.subarray(start, this.at);
  }

  async skipTo(position: number): Promise<void> {
    while (this.position < position && (await this.take(Math.min(position - this.position, 65_536))).length > 0);
  }

  /** Reads on to the end, because only then is the checksum of a zip's member checked. */
  finish(): Promise<void> {
    return this.skipTo(Infinity);
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private async fill(length: number): Promise<void> {
    const pieces = [this.bytes.subarray(this.at)];
    for (let size = this.bytes.length - this.at; size < length; ) {
      const next = await this.chunks.next();
      if (next.done) break;
      pieces.push(next.value);
      size += next.value.length;
    }
    [this.bytes, this.at] = [Buffer.concat(pieces), 0];
  }
}
