import { sortByKey } from './radix-sort.js';
import { writeText } from './write-text.js';

const CHUNK_BITS = 20;
const CHUNK = 2 ** CHUNK_BITS;
const FIRST_CHUNK = 4096;
/**
 * An entry starts with the lengths of its key and its value, in a byte each. If either is too long for that, both
 * bytes are `LONG`, and the lengths follow in four bytes each.
 */
const [SHORT_HEAD, LONG_HEAD, LONG] = [2, 10, 255];
/** About what an entry will take in the slots. */
const SLOT_BYTES = 16;
/** A random seed, so that a file cannot be crafted with keys that all collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** A shared buffer with the UTF-8 of the key that is being looked up or set. */
let keyBuffer = Buffer.alloc(1024);
let keyLength = 0;

function encodeKey(key: string): void {
  if (keyBuffer.length < 3 * key.length) keyBuffer = Buffer.alloc(3 * key.length);
  keyLength = writeText(keyBuffer, 0, key);
}

function hashOfBytes(bytes: Buffer, start: number, length: number): number {
  let hash = SEED;
  for (let i = 0; i < length; i++) {
    hash = Math.imul(hash ^ (bytes[start + i] as number), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return hash;
}

export function hashOf(key: string): number {
  encodeKey(key);
  return hashOfBytes(keyBuffer, 0, keyLength);
}

/** Where an entry starts in its chunk. */
const offsetOf = (address: number): number => address & (CHUNK - 1);

const keyStart = (chunk: Buffer, at: number): number => at + (chunk[at] === LONG ? LONG_HEAD : SHORT_HEAD);

function keyLengthAt(chunk: Buffer, at: number): number {
  const length = chunk[at] as number;
  return length === LONG ? chunk.readUInt32LE(at + 2) : length;
}

function valueLengthAt(chunk: Buffer, at: number): number {
  const length = chunk[at + 1] as number;
  return length === LONG ? chunk.readUInt32LE(at + 6) : length;
}

const valueStart = (chunk: Buffer, at: number): number => keyStart(chunk, at) + keyLengthAt(chunk, at);

/**
 * A map of strings, stored as UTF-8 outside the heap. It takes less memory than a `Map`, and needs no garbage
 * collection.
 */
export class ByteMap {
  size = 0;
  /** All that it takes in memory. */
  bytes = 0;
  private readonly chunks: Buffer[] = [];
  private used = 0;
  /** Open addressing. A slot is a hash, then the address of an entry plus one. */
  private slots = new Int32Array(32);
  /**
   * True while the keys have arrived in increasing order (by length, then by bytes), as the IDs in most files do. There
   * can be no duplicate then, so the hash table is not built until the first look-up.
   */
  private ascending = true;
  private last = 0;
  /** Where the entries of each chunk but the last end. */
  private readonly ends: number[] = [];

  private chunkAt(address: number): Buffer {
    return this.chunks[address >>> CHUNK_BITS] as Buffer;
  }

  private hasKeyAt(address: number): boolean {
    const chunk = this.chunkAt(address);
    const at = offsetOf(address);
    if (keyLengthAt(chunk, at) !== keyLength) return false;
    const start = keyStart(chunk, at);
    for (let i = 0; i < keyLength; i++) if (chunk[start + i] !== keyBuffer[i]) return false;
    return true;
  }

  private keyIsGreatest(): boolean {
    if (this.size === 0) return true;
    const chunk = this.chunkAt(this.last);
    const at = offsetOf(this.last);
    const start = keyStart(chunk, at);
    let difference = keyLength - keyLengthAt(chunk, at);
    for (let i = 0; difference === 0 && i < keyLength; i++)
      difference = (keyBuffer[i] as number) - (chunk[start + i] as number);
    return difference > 0;
  }

  /** Enters a key that is not there yet. */
  private enter(hash: number, address: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = hash;
    slots[slot + 1] = address + 1;
  }

  private fillSlots(): void {
    this.ascending = false;
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(3 * this.size + 32)));
    this.bytes += this.slots.byteLength - SLOT_BYTES * this.size;
    this.eachEntry((chunk, at, address) =>
      this.enter(hashOfBytes(chunk, keyStart(chunk, at), keyLengthAt(chunk, at)), address),
    );
  }

  private eachEntry(visit: (chunk: Buffer, at: number, address: number) => void): void {
    for (const [i, chunk] of this.chunks.entries()) {
      for (let at = 0; at < (this.ends[i] ?? this.used); at = valueStart(chunk, at) + valueLengthAt(chunk, at))
        visit(chunk, at, i * CHUNK + at);
    }
  }

  private slotOf(hash: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== 0 && !(slots[slot] === hash && this.hasKeyAt((slots[slot + 1] as number) - 1)))
      slot = (slot + 2) & mask;
    return slot;
  }

  private valueAt(address: number): string {
    const chunk = this.chunkAt(address);
    const at = offsetOf(address);
    const start = valueStart(chunk, at);
    const length = valueLengthAt(chunk, at);
    return length === 0 ? '' : chunk.toString('utf8', start, start + length);
  }

  get(key: string): string | undefined {
    if (this.size === 0) return undefined;
    if (this.ascending) this.fillSlots();
    const found = this.slots[this.slotOf(hashOf(key)) + 1] as number;
    return found === 0 ? undefined : this.valueAt(found - 1);
  }

  /** Stores the key in `keyBuffer` with a value, and returns the entry's address. */
  private append(value: string): number {
    const room = LONG_HEAD + keyLength + (value.length > 10_000 ? Buffer.byteLength(value) : 3 * value.length);
    let chunk = this.chunks[this.chunks.length - 1];
    if (!chunk || this.used + room > Math.min(chunk.length, CHUNK)) {
      if (chunk) this.ends.push(this.used);
      chunk = Buffer.allocUnsafeSlow(Math.max(room, chunk ? Math.min(CHUNK, 4 * chunk.length) : FIRST_CHUNK));
      if (this.chunks.push(chunk) * CHUNK >= 2 ** 31) throw new RangeError('a scratch table has outgrown its memory');
      this.bytes += chunk.length;
      this.used = 0;
    }
    const at = this.used;
    const isShort = keyLength < LONG && 3 * value.length < LONG;
    const start = at + (isShort ? SHORT_HEAD : LONG_HEAD);
    for (let i = 0; i < keyLength; i++) chunk[start + i] = keyBuffer[i] as number;
    const length = writeText(chunk, start + keyLength, value);
    chunk[at] = isShort ? keyLength : LONG;
    chunk[at + 1] = isShort ? length : LONG;
    if (!isShort) {
      chunk.writeUInt32LE(keyLength, at + 2);
      chunk.writeUInt32LE(length, at + 6);
    }
    this.used = start + keyLength + length;
    return (this.chunks.length - 1) * CHUNK + at;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array((old.length < 2 ** 19 ? 4 : 2) * old.length);
    for (let from = 0; from < old.length; from += 2)
      if (old[from + 1] !== 0) this.enter(old[from] as number, (old[from + 1] as number) - 1);
    this.bytes += this.slots.byteLength - old.byteLength;
  }

  /** With `keep`, an existing value is returned and not replaced. */
  set(key: string, value: string, keep = false): string | undefined {
    encodeKey(key);
    if (this.ascending && this.keyIsGreatest()) {
      this.last = this.append(value);
      this.size++;
      this.bytes += SLOT_BYTES;
      return undefined;
    }
    if (this.ascending) this.fillSlots();
    const hash = hashOfBytes(keyBuffer, 0, keyLength);
    const slot = this.slotOf(hash);
    const { slots } = this;
    const found = slots[slot + 1] as number;
    if (found !== 0 && keep) return this.valueAt(found - 1);
    slots[slot] = hash;
    slots[slot + 1] = this.append(value) + 1;
    if (found === 0 && 3 * ++this.size > slots.length) this.grow();
    return undefined;
  }

  /** The byte of an entry's key at an index, or -1 beyond its end. */
  private readonly keyByte = (address: number, index: number): number => {
    const chunk = this.chunkAt(address);
    const at = offsetOf(address);
    return index < keyLengthAt(chunk, at) ? (chunk[keyStart(chunk, at) + index] as number) : -1;
  };

  /** In the order in which they were set, which is often nearly that of their keys. */
  private addresses(): Int32Array {
    const addresses = new Int32Array(this.size);
    let count = 0;
    if (this.ascending) {
      this.eachEntry((_, __, address) => {
        addresses[count++] = address;
      });
      return addresses;
    }
    const { slots } = this;
    for (let slot = 1; slot < slots.length; slot += 2)
      if (slots[slot] !== 0) addresses[count++] = (slots[slot] as number) - 1;
    return addresses.sort();
  }

  /** In the order of the keys' bytes. */
  *batches(length: number): Iterable<[key: string, value: string][]> {
    const addresses = this.addresses();
    sortByKey(addresses, this.keyByte);
    for (let from = 0; from < addresses.length; from += length) {
      const pairs: [string, string][] = [];
      for (const address of addresses.subarray(from, from + length)) {
        const chunk = this.chunkAt(address);
        const at = offsetOf(address);
        pairs.push([chunk.toString('utf8', keyStart(chunk, at), valueStart(chunk, at)), this.valueAt(address)]);
      }
      yield pairs;
    }
  }
}
