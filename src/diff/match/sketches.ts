import type { Box } from '../../model/geometry.js';
import type { Spool } from '../../model/spool.js';
import type { Sketch } from './sketch.js';

// The flags of a record.
const [STRIPPABLE, CONTENT_ONLY, HAS_BOX, HAS_TEXTS] = [1, 2, 4, 8];
/** Stands for a number that is absent. Hashes and lengths are never negative. */
const ABSENT = -1;
// Where the parts of a record start. The box, the fields, the sample, the key and the texts follow them.
const [KIND, FLAGS, CONTENT, LABEL, PLACE, FIELD_COUNT, SAMPLE_COUNT, KEY_LENGTH, REST] = [
  0, 4, 5, 13, 17, 21, 25, 26, 30,
];

/** The members that are not numbers, which few sketches have. */
type Texts = Partial<Pick<Sketch, 'keyValue' | 'anonymousLinks' | 'content'>>;

function writeHashes(view: DataView, at: number, hashes: readonly number[]): number {
  for (let i = 0; i < hashes.length; i++) view.setInt32(at + 4 * i, hashes[i] as number, true);
  return at + 4 * hashes.length;
}

function readHashes(view: DataView, at: number, count: number): number[] {
  const hashes = new Array<number>(count);
  for (let i = 0; i < count; i++) hashes[i] = view.getInt32(at + 4 * i, true);
  return hashes;
}

function readBox(view: DataView, at: number): Box {
  return [
    view.getFloat64(at, true),
    view.getFloat64(at + 8, true),
    view.getFloat64(at + 16, true),
    view.getFloat64(at + 24, true),
  ];
}

const optional = (value: number): number | undefined => (value === ABSENT ? undefined : value);

/** Where a record's key starts. */
function keyStart(view: DataView, at: number): number {
  const hashes = view.getInt32(at + FIELD_COUNT, true) + Math.max(0, view.getInt8(at + SAMPLE_COUNT));
  return at + REST + (view.getUint8(at + FLAGS) & HAS_BOX ? 32 : 0) + 4 * hashes;
}

/** The sketches of one side, with their features' keys, by number. A sketch takes some 100 bytes of the spool. */
export class Sketches {
  private readonly kinds = new Map<string, number>();
  private readonly kindNames: string[] = [];

  constructor(private readonly spool: Spool) {}

  get size(): number {
    return this.spool.size;
  }

  add(sketch: Sketch, key: string): number {
    const { kind, keyValue, anonymousLinks, content, label, place, box, fields, sample } = sketch;
    if (!this.kinds.has(kind)) this.kinds.set(kind, this.kindNames.push(kind) - 1);
    const hasTexts = keyValue !== undefined || anonymousLinks !== undefined || typeof content === 'string';
    const texts = hasTexts ? JSON.stringify({ keyValue, anonymousLinks, content } satisfies Texts) : '';
    const room = REST + 32 + 4 * (fields.length + (sample?.length ?? 0)) + 3 * (key.length + texts.length);
    const { bytes, view, at } = this.spool.reserve(room);
    const flags =
      (sketch.strippable ? STRIPPABLE : 0) +
      (sketch.contentOnly ? CONTENT_ONLY : 0) +
      (box ? HAS_BOX : 0) +
      (hasTexts ? HAS_TEXTS : 0);
    view.setInt32(at + KIND, this.kinds.get(kind) as number, true);
    view.setUint8(at + FLAGS, flags);
    view.setFloat64(at + CONTENT, typeof content === 'number' ? content : ABSENT, true);
    view.setInt32(at + LABEL, label ?? ABSENT, true);
    view.setInt32(at + PLACE, place ?? ABSENT, true);
    view.setInt32(at + FIELD_COUNT, fields.length, true);
    view.setInt8(at + SAMPLE_COUNT, sample?.length ?? ABSENT);
    let end = at + REST;
    if (box) for (let i = 0; i < 4; i++, end += 8) view.setFloat64(end, box[i] as number, true);
    end = writeHashes(view, end, fields);
    if (sample) end = writeHashes(view, end, sample);
    const keyLength = bytes.write(key, end);
    view.setInt32(at + KEY_LENGTH, keyLength, true);
    end += keyLength;
    if (hasTexts) end += bytes.write(texts, end);
    return this.spool.commit(end - at);
  }

  get(number: number): Sketch {
    const { bytes, view, at, length } = this.spool.get(number);
    const flags = view.getUint8(at + FLAGS);
    const fieldCount = view.getInt32(at + FIELD_COUNT, true);
    const sampleCount = view.getInt8(at + SAMPLE_COUNT);
    const fields = at + REST + (flags & HAS_BOX ? 32 : 0);
    let texts: Texts | undefined;
    if (flags & HAS_TEXTS)
      texts = JSON.parse(
        bytes.toString('utf8', keyStart(view, at) + view.getInt32(at + KEY_LENGTH, true), at + length),
      );
    return {
      kind: this.kindNames[view.getInt32(at + KIND, true)] as string,
      contentOnly: (flags & CONTENT_ONLY) !== 0,
      strippable: (flags & STRIPPABLE) !== 0,
      keyValue: texts?.keyValue,
      content: texts?.content ?? view.getFloat64(at + CONTENT, true),
      fields: readHashes(view, fields, fieldCount),
      label: optional(view.getInt32(at + LABEL, true)),
      anonymousLinks: texts?.anonymousLinks,
      place: optional(view.getInt32(at + PLACE, true)),
      box: flags & HAS_BOX ? readBox(view, at + REST) : undefined,
      sample: sampleCount === ABSENT ? undefined : readHashes(view, fields + 4 * fieldCount, sampleCount),
    };
  }

  keyOf(number: number): string {
    const { bytes, view, at } = this.spool.get(number);
    const start = keyStart(view, at);
    return bytes.toString('utf8', start, start + view.getInt32(at + KEY_LENGTH, true));
  }
}
