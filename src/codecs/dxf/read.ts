import { type Entry, type Reading, type ReadOptions, type Source, STAMP_FORM } from '../../model/codec.js';
import { madeId, versionOf } from '../../model/digest.js';
import { type Feature, keyOf } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import { error, GeodeltaError, type Place, placed, refused } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { sortable } from '../../model/scratch.js';
import { firstBytes } from '../text/bytes.js';
import { headText } from '../text/head.js';
import { doubles, geometriesOf, type Piece, recordsIn } from './assemble.js';
import { openDrawing } from './encoding.js';
import { HubNames } from './hub-names.js';
import { EntityReader, type Known, type Loose } from './read-entity.js';
import { recordsOf } from './records.js';
import type { Settings } from './settings.js';
import { lineEndOf, otherDrawing } from './sniff.js';
import { Tables } from './tables.js';
import type { Tags } from './tags.js';
import { Tallies } from './tallies.js';
import { propertiesFrom } from './values.js';

const HEAD_BYTES = 64 * 1024;
const ENTITIES = 'ENTITIES';

/** The records of a drawing with the name of their section. */
async function* inSections(batches: AsyncIterable<Tags[]>, file: string): AsyncIterable<[string, Tags][]> {
  let section: string | undefined;
  for await (const batch of batches) {
    yield batch.flatMap((tags): [string, Tags][] => {
      if (tags.type === 'SECTION') section = tags.name(2).toUpperCase();
      else if (tags.type === 'ENDSEC') section = undefined;
      else if (section === undefined)
        throw refused('bad-dxf.section', { type: tags.type.slice(0, 40) }, { file, line: tags.line });
      else return [[section, tags]];
      return [];
    });
  }
}

/**
 * Turns entities into entries. One without an ID is handed on at once. Those with an ID wait in a scratch table until
 * the end of the file, since editing moves an entity there, away from the others of its feature.
 */
class EntryMaker {
  private readonly tallies = new Tallies();
  private readonly reader: EntityReader;
  /** How often each content has occurred among the entities without an ID. */
  private readonly twins: ScratchTable;
  /** The first line of each feature, and its entities under that line and their own. */
  private readonly firstLines: ScratchTable;
  private readonly waiting: ScratchTable;

  constructor(
    private readonly file: string,
    private readonly options: ReadOptions,
    settings: Settings,
    private readonly tables: Tables,
    hubNames: HubNames,
  ) {
    this.reader = new EntityReader(settings, tables, hubNames, this.tallies);
    [this.twins, this.firstLines, this.waiting] = [
      options.scratch.table(),
      options.scratch.table(),
      options.scratch.table(),
    ];
  }

  /** Reports a fault that spoils only one entity or feature. */
  guarded<T>(place: Place, work: () => T): T | undefined {
    try {
      return work();
    } catch (cause) {
      if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
      for (const problem of cause.problems)
        this.options.report(placed(problem, { ...problem, ...place, file: this.file }));
      return undefined;
    }
  }

  take(tags: Tags): Entry[] {
    const entity = this.reader.read(tags);
    if (!entity) return [];
    if (!('ref' in entity)) return this.anonymous(entity);
    const [key, line] = [keyOf(entity.ref), sortable(entity.line)];
    const first = this.firstLines.get(key) ?? line;
    if (first === line) this.firstLines.set(key, line);
    this.waiting.set(`${first} ${line}`, JSON.stringify(entity));
    return [];
  }

  private anonymous({ feature, layer, line }: Loose): Entry[] {
    if (!feature) this.tallies.add('layer', layer, line);
    return feature ? [this.withMadeId(feature, line)] : [];
  }

  private withMadeId(feature: Omit<Feature, 'id'>, line: number): Entry {
    const digest = versionOf({ ...feature, id: '' });
    const key = `${digest} ${feature.kind}`;
    const occurrence = Number(this.twins.get(key) ?? 0) + 1;
    this.twins.set(key, String(occurrence));
    return { feature: { ...feature, id: madeId(digest, occurrence) }, line };
  }

