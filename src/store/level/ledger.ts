import { crc32 } from 'node:zlib';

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
  /** For each key space, its number of records and the sum of their checksums. */
  spaces: Record<string, [count: number, sum: number]>;
}

export function emptyLedger(): Ledger {
  return { head: 0, size: 0, batches: 0, checked: 0, spaces: {} };
}

export function addToTotals(spaces: Ledger['spaces'], key: string, value: string | Uint8Array, sign: 1 | -1): void {
  const space = key.charAt(0);
  spaces[space] ??= [0, 0];
  const totals = spaces[space];
  totals[0] += sign;
  // Both branches give the same checksum. A single call is quicker, but has to copy the value.
  totals[1] =
    (totals[1] +
      sign * (typeof value !== 'string' || value.length > 4096 ? crc32(value, crc32(key)) : crc32(key + value))) >>>
    0;
}
