import { crc32 } from 'node:zlib';
import { ISO, isoBytes } from './alphabet.js';
import type { Block, SwingText } from './lines.js';

export type Level = 'file' | 'section' | 'record';

const LEVELS: readonly Level[] = ['file', 'section', 'record'];

/** The running checksums of §60 over one byte form of a file. Bytes are summed in long runs, not line by line. */
class Form {
  private readonly open: Partial<Record<Level, { sum: number; from: number }>> = {};
  private bytes: Buffer = Buffer.alloc(0);
  private lengthOf: (index: number) => number = () => 0;
  private index = 0;
  private offset = 0;

  /** `bytes` are the lines without their ends, and `lengthOf` says how many of them each line has. */
  load(bytes: Buffer, lengthOf: (index: number) => number): void {
    for (const level of LEVELS) {
      const run = this.open[level];
      if (run) this.open[level] = { sum: this.extend(run, this.bytes.length), from: 0 };
    }
    this.bytes = bytes;
    this.lengthOf = lengthOf;
    this.index = 0;
    this.offset = 0;
  }

  begin(level: Level, index: number, column: number): void {
    this.open[level] = { sum: 0, from: this.offsetOf(index) + column };
  }

  end(level: Level, index: number, column: number): number | undefined {
    const run = this.open[level];
    this.open[level] = undefined;
    return run && this.extend(run, this.offsetOf(index) + column);
  }

  private extend({ sum, from }: { sum: number; from: number }, to: number): number {
    const { buffer, byteOffset } = this.bytes;
    // Given an empty buffer, zlib may answer with its starting value.
    return to > from ? crc32(new Uint8Array(buffer, byteOffset + from, to - from), sum) : sum;
  }

  private offsetOf(index: number): number {
    while (this.index < index) this.offset += this.lengthOf(this.index++);
    return this.offset;
  }
}

/** Changes the bytes in place. */
function withoutLineEnds(bytes: Buffer): Buffer {
  const end = bytes.length;
  let length = 0;
  for (let at = 0; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte > 0x0d || (byte !== 0x0d && byte !== 0x0a)) bytes[length++] = byte;
  }
  return bytes.subarray(0, length);
}

/**
 * A file in another encoding was either saved again after its checksums were made, or summed as it is by software
 * that ignores §32. So both forms are summed, and either may fit.
 */
export class Checksums {
  private readonly own = new Form();
  private readonly iso: Form | undefined;

  constructor({ charset }: SwingText) {
    this.iso = charset === ISO ? undefined : new Form();
  }

  load(block: Block): void {
    this.own.load(withoutLineEnds(block.bytes), (index) => block.lengthOf(index));
    if (!this.iso) return;
    const lines = block.texts();
    this.iso.load(isoBytes(lines.join('')), (index) => (lines[index] as string).length);
  }

  /** `index` counts lines in the block, and only grows. */
  begin(level: Level, index: number, column: number): void {
    this.own.begin(level, index, column);
    this.iso?.begin(level, index, column);
  }

  /** Ends a run with the comma of `line`, and tells whether the checksum after that comma is true. */
  fits(level: Level, index: number, line: string): boolean {
    const column = line.indexOf(',') + 1;
    const stated = Number(/^[ \t]*(\d+)[ \t]*(?:;|$)/.exec(line.slice(column))?.[1]);
    return this.own.end(level, index, column) === stated || this.iso?.end(level, index, column) === stated;
  }
}

/** Turns lines into bytes, and ends records, sections and the file with their checksums. */
export class Sealer {
  private readonly sums = { file: 0, section: 0 };
  private unsummed = '';
  private pending = '';

  get size(): number {
    return this.pending.length;
  }

  line(text: string): void {
    this.unsummed += text;
    this.pending += `${text}\r\n`;
  }

  section(tag: string): void {
    this.sum();
    this.sums.section = 0;
    this.line(`${tag};`);
  }

  /** Takes the lines of a record without its end. */
  record(lines: readonly string[], comment = ''): void {
    const body = lines.join('');
    this.unsummed += body;
    this.pending += `${lines.join('\r\n')}\r\n`;
    this.line(`XC,${crc32(isoBytes(`${body}XC,`))};${comment}`);
  }

  end(level: 'file' | 'section', tag: string): void {
    this.unsummed += `${tag},`;
    this.sum();
    const tail = `${this.sums[level]};`;
    this.unsummed = tail;
    this.pending += `${tag},${tail}\r\n`;
  }

  take(): Buffer {
    this.sum();
    const bytes = isoBytes(this.pending);
    this.pending = '';
    return bytes;
  }

  private sum(): void {
    if (this.unsummed === '') return;
    const bytes = isoBytes(this.unsummed);
    this.sums.file = crc32(bytes, this.sums.file);
    this.sums.section = crc32(bytes, this.sums.section);
    this.unsummed = '';
  }
}