  /** The geometries of which no entity is left. They are cleared, whereas an absent one would be unchanged. */
  private erased({ part }: Piece, drawn: Named<Geometry>): Named<Geometry> {
    const mayBeExploded = (i: number): boolean => this.reader.hasExplodedDimensions && !!part.dimensions?.includes(i);
    return part.of.filter((name, i) => !lookup(drawn, name) && !mayBeExploded(i)).map((name) => [name, []]);
  }

  private assembled(entities: readonly Known[]): Entry[] {
    const ref = entities[0]?.ref;
    if (!ref) return [];
    const isStray = (entity: Known): boolean => entity.stray !== undefined;
    const copies = new Set(
      doubles(
        entities.filter(isStray),
        entities.filter((entity) => !isStray(entity)),
      ),
    );
    const entries = this.guarded(ref, () =>
      recordsIn(entities.filter((entity) => !copies.has(entity))).map((pieces, i): Entry => {
        const first = pieces[0] as Piece;
        const { line, stamp } = first;
        const properties = propertiesFrom(
          pieces.flatMap((piece) => piece.statements),
          (name, one, other) =>
            this.options.report(error('two-values', { name, one, other }, { ...ref, file: this.file, line })),
        );
        const drawn = geometriesOf(pieces);
        const geometries = i === 0 ? [...drawn, ...this.erased(first, drawn)] : drawn;
        const feature = { ...ref, properties, geometries };
        // Only the hub, which knows what it sent, makes sense of a repeated ID.
        if (i > 0 && !this.options.editedCopy) return this.withMadeId(feature, line);
        return { feature, line, ...(stamp && STAMP_FORM.test(stamp) && { stamp }) };
      }),
    );
    return [...(entries ?? []), ...[...copies].flatMap(({ stray }) => this.anonymous(stray as Loose))];
  }

  async *finish(): AsyncIterable<Entry[]> {
    let group: Known[] = [];
    for await (const batch of this.waiting.entries()) {
      yield batch.flatMap(([, text]) => {
        const entity = JSON.parse(text) as Known;
        const isNext = group[0] && keyOf(group[0].ref) !== keyOf(entity.ref);
        const entries = isNext ? this.assembled(group) : [];
        if (isNext) group = [];
        group.push(entity);
        return entries;
      });
    }
    yield this.assembled(group);
    const { count, line } = this.tables.blocks.inLayouts;
    if (line !== undefined) this.tallies.add('paper', '', line, count);
    this.tallies.report(this.file, this.options.report);
  }
}

export async function readDxf(source: Source, options: ReadOptions, settings: Settings): Promise<Reading> {
  const file = source.name;
  const head = await firstBytes(source, HEAD_BYTES);
  const format = otherDrawing(head);
  if (format) throw refused('not-ascii-dxf', { format }, { file });
  const text = await openDrawing(source, head, options);
  const lineEnd = lineEndOf(headText(head));
  const records = (): AsyncIterable<[string, Tags][]> =>
    inSections(recordsOf(file, text, lineEnd, options.limits), file);
  const tables = new Tables();
  const hubNames = new HubNames();
  const maker = new EntryMaker(file, options, settings, tables, hubNames);

  // The tables and blocks come before the entities.
  for await (const batch of records()) {
    const end = batch.findIndex(([section]) => section === ENTITIES);
    for (const [section, tags] of end < 0 ? batch : batch.slice(0, end))
      maker.guarded({}, () => tables.take(section, tags));
    if (end >= 0) break;
  }

  async function* entries(): Reading['entries'] {
    await hubNames.load(options.known, !tables.isOurs || tables.blocks.hasForeignTags);
    for await (const batch of records()) {
      yield batch.flatMap(
        ([section, tags]) => (section === ENTITIES && maker.guarded({}, () => maker.take(tags))) || [],
      );
      await options.scratch.settle();
    }
    yield* maker.finish();
  }
  return { header: [], ...tables.heading(), encoding: text.encoding, entries: entries() };
}
