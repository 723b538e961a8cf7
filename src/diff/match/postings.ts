/** Which half of a 64-bit entry is the high one depends on the machine. */
const HIGH = new Uint32Array(BigUint64Array.of(1n).buffer)[0] as 0 | 1;
const LOW = 1 - HIGH;

/**
 * Frees a large array's memory at the next minor collection. It would otherwise wait for a major one, and the arrays of
 * all phases of a match would add up. The array is empty afterwards.
 */
export function release({ buffer }: { readonly buffer: ArrayBufferLike }): void {
  if (buffer.byteLength > 2 ** 20) structuredClone(buffer, { transfer: [buffer as ArrayBuffer] });
}

/**
 * An inverted index from hashes to members, which are numbers. Each entry has a hash in its high 32 bits and a member in
 * the low ones, so that sorting the entries as numbers groups the members by hash, in their order.
 */
export class Postings {
  size = 0;
  private words: Uint32Array;

  /** Of the members that share a hash, only the first `most` are kept. */
  constructor(
    room: number,
    private readonly most = Infinity,
  ) {
    this.words = new Uint32Array(2 * Math.max(room, 16));
  }

  add(hash: number, member: number): void {
    if (2 * this.size === this.words.length) this.makeRoom();
    this.words[2 * this.size + HIGH] = hash;
    this.words[2 * this.size++ + LOW] = member;
  }

  private makeRoom(): void {
    this.sort();
    const old = this.words;
    if (2 * this.size < 0.6 * old.length) return;
    this.words = new Uint32Array(2 * Math.ceil(0.75 * old.length));
    this.words.set(old.subarray(0, 2 * this.size));
    release(old);
  }

  /** Call it after adding, and before any look-up. */
  sort(): this {
    const { words, size, most } = this;
    new BigUint64Array(words.buffer, 0, size).sort();
    let kept = 0;
    for (let i = 0; i < size; i++) {
      if (kept >= most && words[2 * (kept - most) + HIGH] === words[2 * i + HIGH]) continue;
      words[2 * kept] = words[2 * i] as number;
      words[2 * kept++ + 1] = words[2 * i + 1] as number;
    }
    this.size = kept;
    return this;
  }

  /** Negative beyond the last entry. */
  hashAt(place: number): number {
    return place < this.size ? (this.words[2 * place + HIGH] as number) : -1;
  }

  memberAt(place: number): number {
    return this.words[2 * place + LOW] as number;
  }

  /** The place of the first entry with this hash, if there is any. */
  placeOf(hash: number): number {
    const { words } = this;
    let low = 0;
    let high = this.size;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((words[2 * middle + HIGH] as number) < hash) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The members from this place on that have its hash. */
  runAt(place: number): number[] {
    const members: number[] = [];
    for (let i = place; this.hashAt(i) === this.hashAt(place); i++) members.push(this.memberAt(i));
    return members;
  }

  release(): void {
    release(this.words);
  }
}
