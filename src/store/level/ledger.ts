import { RowWriter } from '../row-bytes.js';
import type { Batch } from './batch.js';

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

const [keyBytes, valueBytes] = [new RowWriter(4096), new RowWriter()];

/** Encodes an entry for its checksum. If a batch is given, the same bytes are put into it. */
export function checksumOf(key: string, value: string, batch?: Batch): number {
  keyBytes.rewind(0);
  keyBytes.utf8(key);
  valueBytes.rewind(0);
  valueBytes.utf8(value);
  const crc = valueBytes.crc(0, keyBytes.crc(0));
  const keyRow = keyBytes.take();
  const valueRow = valueBytes.take();
  batch?.put(keyRow, valueRow);
  return crc;
}

export function addToTotals(spaces: Ledger['spaces'], key: string, value: string, sign: 1 | -1, batch?: Batch): void {
  count(totalsOf(spaces, key), checksumOf(key, value, batch), sign);
}
