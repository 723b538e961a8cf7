import type { RowReader, RowWriter } from './row-bytes.js';

/*
 * The names of properties are most of some formats' rows, and a row mostly has those of the row before, in the same
 * order. So the last name at each position is remembered, both for writing and for reading.
 */
const POSITIONS = 256;
/** A shorter name is encoded as quickly as it is copied. */
const SHORTEST = 8;
const LONGEST = 80;
const SLOT_BYTES = 256;

const written: string[] = new Array(POSITIONS).fill('');
const writtenBytes = new DataView(new ArrayBuffer(POSITIONS * SLOT_BYTES));
const writtenLengths = new Uint8Array(POSITIONS);
const read: string[] = new Array(POSITIONS).fill('');

/** Like `row.value(name)`. */
export function writeName(row: RowWriter, name: string, position: number): void {
  const { length } = name;
  const isKept = position < POSITIONS && length >= SHORTEST && length <= LONGEST;
  const slot = position * SLOT_BYTES;
  if (isKept && written[position] === name) {
    row.copy(writtenBytes, slot, slot + (writtenLengths[position] as number));
    return;
  }
  const { mark } = row;
  row.value(name);
  if (!isKept || row.mark - mark >= SLOT_BYTES || !isTimeToLearn()) return;
  written[position] = interned(name);
  writtenLengths[position] = row.mark - mark;
  new Uint8Array(writtenBytes.buffer).set(row.bytesFrom(mark), slot);
}

/** Like `from.value()`, but a name that recurs is the same string, which need not be hashed again for each look-up. */
export function readName(from: RowReader, position: number): string {
  if (position >= POSITIONS) return from.value() as string;
  const last = read[position] as string;
  if (from.skipIf(last)) return last;
  const name = from.value() as string;
  if (name.length <= LONGEST && isTimeToLearn()) read[position] = interned(name);
  return name;
}

/** Remembering a name is slow, so it is done only now and then, in case rows of several kinds take turns. */
const isTimeToLearn = (): boolean => Math.random() < 1 / 32;

/** V8's one copy of a text. Unlike a slice, it does not keep a longer text in memory. */
const interned = (text: string): string => Object.keys({ [text]: 0 })[0] as string;
