import { writeText } from './write-text.js';

const CHUNK_BITS = 20;
const CHUNK = 2 ** CHUNK_BITS;
const FIRST_CHUNK = 4096;
/** An entry starts with the lengths of its key and its value. */
const HEAD = 8;
/** Keeps a file from choosing keys that all fall on one slot. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** The UTF-8 of the key last hashed. */
let asked = Buffer.alloc(1024);
let askedLength = 0;

export function hashOf(key: string): number {
  if (asked.length < 3 * key.length) asked = Buffer.alloc(3 * key.length);
  const bytes = asked;
  const length = writeText(bytes, 0, key);
  askedLength = length;
  let hash = SEED;
  for (let i = 0; i < length; i++) {
    hash = Math.imul(hash ^ (bytes[i] as number), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Texts by text, held as UTF-8 outside the heap: less room than a Map, and no work for the collector. */
export class ByteMap {
  size = 0;
  /** All that it takes in memory. */
  bytes = 0;
  private readonly chunks: Buffer[] = [];
  private used = 0;
  /** Open addressing. A slot is a hash, then the address of an entry plus one. */
  private slots = new Int32Array(32);

  private chunkAt(address: number): Buffer {
    return this.chunks[address >>> CHUNK_BITS] as Buffer;
  }

  private isAsked(address: number): boolean {
    const chunk = this.chunkAt(address);
    const at = address % CHUNK;
    if (chunk.readUInt32LE(at) !== askedLength) return false;
    for (let i = 0; i < askedLength; i++) if (chunk[at + HEAD + i] !== asked[i]) return false;
    return true;
  }

  private slotOf(hash: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== 0 && !(slots[slot] === hash && this.isAsked((slots[slot + 1] as number) - 1)))
      slot = (slot + 2) & mask;
    return slot;
  }

  private valueAt(address: number): string {
    const chunk = this.chunkAt(address);
    const at = address % CHUNK;
    const start = at + HEAD + chunk.readUInt32LE(at);
    const length = chunk.readUInt32LE(at + 4);
    return length === 0 ? '' : chunk.toString('utf8', start, start + length);
  }

  get(key: string): string | undefined {
    const found = this.size > 0 ? (this.slots[this.slotOf(hashOf(key)) + 1] as number) : 0;
    return found === 0 ? undefined : this.valueAt(found - 1);
  }

  /** Stores the key last hashed, with a value. */
  private append(value: string): number {
    const room = HEAD + askedLength + (value.length > 10_000 ? Buffer.byteLength(value) : 3 * value.length);
    let chunk = this.chunks[this.chunks.length - 1];
    if (!chunk || this.used + room > Math.min(chunk.length, CHUNK)) {
      chunk = Buffer.allocUnsafeSlow(Math.max(room, chunk ? Math.min(CHUNK, 4 * chunk.length) : FIRST_CHUNK));
      if (this.chunks.push(chunk) * CHUNK >= 2 ** 31) throw new RangeError('a scratch table has outgrown its memory');
      this.bytes += chunk.length;
      this.used = 0;
    }
    const at = this.used;
    for (let i = 0; i < askedLength; i++) chunk[at + HEAD + i] = asked[i] as number;
    const length = writeText(chunk, at + HEAD + askedLength, value);
    chunk.writeUInt32LE(askedLength, at);
    chunk.writeUInt32LE(length, at + 4);
    this.used += HEAD + askedLength + length;
    return (this.chunks.length - 1) * CHUNK + at;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array((old.length < 2 ** 19 ? 4 : 2) * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = ((old[from] as number) << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from] as number;
      slots[slot + 1] = old[from + 1] as number;
    }
    this.slots = slots;
    this.bytes += slots.byteLength - old.byteLength;
  }

  /** `keep`: a value that is there stays, and is returned. */
  set(key: string, value: string, keep = false): string | undefined {
    const hash = hashOf(key);
    const slot = this.slotOf(hash);
    const { slots } = this;
    const found = slots[slot + 1] as number;
    if (found !== 0 && keep) return this.valueAt(found - 1);
    slots[slot] = hash;
    slots[slot + 1] = this.append(value) + 1;
    if (found === 0 && 3 * ++this.size > slots.length) this.grow();
    return undefined;
  }

  private readonly byKey = (a: number, b: number): number => {
    const [one, other] = [this.chunkAt(a), this.chunkAt(b)];
    const [i, j] = [a % CHUNK, b % CHUNK];
    const [length, otherLength] = [one.readUInt32LE(i), other.readUInt32LE(j)];
    for (let n = 0; n < length && n < otherLength; n++) {
      const difference = (one[i + HEAD + n] as number) - (other[j + HEAD + n] as number);
      if (difference !== 0) return difference;
    }
    return length - otherLength;
  };

  /** In the order of the keys' bytes. */
  *batches(length: number): Iterable<[key: string, value: string][]> {
    const { slots } = this;
    const addresses = new Int32Array(this.size);
    for (let slot = 1, n = 0; slot < slots.length; slot += 2)
      if (slots[slot] !== 0) addresses[n++] = (slots[slot] as number) - 1;
    // Keys often come nearly in order, which the second sort is quick to finish.
    addresses.sort().sort(this.byKey);
    for (let from = 0; from < addresses.length; from += length) {
      yield Array.from(addresses.subarray(from, from + length), (address) => {
        const [chunk, at] = [this.chunkAt(address), address % CHUNK];
        return [chunk.toString('utf8', at + HEAD, at + HEAD + chunk.readUInt32LE(at)), this.valueAt(address)];
      });
    }
  }
}
