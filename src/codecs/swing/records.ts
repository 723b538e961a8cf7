import type { Digest, RecordFilter } from '../../model/codec.js';
import type { Ref } from '../../model/feature.js';
import { detach } from '../text/charset.js';
import { type Fields, fieldsOf, mayBeBoundary, tagOf } from './fields.js';
import { type Block, blocksOf, type SwingText } from './lines.js';
import { readName } from './names.js';

/** One record of the section of objects, from its first line to its X line. */
export interface RawRecord {
  readonly line: number;
  readonly lines: readonly string[];
  /** The comments between the previous record and this one. */
  readonly before: readonly string[];
  readonly digest?: Digest;
}

/** What the first line of a record says about its identity (§47). The ID is empty where it has none. */
export interface Identity extends Ref {
  readonly idr: string;
  readonly old: boolean;
}

export function identityOf({ tag, values }: Fields): Identity {
  const type = values[1];
  const kind = detach(type ? readName(type) : tag);
  return { kind, id: detach(readName(values[2] ?? '')), idr: values[3] ?? '', old: values[4]?.charAt(1) === '2' };
}

/** A record that has begun. Its text starts with the first comment before it, since those are kept with it. */
interface Draft {
  line: number;
  readonly lines: string[];
  readonly before: string[];
  /** What it had in earlier blocks, as raw text. */
  head: string;
  /** Where in its text the first line after the comments starts. */
  opener: number;
  /** The line of this block with which its text starts or goes on. */
  from: number;
  /** The first line of this block that is not yet in `lines`. -1 while there have only been comments. */
  next: number;
}

const [LF, COMMA, SEMICOLON] = [0x0a, 0x2c, 0x3b];
const BARE_END = /^XC, ?\d+;$/;

const endsRecord = (tag: string): boolean => tag === 'X' || tag === 'XC';

class RecordCutter {
  private inObjects = false;
  private draft: Draft | undefined;

  constructor(private readonly filter: RecordFilter | undefined) {}

  cut(block: Block): RawRecord[] {
    const records: RawRecord[] = [];
    for (let i = 0; i < block.count; i++) {
      const { draft } = this;
      if (!draft || draft.next < 0) this.takeBetween(block, i);
      else if (mayBeBoundary(block.firstOf(i)) && endsRecord(tagOf(block.rawAt(i))))
        this.close(draft, block, i + 1, records);
    }
    const { draft } = this;
    if (!draft) return records;
    if (this.filter) draft.head += block.raw.slice(block.startOf(draft.from));
    draft.from = 0;
    if (draft.next < 0) return records;
    for (let i = draft.next; i < block.count; i++) draft.lines.push(block.textAt(i));
    draft.next = 0;
    return records;
  }

  private takeBetween(block: Block, index: number): void {
    const tag = tagOf(block.rawAt(index));
    if (!this.inObjects || tag === 'SX' || tag === 'SXC') {
      this.inObjects = tag === 'SO';
      this.draft = undefined;
    } else if (tag !== '') {
      this.draft ??= { line: 0, lines: [], before: [], head: '', opener: 0, from: index, next: -1 };
      const { draft } = this;
      if (tag === 'C') draft.before.push(fieldsOf(block.textAt(index)).comment ?? '');
      else {
        draft.line = block.line + index;
        draft.next = index;
        draft.opener = draft.head.length + block.startOf(index) - block.startOf(draft.from);
      }
    }
  }

  /** Adds the record that ends before the line `end`, unless the filter knows it. */
  private close(draft: Draft, block: Block, end: number, records: RawRecord[]): void {
    const { line, lines, before } = draft;
    this.draft = undefined;
    const digest = this.filter?.(meaningfulBytes(draft, block, end));
    if (this.filter && digest === undefined) return;
    for (let i = draft.next; i < end; i++) lines.push(block.textAt(i));
    records.push({ line, lines, before, digest });
  }
}

/** Closes the gap over the IDR of the record line at `opener`, and returns where the bytes start then. */
function removeIdr(bytes: Buffer, start: number, opener: number): number {
  let commas = 0;
  let idr = 0;
  for (let at = opener; bytes[at] !== SEMICOLON && bytes[at] !== LF; at++) {
    if (bytes[at] !== COMMA) continue;
    if (++commas === 4) idr = at + 1;
    if (commas < 5) continue;
    bytes.copyWithin(start + at - idr, start, idr);
    return start + at - idr;
  }
  return start;
}

/**
 * A record without its IDR and its checksum, which are no part of the feature. Exports number their records through, so
 * one deleted record changes both in all that follow.
 */
function meaningfulBytes({ head, from, opener }: Draft, block: Block, end: number): Uint8Array {
  const stop = block.startOf(BARE_END.test(block.rawAt(end - 1)) ? end - 1 : end);
  const bytes = head === '' ? block.bytes : Buffer.from(head + block.raw.slice(0, stop), 'latin1');
  const start = removeIdr(bytes, block.startOf(from), block.startOf(from) + opener);
  return new Uint8Array(bytes.buffer, bytes.byteOffset + start, head.length + stop - start);
}

/** Relies on `scan` for the structure of the file. */
export async function* recordsOf(file: SwingText, filter?: RecordFilter): AsyncIterable<readonly RawRecord[]> {
  const cutter = new RecordCutter(filter);
  for await (const block of blocksOf(file)) {
    const records = cutter.cut(block);
    if (records.length > 0) yield records;
  }
}
