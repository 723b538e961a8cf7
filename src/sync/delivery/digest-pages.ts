import { endianness } from 'node:os';
import type { DigestPage } from '../records/partner.js';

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

/** Gives the keys at places that increase, without making a string of any other. */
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

/** One bit for each place of a page: its record is no longer in the sender's snapshot. */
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
