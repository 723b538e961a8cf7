import type { Entry, WriteOptions } from '../../model/codec.js';
import { occurrenceOf, versionOf } from '../../model/digest.js';
import { type Feature, keyOf, type Link, type Ref } from '../../model/feature.js';
import type { ScratchTable } from '../../model/scratch.js';
import { eachVertex } from '../../model/vertices.js';
import { Sealer } from './checksums.js';
import { Speller } from './speller.js';
import { BY_IDR, membersOf } from './vocabulary.js';
import { writeHeader, writeTrailer } from './write-header.js';
import { type FindIdr, type Planned, recordText } from './write-record.js';

const CHUNK_BYTES = 64 * 1024;

/** Numbers the records, and remembers the numbers for the references that are spelled by IDR. */
class Numbering {
  private count = 0;

  constructor(private readonly idrs: ScratchTable) {}

  plan({ feature, mark, earlier = [], auxiliary = false }: Entry): Planned[] {
    const key = keyOf(feature);
    const states = mark === 'delete' && earlier.length === 0 ? [feature] : earlier;
    const records = states.map((state) => {
      const idr = ++this.count;
      for (const version of ['', versionOf(state)]) this.idrs.set(`${key}\0${version}`, String(idr));
      return { feature: state, idr, old: true, auxiliary: auxiliary && state === feature };
    });
    if (mark === 'delete') return records;
    this.idrs.set(key, String(++this.count));
    return [...records, { feature, idr: this.count, old: false, auxiliary }];
  }

  readonly find: FindIdr = (target, note, anyVersion) => {
    const key = this.wanted(target, note, anyVersion);
    if (key === undefined) return undefined;
    const idr = this.idrs.get(key) ?? this.idrs.get(keyOf(target));
    return idr ?? (anyVersion && occurrenceOf(target) ? this.idrs.get(`${keyOf(target)}\0`) : undefined);
  };

  /** Whether a record wants the IDR of one that may still come. */
  waits({ geometries, links = [] }: Feature, old: boolean): boolean {
    let waits = false;
    const check = (target: Ref, note: Link['note'], anyVersion: boolean): void => {
      const key = waits ? undefined : this.wanted(target, note, anyVersion);
      waits ||= key !== undefined && this.idrs.get(key) === undefined;
    };
    for (const [, shapes] of geometries) eachVertex(shapes, ({ ref, note }) => ref && check(ref, note, old));
    for (const [, targets] of links) for (const link of targets) check(link, link.note, true);
    return waits;
  }

  private wanted(target: Ref, note: Link['note'], anyVersion: boolean): string | undefined {
    const noted = membersOf(note)[BY_IDR];
    if (noted === undefined && occurrenceOf(target) === undefined) return undefined;
    return anyVersion && typeof noted === 'string' ? `${keyOf(target)}\0${noted}` : keyOf(target);
  }
}

export async function* writeSwing(
  entries: AsyncIterable<readonly Entry[]>,
  options: WriteOptions,
): AsyncIterable<Buffer> {
  const { scratch } = options;
  const out = new Sealer();
  const spell = new Speller(options.report);
  const numbering = new Numbering(scratch.table());
  const deferred = scratch.table();

  function write(records: readonly Planned[]): void {
    for (const record of records) {
      const { before, lines, last } = recordText(record, numbering.find, spell);
      for (const line of before) out.line(line);
      out.record(lines, last);
    }
  }

  writeHeader(options, out, spell);
  for await (const batch of entries) {
    for (const entry of batch) {
      // The states of one feature wait together, because their order is their history.
      const records = numbering.plan(entry);
      if (!records.some(({ feature, old }) => numbering.waits(feature, old))) write(records);
      else deferred.set(String(records[0]?.idr).padStart(12, '0'), JSON.stringify(records));
      if (out.size >= CHUNK_BYTES) yield out.take();
    }
    await scratch.settle();
  }
  for await (const batch of deferred.entries()) {
    for (const [, text] of batch) write(JSON.parse(text) as Planned[]);
    yield out.take();
  }
  spell.subject = undefined;
  writeTrailer(options, out, spell);
  yield out.take();
}
