import type { Feature } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { Slot } from './header.js';
import { isIndex, recordNote } from './notes.js';
import { KINDS } from './schema.js';
import { segmentsOf } from './segments.js';
import { elementOf, type FeatureWriter, shapesIn } from './write-feature.js';

const CHUNK_BYTES = 64 * 1024;
/** A feature with this many points is cheaper to hold than its text is. */
const LONG = 50_000;

export const sortable = (count: number): string => count.toString(36).padStart(11, '0');

/** Ties, between features of several files or of none, keep the order in which they came. */
const keyAt = ([phase, place]: Slot, serial: number): string => `${phase}${sortable(place)}${sortable(serial)}`;

function slotOf(feature: Feature): Slot {
  const { phase, place } = recordNote(feature) ?? {};
  const rank = KINDS.indexOf(elementOf(feature));
  return [
    isIndex(phase) && phase < KINDS.length ? Math.max(phase, rank) : rank,
    isIndex(place) ? place : Number.MAX_SAFE_INTEGER,
  ];
}

const isLong = (feature: Feature): boolean =>
  segmentsOf(shapesIn(feature)).reduce((sum, { vertices }) => sum + vertices.length, 0) >= LONG;

/** Joins pieces into flat strings, which unlike a chain of pieces take no more room than their text. */
function* chunksOf(pieces: Iterable<string>): Generator<string> {
  let text = '';
  for (const piece of pieces) {
    text += piece;
    if (text.length < CHUNK_BYTES) continue;
    yield Buffer.from(text, 'latin1').toString('latin1');
    text = '';
  }
  if (text !== '') yield Buffer.from(text, 'latin1').toString('latin1');
}

/** Puts the children of the root back in the order of their source. */
export class Spool {
  readonly writer: FeatureWriter;
  readonly #scratch: Scratch;
  readonly #table: ScratchTable;
  /** The latest long feature, which is written straight to the output. */
  #held: [key: string, feature: Feature] | undefined;
  #serial = 0;

  constructor(writer: FeatureWriter, scratch: Scratch) {
    this.writer = writer;
    this.#scratch = scratch;
    this.#table = scratch.table();
  }

  get held(): Feature | undefined {
    return this.#held?.[1];
  }

  async add(features: readonly Feature[]): Promise<void> {
    for (const feature of features) {
      let next: [string, Feature] | undefined = [keyAt(slotOf(feature), ++this.#serial), feature];
      if (isLong(feature)) {
        // Its first piece shows whether it needs our extension.
        this.writer.pieces(feature).next();
        this.#table.set(next[0], '');
        [this.#held, next] = [next, this.#held];
      }
      if (!next) continue;
      let count = 0;
      for (const chunk of chunksOf(this.writer.pieces(next[1]))) {
        this.#table.set(count++ === 0 ? next[0] : next[0] + sortable(count), chunk);
        if (chunk.length >= CHUNK_BYTES) await this.#scratch.settle();
      }
    }
    await this.#scratch.settle();
  }

  addText(slot: Slot, text: string): void {
    this.#table.set(keyAt(slot, 0) + sortable(++this.#serial), text);
  }

  async *bytes(start: string, end: string): AsyncIterable<Buffer> {
    const held = this.#held;
    let xml = start;
    for await (const batch of this.#table.entries()) {
      for (const [key, text] of batch) {
        for (const piece of key === held?.[0] ? this.writer.pieces(held[1]) : [text]) {
          xml += piece;
          if (xml.length < CHUNK_BYTES) continue;
          yield Buffer.from(xml, 'latin1');
          xml = '';
        }
      }
    }
    yield Buffer.from(xml + end, 'latin1');
  }
}
