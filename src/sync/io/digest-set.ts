import { randomBytes } from 'node:crypto';
import type { Digest, RecordFilters } from '../../model/codec.js';

/** Makes a function that digests a record's bytes. `context` is everything else that their meaning depends on. */
export type Digester = (context: string) => (raw: Uint8Array) => Digest;

/** XXH64 is not a cryptographic hash, so a random salt (in hexadecimal) keeps a sender from crafting collisions. */
export async function digester(salt: string): Promise<Digester> {
  const { h64, h64Raw } = await (await import('xxhash-wasm')).default();
  return (context) => {
    const seed = h64(context, BigInt(`0x${salt}`));
    return (raw) => h64Raw(raw, seed);
  };
}

/** Record filters as plain data, which a reader in another thread can take. */
export interface DigestFilter {
  readonly salt: string;
  /** A record is skipped if it matches one of these. Absent: every record is read, and gets its digest. */
  readonly known?: SharedDigests;
  /** Every record is skipped, and its digest is added here while there is room. */
  readonly collection?: DigestCollection;
}

/** Shared between threads. The first `count[0]` digests are filled. */
export interface DigestCollection {
  readonly digests: BigUint64Array;
  readonly count: Int32Array;
}

/** The part that is never filled takes no memory. */
export const newCollection = (room: number): DigestCollection => ({
  digests: sharedDigests(room),
  count: new Int32Array(new SharedArrayBuffer(4)),
});

function collecting(digestsUnder: Digester, { digests, count }: DigestCollection): RecordFilters {
  return (context) => {
    const digestOf = digestsUnder(context);
    return (raw) => {
      if ((count[0] as number) < digests.length) digests[(count[0] as number)++] = digestOf(raw);
      return undefined;
    };
  };
}

export async function filtersOf({ salt, collection, known }: DigestFilter): Promise<RecordFilters> {
  const digestsUnder = await digester(salt);
  if (collection) return collecting(digestsUnder, collection);
  if (!known) return digestsUnder;
  const set = DigestSet.over(known);
  return (context) => {
    const digestOf = digestsUnder(context);
    return (raw) => {
      const digest = digestOf(raw);
      return set.match(digest) ? undefined : digest;
    };
  };
}

export const newSalt = (): string => randomBytes(8).toString('hex');

export const NO_DIGEST: Digest = 0n;

/** Beyond this many records, which take about 130 MB, every record is simply parsed. */
export const MOST_DIGESTS = 8_000_000;

const asked = new BigUint64Array(1);
const halves = new Int32Array(asked.buffer);

/** The memory of a sealed `DigestSet`. Only one thread at a time may use it. */
export interface SharedDigests {
  readonly size: number;
  readonly words: Int32Array;
  readonly slots: Int32Array;
  readonly matched: Uint8Array;
}

const sharedDigests = (count: number): BigUint64Array => new BigUint64Array(new SharedArrayBuffer(8 * count));

/** The digests of a file's records, by their index in the file, at 13 to 17 bytes each. Each can be matched once. */
export class DigestSet {
  size = 0;
  /** How many are matched and not released. */
  marked = 0;
  private digests: BigUint64Array;
  private words: Int32Array = new Int32Array(0);
  private matched: Uint8Array = new Uint8Array(0);
  /** A hash table with open addressing. An entry is a record's index plus one. */
  private slots: Int32Array = new Int32Array(0);
  /** Files tend to keep their order, so the place after the last match is tried first. */
  private expected = 0;

  constructor(room = 1024) {
    this.digests = sharedDigests(room);
  }

  /** A set over the memory of another, which sees its matches. Only `marked` is each one's own. */
  static over(shared: SharedDigests): DigestSet {
    return Object.assign(new DigestSet(0), shared);
  }

  get shared(): SharedDigests {
    const { size, words, slots, matched } = this;
    return { size, words, slots, matched };
  }

  private reserve(more: number): void {
    if (this.size + more <= this.digests.length) return;
    const larger = sharedDigests(2 * (this.size + more));
    larger.set(this.digests);
    this.digests = larger;
  }

  push(digest: Digest): void {
    this.reserve(1);
    this.digests[this.size++] = digest;
  }

  pushAll(digests: BigUint64Array): void {
    this.reserve(digests.length);
    this.digests.set(digests, this.size);
    this.size += digests.length;
  }

  /** Builds the hash table, after which nothing may be added. An entry of `NO_DIGEST` matches nothing. */
  seal(): void {
    this.words = new Int32Array(this.digests.buffer);
    this.slots = new Int32Array(new SharedArrayBuffer(4 * 2 ** Math.ceil(Math.log2(this.size * 1.3 + 2))));
    this.matched = new Uint8Array(new SharedArrayBuffer(this.size));
    const { words, slots, size } = this;
    for (let place = 0; place < size; place++) {
      const first = words[2 * place] as number;
      const second = words[2 * place + 1] as number;
      if (first === 0 && second === 0) continue;
      // Of identical records only the first is entered, since they would all collide.
      const slot = this.slotOf(first, second);
      if (slots[slot] === 0) slots[slot] = place + 1;
      else words.fill(0, 2 * place, 2 * place + 2);
    }
  }

  private isAt(place: number, first: number, second: number): boolean {
    return this.words[2 * place] === first && this.words[2 * place + 1] === second;
  }

  private slotOf(first: number, second: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = first & mask;
    while (slots[slot] !== 0 && !this.isAt((slots[slot] as number) - 1, first, second)) slot = (slot + 1) & mask;
    return slot;
  }

  /** Marks a digest as matched (1) or not (0). Returns false if the set lacks it, or it had that mark already. */
  private turn(digest: Digest, mark: 0 | 1): boolean {
    asked[0] = digest;
    const first = halves[0] as number;
    const second = halves[1] as number;
    const inOrder = this.expected < this.size && this.isAt(this.expected, first, second);
    const place = inOrder ? this.expected : (this.slots[this.slotOf(first, second)] as number) - 1;
    if (place < 0 || this.matched[place] === mark) return false;
    this.matched[place] = mark;
    this.marked += mark ? 1 : -1;
    this.expected = place + 1;
    return true;
  }

  /** Marks a digest as matched. Returns false if the set lacks it, or it was matched already. */
  match(digest: Digest): boolean {
    return this.turn(digest, 1);
  }

  /** Undoes `match`. Returns false if the digest was not matched. */
  release(digest: Digest): boolean {
    return this.turn(digest, 0);
  }

  isMatched(place: number): boolean {
    return this.matched[place] === 1;
  }
}
