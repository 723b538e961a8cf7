/**
 * Unpacks Deflate64, which Windows Explorer uses for large files and zlib does not read. It is Deflate (RFC 1951) with
 * three changes: the window has 64 KB, distance codes 30 and 31 are in use, and length code 285 has 16 extra bits.
 */

const WINDOW = 64 * 1024;
const CHUNK = 256 * 1024;
const LONGEST_MATCH = 65_538;
/** More than the header of a block can take. With so much input at hand, no step has to wait for more. */
const RESERVE = 1024;
const END_OF_BLOCK = 256;
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** For each symbol, how many extra bits it has, and the value to which they are added. */
function ranges(count: number, first: number, extraBits: (symbol: number) => number): [number, number][] {
  let base = first;
  return Array.from({ length: count }, (_, symbol) => {
    const range: [number, number] = [extraBits(symbol), base];
    base += 2 ** range[0];
    return range;
  });
}

const LENGTHS = [...ranges(28, 3, (symbol) => Math.max(0, (symbol >> 2) - 1)), [16, 3] as [number, number]];
const DISTANCES = ranges(32, 1, (symbol) => Math.max(0, (symbol >> 1) - 1));

/** A canonical Huffman code: how many codes each length has, and the symbols in the order of their codes. */
interface Code {
  readonly counts: readonly number[];
  readonly symbols: readonly number[];
}

function codeOf(lengths: readonly number[]): Code {
  const byLength = Array.from({ length: 16 }, (): number[] => []);
  for (const [symbol, length] of lengths.entries()) if (length > 0) byLength[length]?.push(symbol);
  return { counts: byLength.map((symbols) => symbols.length), symbols: byLength.flat() };
}

const FIXED: readonly [Code, Code] = [
  codeOf(Array.from({ length: 288 }, (_, symbol) => (symbol < 144 || symbol > 279 ? 8 : symbol < 256 ? 9 : 7))),
  codeOf(new Array(32).fill(5)),
];

const damaged = (): Error => new Error('its Deflate64 data is damaged');

class Bits {
  private bytes: Buffer = Buffer.alloc(0);
  private at = 0;
  private buffer = 0;
  private count = 0;
  private ended = false;

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  get isLow(): boolean {
    return !this.ended && this.bytes.length - this.at < RESERVE;
  }

  async refill(): Promise<void> {
    while (this.isLow) {
      const next = await this.chunks.next();
      if (next.done) this.ended = true;
      else [this.bytes, this.at] = [Buffer.concat([this.bytes.subarray(this.at), next.value]), 0];
    }
  }

  take(width: number): number {
    for (; this.count < width; this.count += 8) {
      if (this.at === this.bytes.length) throw damaged();
      this.buffer |= (this.bytes[this.at++] as number) << this.count;
    }
    const value = this.buffer & ((1 << width) - 1);
    this.buffer >>>= width;
    this.count -= width;
    return value;
  }

  skipToByte(): void {
    this.take(this.count);
  }

  symbol({ counts, symbols }: Code): number {
    for (let length = 1, offset = 0, start = 0; length < counts.length; length++) {
      offset = 2 * offset + this.take(1);
      const count = counts[length] as number;
      if (offset < count) return symbols[start + offset] as number;
      offset -= count;
      start += count;
    }
    throw damaged();
  }

  within(range: readonly [number, number] | undefined): number {
    if (!range) throw damaged();
    return this.take(range[0]) + range[1];
  }
}

function dynamicCodes(bits: Bits): readonly [Code, Code] {
  const [literals, distances, count] = [bits.take(5) + 257, bits.take(5) + 1, bits.take(4) + 4];
  const ofLengths = new Array<number>(CODE_LENGTH_ORDER.length).fill(0);
  for (const symbol of CODE_LENGTH_ORDER.slice(0, count)) ofLengths[symbol] = bits.take(3);
  const code = codeOf(ofLengths);
  const lengths: number[] = [];
  while (lengths.length < literals + distances) {
    const symbol = bits.symbol(code);
    const length = symbol < 16 ? symbol : symbol === 16 ? lengths.at(-1) : 0;
    if (length === undefined) throw damaged();
    const times = symbol < 16 ? 1 : bits.within(symbol === 16 ? [2, 3] : symbol === 17 ? [3, 3] : [7, 11]);
    for (let i = 0; i < times; i++) lengths.push(length);
  }
  return [codeOf(lengths.slice(0, literals)), codeOf(lengths.slice(literals))];
}

class Inflater {
  /** What has been handed on and may still be referred to, and then what is new. */
  private readonly output = Buffer.alloc(WINDOW + CHUNK + LONGEST_MATCH);
  private start = 0;
  private end = 0;
  private isLast = false;
  private storedBytes = 0;
  private codes: readonly [Code, Code] | undefined;

  constructor(private readonly bits: Bits) {}

  get isDone(): boolean {
    return this.isLast && !this.codes && this.storedBytes === 0;
  }

  /** Unpacks until a chunk is full or the input runs low. */
  next(): Buffer {
    const { bits, output } = this;
    while (!this.isDone && !bits.isLow && this.end - this.start < CHUNK) {
      if (this.codes) this.readSymbol(this.codes);
      else if (this.storedBytes === 0) this.startBlock();
      else {
        output[this.end++] = bits.take(8);
        this.storedBytes--;
      }
    }
    const chunk = Buffer.from(output.subarray(this.start, this.end));
    this.end = output.copy(output, 0, Math.max(0, this.end - WINDOW), this.end);
    this.start = this.end;
    return chunk;
  }

  private startBlock(): void {
    const { bits } = this;
    this.isLast = bits.take(1) === 1;
    const type = bits.take(2);
    if (type === 3) throw damaged();
    if (type > 0) this.codes = type === 1 ? FIXED : dynamicCodes(bits);
    else {
      bits.skipToByte();
      this.storedBytes = bits.take(16);
      if (this.storedBytes + bits.take(16) !== 0xffff) throw damaged();
    }
  }

  private readSymbol(codes: readonly [Code, Code]): void {
    const { bits, output } = this;
    const symbol = bits.symbol(codes[0]);
    if (symbol < END_OF_BLOCK) output[this.end++] = symbol;
    else if (symbol === END_OF_BLOCK) this.codes = undefined;
    else {
      const length = bits.within(LENGTHS[symbol - END_OF_BLOCK - 1]);
      const from = this.end - bits.within(DISTANCES[bits.symbol(codes[1])]);
      if (from < 0) throw damaged();
      // Byte by byte, since a match may overlap what it writes.
      for (let i = 0; i < length; i++) output[this.end++] = output[from + i] as number;
    }
  }
}

export async function* inflate64(packed: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const chunks = packed[Symbol.asyncIterator]();
  const bits = new Bits(chunks);
  try {
    for (const inflater = new Inflater(bits); !inflater.isDone; ) {
      await bits.refill();
      const chunk = inflater.next();
      if (chunk.length > 0) yield chunk;
    }
  } finally {
    await chunks.return?.();
  }
}
