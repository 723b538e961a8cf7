/** A file that takes a spool's bytes once they have outgrown its memory. */
export interface SpoolFile {
  append(bytes: Uint8Array): void;
  /** Fills `into` with the bytes from this position on. */
  read(into: Uint8Array, position: number): void;
}

export interface Overflow {
  /** How many bytes may stay in memory. */
  readonly memoryBytes: number;
  readonly file: SpoolFile;
}

/** Each record starts with its length. */
const HEAD = 4;
/** Only every fourth record's position is noted. The others are found by stepping over the lengths. */
const STRIDE = 4;
const TAIL_BYTES = 256 * 1024;
/** How far to read ahead at most. */
const READ_BYTES = 64 * 1024;

/** A run of a spool's bytes in memory. */
class Window {
  /** The position in the spool of the first byte, and of the one after the last. */
  start = 0;
  end = 0;
  readonly bytes: Buffer;
  readonly view: DataView;

  constructor(size: number) {
    this.bytes = Buffer.allocUnsafeSlow(size);
    this.view = new DataView(this.bytes.buffer);
  }
}

/** Where a record lies. It is valid only until the spool is used again. */
export interface Slice {
  bytes: Buffer;
  view: DataView;
  at: number;
  length: number;
}

/**
 * An append-only list of records, which are read by their number. With an `Overflow` it moves to a file as it grows, and
 * then takes two bytes of memory for each record. Where the keys can be numbers, this is several times quicker than a
 * scratch table, which has to hash and sort.
 */
export class Spool {
  size = 0;
  private readonly positions: number[] = [];
  /** The latest bytes, which are not in the file. */
  private tail = new Window(1024);
  /** The bytes that were last read from the file. */
  private cached = new Window(0);
  /** The record after the last one that was read, and its position. */
  private next = 0;
  private nextPosition = 0;
  private readonly slice: Slice = { bytes: this.tail.bytes, view: this.tail.view, at: 0, length: 0 };

  constructor(private readonly overflow?: Overflow) {}

  private makeRoom(length: number): void {
    const { tail, overflow } = this;
    const used = tail.end - tail.start;
    if (used + length <= tail.bytes.length) return;
    if (overflow && (tail.start > 0 || used + length > overflow.memoryBytes)) {
      overflow.file.append(tail.bytes.subarray(0, used));
      const size = Math.max(length, Math.min(TAIL_BYTES, overflow.memoryBytes));
      if (size !== tail.bytes.length) this.tail = new Window(size);
      this.tail.start = this.tail.end = tail.end;
      return;
    }
    // Pages that are never written take no memory, so a spool with a limit can go there in few steps.
    this.tail = new Window(overflow ? Math.min(64 * (used + length), overflow.memoryBytes) : 2 * (used + length));
    this.tail.end = tail.bytes.copy(this.tail.bytes, 0, 0, used);
  }

  private sliceOf({ bytes, view, start }: Window, position: number, length: number): Slice {
    const { slice } = this;
    slice.bytes = bytes;
    slice.view = view;
    slice.at = position - start;
    slice.length = length;
    return slice;
  }

  /** Gives room for a record of up to this length. Write the record there, and then call `commit`. */
  reserve(length: number): Slice {
    this.makeRoom(HEAD + length);
    return this.sliceOf(this.tail, this.tail.end + HEAD, length);
  }

  /** Returns the record's number. */
  commit(length: number): number {
    const { tail } = this;
    if (this.size % STRIDE === 0) this.positions.push(tail.end);
    tail.view.setUint32(tail.end - tail.start, length, true);
    tail.end += HEAD + length;
    return this.size++;
  }

  add(record: Uint8Array): number {
    const { bytes, at } = this.reserve(record.length);
    bytes.set(record, at);
    return this.commit(record.length);
  }

  /** A window that has these bytes. It reads ahead by at least `least` if it has to go to the file. */
  private windowOver(position: number, length: number, least: number): Window {
    if (position >= this.tail.start) return this.tail;
    if (position >= this.cached.start && position + length <= this.cached.end) return this.cached;
    const wanted = Math.min(Math.max(length, least), this.tail.start - position);
    if (wanted > this.cached.bytes.length) this.cached = new Window(Math.max(wanted, READ_BYTES));
    const { cached } = this;
    this.overflow?.file.read(cached.bytes.subarray(0, wanted), position);
    cached.start = position;
    cached.end = position + wanted;
    return cached;
  }

  private lengthAt(position: number, least: number): number {
    const { view, start } = this.windowOver(position, HEAD, least);
    return view.getUint32(position - start, true);
  }

  get(number: number): Slice {
    const isInOrder = number === this.next;
    const stride = Math.floor(number / STRIDE);
    let position = isInOrder ? this.nextPosition : (this.positions[stride] as number);
    // Out of order, one read takes just the records of this stride.
    const least = isInOrder ? READ_BYTES : Math.min(READ_BYTES, (this.positions[stride + 1] ?? Infinity) - position);
    for (let before = isInOrder ? 0 : number % STRIDE; before > 0; before--)
      position += HEAD + this.lengthAt(position, least);
    const length = this.lengthAt(position, least);
    this.next = number + 1;
    this.nextPosition = position + HEAD + length;
    return this.sliceOf(this.windowOver(position, HEAD + length, least), position + HEAD, length);
  }

  /** A record that is UTF-8. */
  text(number: number): string {
    const { bytes, at, length } = this.get(number);
    return bytes.toString('utf8', at, at + length);
  }
}
