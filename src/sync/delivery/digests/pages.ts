import { endianness } from 'node:os';
import type { DigestPage } from '../../records/partner.js';

export const PAGE = 2048;

/** Stored digests are little-endian. */
const ordered = (bytes: Buffer): Buffer => (endianness() === 'LE' ? bytes : bytes.swap64());

export function pageOf(keys: readonly string[], digests: BigUint64Array): DigestPage {
  const bytes = Buffer.from(digests.slice(0, keys.length).buffer);
  return { keys: `${keys.join('\0')}\0`, digests: ordered(bytes).toString('base64') };
}

export function digestsOf({ digests }: DigestPage): BigUint64Array {
  return new BigUint64Array(new Uint8Array(ordered(Buffer.from(digests, 'base64'))).buffer);
}

/**
 * Returns a function that gives the key at an index of the page. Call it with increasing indexes: it scans forward, to
 * avoid splitting the whole page into strings.
 */
export function keyReader({ keys }: DigestPage): (place: number) => string {
  let [next, at] = [0, 0];
  return (place) => {
    let start = at;
    for (; next <= place; next++) {
      start = at;
      for (let ends = 0; ends < 2 && at < keys.length; ) if (keys.charCodeAt(at++) === 0) ends++;
    }
    return keys.slice(start, at - 1);
  };
}

/** A bitmap of the entries of a page that are no longer valid, because the record has changed or left the snapshot. */
export class Gaps {
  private readonly bits: Buffer;

  constructor(stored: string | undefined) {
    this.bits = stored === undefined ? Buffer.alloc(PAGE / 8) : Buffer.from(stored, 'base64');
  }

  has(place: number): boolean {
    return ((this.bits[place >> 3] as number) & (1 << (place & 7))) !== 0;
  }

  add(place: number): void {
    (this.bits[place >> 3] as number) |= 1 << (place & 7);
  }

  toString(): string {
    return this.bits.toString('base64');
  }
}
