import { RowWriter } from '../row-bytes.js';
import type { Batch } from './batch.js';
import { count, type Totals } from './ledger.js';

const NO_VALUE = new Uint8Array(new ArrayBuffer(0));
/** About what LevelDB adds to each entry. */
const ENTRY_BYTES = 20;

/** New keys that have gone straight into LevelDB's batch, so that their values need not be kept. */
export interface Appended {
  readonly batch: Batch;
  /** Those that the batch's undo record must list. */
  readonly keys: string[];
  bytes: number;
}

const key = new RowWriter(4096);

/**
 * Adds new keys under one prefix. A first import spends most of its time in the store here, so keys and values stay
 * bytes: strings would have to be joined, and then encoded once for the checksum and again for LevelDB.
 */
export class Appender {
  /** `isListed` is false where the key space was empty before the write, so that undoing it simply clears the space. */
  constructor(
    private readonly appended: Appended,
    private readonly prefix: string,
    private readonly totals: Totals,
    private readonly isListed: boolean,
  ) {}

  /** The key is the prefix, `middle` and `end`. The value is what `value` holds, or else empty. */
  add(middle: string, end: string, value?: RowWriter): void {
    const { appended, prefix } = this;
    key.rewind(0);
    key.utf8(prefix);
    key.utf8(middle);
    key.utf8(end);
    count(this.totals, value ? value.crc(0, key.crc(0)) : key.crc(0), 1);
    appended.bytes += key.mark + (value ? value.mark : 0) + ENTRY_BYTES;
    appended.batch.put(key.take(), value ? value.take() : NO_VALUE);
    if (this.isListed) appended.keys.push(prefix + middle + end);
  }
}
