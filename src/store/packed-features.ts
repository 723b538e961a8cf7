import { deserialize, serialize } from 'node:v8';
import { extentOf } from '../model/extent.js';
import type { Feature } from '../model/feature.js';
import type { Box } from '../model/geometry.js';
import { readFeature, writeFeature } from './feature-row.js';
import { RowReader, RowWriter } from './row-bytes.js';

/*
 * Sends a batch of features from one thread to another as the store's own rows. That is several times quicker than a
 * structured clone, and the store can then copy a feature's row instead of encoding the feature again.
 *
 * The buffer starts with 64-bit numbers: the count of features, and then for each its extent and the offsets of its
 * row. UTF-8 text follows, with a tag, the kind, the ID and the row of each feature.
 */
const NUMBERS_PER_FEATURE = 6;
/** The tag says how a feature differs from the one before: not in its kind and names, in its names, or in its kind. */
const [ALIKE, NEW_NAMES, NEW_KIND, CLONED] = [0, 1, 2, 3];
/** The store finds the rows of the batches that were unpacked last, up to this size in all. */
const RECENT_BYTES = 4 * 1024 * 1024;

const textOffset = (count: number): number => 8 * (1 + NUMBERS_PER_FEATURE * count);

function isAllFinite(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  return typeof value !== 'object' || value === null || Object.values(value).every(isAllFinite);
}

/** Notices NaN and infinity, which JSON turns into null. The checks that refuse such a feature must still see them. */
class CheckedWriter extends RowWriter {
  isExact = true;

  override json(value: unknown): string {
    const text = super.json(value);
    if (text.includes('null') && !isAllFinite(value)) this.isExact = false;
    return text;
  }
}

const writer = new CheckedWriter(1024 * 1024);

function tagOf({ kind, properties }: Feature, before: Feature | undefined): number {
  if (kind !== before?.kind) return NEW_KIND;
  if (properties.length !== before.properties.length) return NEW_NAMES;
  for (let i = 0; i < properties.length; i++) if (properties[i]?.[0] !== before.properties[i]?.[0]) return NEW_NAMES;
  return ALIKE;
}

/** The result can be transferred to another thread. */
export function packFeatures(features: readonly Feature[]): ArrayBuffer {
  const offset = textOffset(features.length);
  const numbers = new Float64Array(offset / 8);
  numbers[0] = features.length;
  writer.rewind(0);
  let before: Feature | undefined;
  let at = 1;
  for (const feature of features) {
    const { mark } = writer;
    const tag = tagOf(feature, before);
    writer.number(tag);
    if (tag === NEW_KIND) writer.value(feature.kind);
    writer.value(feature.id);
    numbers[at + 4] = offset + writer.mark;
    writer.isExact = true;
    writeFeature(writer, feature);
    numbers[at + 5] = offset + writer.mark;
    if (writer.isExact) {
      before = feature;
      const extent = extentOf(feature);
      for (let i = 0; i < 4; i++) numbers[at + i] = extent ? (extent[i] as number) : Number.NaN;
    } else {
      writer.rewind(mark);
      writer.number(CLONED);
      writer.value(serialize(feature).toString('base64'));
    }
    at += NUMBERS_PER_FEATURE;
  }
  const text = writer.take();
  const packed = Buffer.allocUnsafeSlow(offset + text.length);
  packed.set(new Uint8Array(numbers.buffer));
  packed.set(text, offset);
  return packed.buffer;
}

/** A feature's row, which is the part of `bytes` from `start` to `end`, and its extent. */
export interface PackedRow {
  readonly bytes: DataView;
  readonly start: number;
  readonly end: number;
  readonly extent: Box | undefined;
}

interface Unpacked {
  /** The serial number of the batch's first feature. */
  readonly first: number;
  readonly numbers: Float64Array;
  readonly bytes: DataView;
}

/** Oldest first. */
const recent: Unpacked[] = [];
let recentBytes = 0;
let nextSerial = 0;

/** A constructor that returns its argument makes a subclass add its private fields to that object. */
class Existing {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: see above
    return object;
  }
}

/**
 * Gives a feature a serial number in a private field, which is many times quicker than a `WeakMap`. No copy of the
 * feature inherits it, so an edited copy is never stored with the original's row. It is a number, and not the row, so
 * that a feature that is kept for long does not keep its batch in memory.
 */
class Numbered extends Existing {
  readonly #serial: number;

  constructor(feature: Feature, serial: number) {
    super(feature);
    this.#serial = serial;
  }

  static serialOf(feature: Feature): number {
    return #serial in feature ? feature.#serial : -1;
  }
}

function remember(batch: Unpacked): void {
  recent.push(batch);
  recentBytes += batch.bytes.byteLength;
  while (recentBytes > RECENT_BYTES) {
    const buffer = (recent.shift() as Unpacked).bytes.buffer as ArrayBuffer;
    recentBytes -= buffer.byteLength;
    // The buffer is in the old generation by now. Handing its memory to a new one frees it at the next minor collection.
    structuredClone(buffer, { transfer: [buffer] });
  }
}

/**
 * The features as the store would return them: equal to those packed, but without undefined members, and with 0 for -0.
 * The buffer must not be used again.
 */
export function unpackFeatures(packed: ArrayBuffer): Feature[] {
  const bytes = new DataView(packed);
  const count = new Float64Array(packed, 0, 1)[0] as number;
  const offset = textOffset(count);
  const first = nextSerial;
  nextSerial += count;
  const from = new RowReader(Buffer.from(packed, offset).toString());
  const features: Feature[] = [];
  let kind = '';
  let before: Feature | undefined;
  for (let i = 0; i < count; i++) {
    const tag = from.number();
    if (tag === CLONED) {
      features.push(deserialize(Buffer.from(from.value() as string, 'base64')));
      continue;
    }
    if (tag === NEW_KIND) kind = from.value() as string;
    const feature = readFeature(
      from,
      { kind, id: from.value() as string },
      tag === ALIKE ? before?.properties : undefined,
    );
    before = feature;
    new Numbered(feature, first + i);
    features.push(feature);
  }
  from.end();
  remember({ first, numbers: new Float64Array(packed, 0, offset / 8), bytes });
  return features;
}

/** The row of a feature that `unpackFeatures` has returned lately. Undefined for any other, and for a copy. */
export function packedRowOf(feature: Feature): PackedRow | undefined {
  const serial = Numbered.serialOf(feature);
  if (serial < 0) return undefined;
  for (let i = recent.length - 1; i >= 0; i--) {
    const { first, numbers, bytes } = recent[i] as Unpacked;
    if (serial < first) continue;
    const at = 1 + NUMBERS_PER_FEATURE * (serial - first);
    const west = numbers[at] as number;
    return {
      bytes,
      start: numbers[at + 4] as number,
      end: numbers[at + 5] as number,
      extent: Number.isNaN(west)
        ? undefined
        : [west, numbers[at + 1] as number, numbers[at + 2] as number, numbers[at + 3] as number],
    };
  }
  return undefined;
}
