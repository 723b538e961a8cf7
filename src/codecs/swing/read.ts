import type { Digest, Entry, Reading, ReadOptions, RecordFilter, Source } from '../../model/codec.js';
import { type Feature, keyOf } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { placed, type Report, warning } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { Catalogue } from './catalogue.js';
import { crsOf, unknownCrsOf } from './crs.js';
import { Declarations } from './declarations.js';
import { fieldsOf } from './fields.js';
import { readHint } from './hint.js';
import { openSwing, type SwingFile } from './open.js';
import { readRecord, type Targets } from './read-record.js';
import { identityOf, type RawRecord, recordsOf } from './records.js';
import { Identities } from './targets.js';
import { AUXILIARY, membersOf, RASTER } from './vocabulary.js';

function entryOf(feature: Feature, line: number, digest?: Digest): Entry {
  const entry = digest === undefined ? { feature, line } : { feature, line, digest };
  return lookup(feature.details, AUXILIARY) ? { ...entry, auxiliary: true } : entry;
}

/** Joins the records of one object, wherever they stand, into one entry. */
class EntryReader {
  private readonly catalogue: Catalogue;
  private readonly identities: Identities;
  private readonly declarations: Declarations;
  /** For a key, the line of its last old state; for such a line, that of the one before. */
  private readonly history: ScratchTable;
  private readonly updated: ScratchTable;
  private readonly targets: Targets;
  /** The record that is being read has needed no other record, and has had no warning. Only such a one may be skipped. */
  private isPlain = true;

  constructor(
    private readonly file: SwingFile,
    private readonly options: ReadOptions,
  ) {
    this.catalogue = new Catalogue(options.scratch);
    this.identities = new Identities(this.catalogue, options.scratch);
    this.declarations = new Declarations(options.header ?? [], file.header);
    this.history = options.scratch.table();
    this.updated = options.scratch.table();
    const { targets } = this.identities;
    this.targets = {
      link: (idr) => this.dependOn(targets.link(idr)),
      vertex: (spot, old) => this.dependOn(targets.vertex(spot, old)),
    };
  }

  async *entries(): Reading['entries'] {
    const { text, needs } = this.file;
    if (needs.points || needs.idrs || needs.records) await this.catalogue.fill(text, needs);
    await this.identities.nameAnonymous();
    let hasOldStates = false;
    for await (const batch of this.oldStates()) {
      for (const [key, line] of batch) {
        hasOldStates = true;
        this.history.set(String(line), this.history.get(key) ?? '');
        this.history.set(key, String(line));
      }
    }

    // An old state whose current record was skipped would be read as a delete.
    for await (const batch of recordsOf(text, hasOldStates ? undefined : this.filter())) {
      const entries = batch.map((raw) => this.current(raw)).filter((entry) => entry !== undefined);
      if (entries.length > 0) yield entries;
      await this.options.scratch.settle();
    }

    for await (const batch of this.oldStates()) {
      const entries = batch.flatMap(([key, line]) => {
        if (this.history.get(key) !== String(line) || this.updated.get(key) !== undefined) return [];
        const earlier = this.earlier(key) ?? [];
        const last = earlier.at(-1);
        return last ? [{ ...entryOf(last, line), mark: 'delete' as const, earlier }] : [];
      });
      if (entries.length > 0) yield entries;
    }
  }

  private filter(): RecordFilter | undefined {
    const { header, text } = this.file;
    const crs = [crsOf(header), unknownCrsOf(header, this.options.header)];
    return this.options.filters?.(JSON.stringify(['swing', text.encoding, crs, this.declarations.text]));
  }

  private dependOn<T>(found: T): T {
    this.isPlain = false;
    return found;
  }

  private readonly report: Report = (problem) => {
    this.isPlain = false;
    this.options.report(problem);
  };

  private async *oldStates(): AsyncIterable<(readonly [key: string, line: number])[]> {
    for (const which of ['old', 'anonymous'] as const) {
      for await (const batch of this.catalogue.records(which)) {
        yield batch.flatMap(({ lines, line }) => {
          const { kind, id, old } = identityOf(fieldsOf(lines[0] as string));
          return old ? [[keyOf({ kind, id: id || this.identities.idAt(line) }), line] as const] : [];
        });
      }
    }
  }

  private current(raw: RawRecord): Entry | undefined {
    const { records } = this.file.needs;
    if (records && identityOf(fieldsOf(raw.lines[0] as string)).old) return undefined;
    this.isPlain = true;
    const feature = this.read(raw);
    const earlier = feature && records ? this.earlier(keyOf(feature)) : undefined;
    if (!feature) return undefined;
    if (!earlier) return entryOf(feature, raw.line, this.isPlain ? raw.digest : undefined);
    this.updated.set(keyOf(feature), '');
    return { ...entryOf(feature, raw.line), mark: 'update', earlier };
  }

  private earlier(key: string): Feature[] | undefined {
    const lines: number[] = [];
    for (let line = this.history.get(key); line; line = this.history.get(line)) lines.push(Number(line));
    if (lines.length === 0) return undefined;
    return lines.reverse().flatMap((line) => this.read(this.catalogue.recordAt(line)) ?? []);
  }

  private read(raw: RawRecord): Feature | undefined {
    const { report } = this;
    const file = this.file.text.name;
    const record = readRecord(raw, this.targets, file, report);
    if (!record) return undefined;
    const feature = record.feature.id
      ? record.feature
      : { ...record.feature, id: this.dependOn(this.identities.idAt(raw.line)) };
    // An old state is past correcting, and must not stand in the way of the update that corrects it.
    if (record.old) return feature;
    const place = { file, line: raw.line, kind: feature.kind, id: feature.id };
    for (const mismatch of this.declarations.mismatches(feature, record.type)) report(placed(mismatch, place));
    if (record.type === 'RR') {
      const image = membersOf(membersOf(lookup(feature.details, RASTER)).image).file ?? 'file';
      report(warning('raster-not-carried', { image: String(image) }, place));
    }
    return feature;
  }
}

export async function readSwing(source: Source, options: ReadOptions): Promise<Reading> {
  const file = await openSwing(source, options);
  const { header, hint, text } = file;
  const entries = new EntryReader(file, options).entries();
  const unknownCrs = unknownCrsOf(header, options.header);
  return { encoding: text.encoding, header, crs: crsOf(header), unknownCrs, ...readHint(hint), entries };
}
