import { crc32 } from 'node:zlib';

/** The number of records in a key space, and the sum of their checksums. */
export type Totals = [count: number, sum: number];

/**
 * Counts and checksums of the whole store, written with each commit. LevelDB can lose records without reporting an
 * error, and these reveal that.
 */
export interface Ledger {
  head: number;
  size: number;
  /** How many batches were ever committed. Each leaves a numbered marker. */
  batches: number;
  /** The markers up to this one were found complete, and removed. */
  checked: number;
  spaces: Record<string, Totals>;
}

export function emptyLedger(): Ledger {
  return { head: 0, size: 0, batches: 0, checked: 0, spaces: {} };
}

export function totalsOf(spaces: Ledger['spaces'], key: string): Totals {
  const space = key.charAt(0);
  spaces[space] ??= [0, 0];
  return spaces[space];
}

/** Counts an entry in or out, given the CRC-32 of its key and value end to end. */
export function count(totals: Totals, crc: number, sign: 1 | -1): void {
  totals[0] += sign;
  totals[1] = (totals[1] + sign * crc) >>> 0;
}

export function addToTotals(spaces: Ledger['spaces'], key: string, value: string, sign: 1 | -1): void {
  // Both branches give the same checksum. A single call is quicker, but has to copy the value.
  count(totalsOf(spaces, key), value.length > 4096 ? crc32(value, crc32(key)) : crc32(key + value), sign);
}
