import type { Entries, Entry, WriteOptions } from '../../model/codec.js';
import { extentOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { type Box, joinBoxes } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { error, GeodeltaError, type Place, type Problem, placed, warning } from '../../model/problem.js';
import { hintComments } from '../gml/hint.js';
import { Markup } from '../gml/markup.js';
import { GML_3_2, XLINK, XSI } from '../gml/namespaces.js';
import { Spool, type SpoolList } from '../table/spool.js';
import { UTF_8 } from '../text/charset.js';
import { type Escaper, escaperFor, unwritableCharacter } from '../xml/escape.js';
import { type Tree, treeXml } from '../xml/tree.js';
import { changeRecord } from './change-record.js';
import { faultsOf, isGasType } from './faults.js';
import { CHANGES, EXTENSION, INFORMATION, inSchemaOrder, STATE, sectionsOf, VERSION_ITEM } from './header.js';
import { type ObjectType, typeOf } from './model.js';
import { EXTERNAL_ID, JVF, type Layout, layoutOf, NOTES } from './profile.js';
import { hasUsualForm } from './read-record.js';
import { type Settings, USUAL_VERSION } from './settings.js';
import type { GmlIds } from './write-geometry.js';
import { headingOf, impliedValues, leaf, misfits, recordOf } from './write-record.js';

const BINDINGS = Object.entries({ objtyp: 'objtyp', cmn: 'cmn', atr: 'atr', gml: GML_3_2, xlink: XLINK, xsi: XSI })
  .map(([prefix, namespace]) => ` xmlns:${prefix}="${namespace}"`)
  .join('');

const FINER_THAN_CENTIMETRES = /<gml:pos(?:List)?>[^<]*\.\d{3}/;

/** The version that the agreement asks for. Otherwise data that came in 1.5 stays in it. */
function versionFor({ header }: WriteOptions, settings: Settings): string {
  const stored = lookup(header, VERSION_ITEM) ?? '';
  return settings.version ?? (/^1\.5[.\d]*$/.test(stored) ? stored : USUAL_VERSION);
}

/** Collects the records first, because those of one type must stand together, below the sort of the whole file. */
class FileWriter {
  private readonly version: string;
  private readonly layout: Layout;
  /** No hub writes the file: it is a converted or patched one, or a difference. */
  private readonly isCopy: boolean;
  private readonly escaper: Escaper;
  private readonly markup: Markup;
  private readonly sections: Map<string, string>;
  readonly spool: Spool;
  private readonly types = new Map<string, { type: ObjectType; readonly records: SpoolList<string> }>();
  private readonly warned = new Set<string>();
  private place: Place = {};
  private count = 0;
  private hasMarks = false;
  private extent: Box | undefined;

  constructor(
    private readonly options: WriteOptions,
    private readonly settings: Settings,
  ) {
    this.version = versionFor(options, settings);
    this.layout = layoutOf(this.version);
    this.isCopy = options.lastChanges === undefined;
    this.escaper = escaperFor(UTF_8, (code) => options.report(unwritableCharacter(code, this.place)));
    this.markup = new Markup(options.scratch, this.escaper, JVF, 'objtyp:');
    this.spool = new Spool(options.scratch);
    // The header goes first, so that its geometries keep their IDs.
    this.sections = new Map(
      [...sectionsOf(options.header)].map(([name, trees]) => {
        const ordered = name === INFORMATION ? inSchemaOrder(trees) : trees;
        return [name, ordered.map((tree) => `${this.markup.finish(this.markup.draft(tree, {}))}\n`).join('')];
      }),
    );
  }

  add(given: Entry): void {
    const { kind, id, properties } = given.feature;
    const external = lookup(properties, EXTERNAL_ID);
    // The owner knows a feature by its own ID, and not by the map's.
    this.place = { kind, id: !this.isCopy && given.mark && typeof external === 'string' && external ? external : id };
    try {
      this.addRecord(given);
    } catch (cause) {
      if (!(cause instanceof GeodeltaError)) throw cause;
      for (const problem of cause.problems) this.report(problem);
    }
  }

  private report(problem: Problem): void {
    this.options.report(placed(problem, this.place));
  }

  private warnOnce(problem: Problem): void {
    if (!this.warned.has(problem.message)) this.report(problem);
    this.warned.add(problem.message);
  }

  private addRecord(given: Entry): void {
    const { layout, version, isCopy } = this;
    const { mark, earlier = [] } = given;
    const type = typeOf(given.feature);
    if (!type || (type.onlyIn === '1.5' && layout === '1.4')) {
      this.report(error('not-held.jvf-type', { version }));
      return;
    }
    if (given.feature.id.trim() !== given.feature.id || given.feature.id === '')
      this.report(error('unwritable-key.jvf', {}));
    const feature = this.fitted(given, type);
    // A change that the map would refuse stops the feed. Any other file may be as incomplete as its data.
    const severity = !isCopy && (mark === 'insert' || mark === 'update') ? 'error' : 'warning';
    if (!given.partial) for (const fault of faultsOf(feature, type, layout, mark)) this.report({ ...fault, severity });

    const ids = this.idsFor(hasUsualForm(feature.id) ? feature.id : String(this.count + 1));
    const xml = this.xml(recordOf({ feature, mark }, type, { layout, isCopy }, ids));
    if (FINER_THAN_CENTIMETRES.test(xml)) this.warnOnce(warning('beyond-specification.jvf-decimals', {}));
    const { records } = this.types.get(type.kind) ?? { records: this.spool.list<string>() };
    this.types.set(type.kind, { type, records });
    records.add(xml);
    this.count++;
    this.hasMarks ||= mark !== undefined;
    if (this.settings['change-record'])
      for (const state of [feature, ...earlier]) this.extent = joinBoxes(this.extent, extentOf(state));
  }

  /** The feature with the fields that its record will have in this version. */
  private fitted(entry: Entry, type: ObjectType): Feature {
    const { layout, version } = this;
    const { properties, geometries, notes } = entry.feature;
    if (layout === '1.5' && !isGasType(type) && lookup(notes, NOTES.record) === undefined)
      this.warnOnce(warning('beyond-specification.jvf-type', { type: type.kind, version }));
    const implied = impliedValues(entry, type, layout);
    const feature = implied.length > 0 ? { ...entry.feature, properties: [...properties, ...implied] } : entry.feature;
    const leftOut = misfits(feature, type, layout);
    if (leftOut.length === 0) return feature;
    for (const name of leftOut) this.warnOnce(warning('not-held.jvf-field', { name, version }));
    const isKept = ([name]: readonly [string, unknown]): boolean => !leftOut.includes(name);
    return { ...feature, properties: feature.properties.filter(isKept), geometries: geometries.filter(isKept) };
  }

  private idsFor(stem: string): GmlIds {
    return (suffix) => this.markup.claim(`ID${stem}_${suffix.replace(/\W/g, '')}`);
  }

  private xml(tree: Tree): string {
    return `${treeXml(tree, this.escaper)}\n`;
  }

  async *chunks(): AsyncIterable<string> {
    this.place = {};
    const now = new Date().toISOString();
    const front = [
      leaf('cmn:VerzeJVFDTM', this.version),
      leaf('cmn:DatumZapisu', `${now.slice(0, 19)}Z`),
      leaf('cmn:TypZapisu', this.hasMarks ? CHANGES : STATE),
    ];
    yield `<?xml version="1.0" encoding="UTF-8"?>\n${hintComments(this.options)}<objtyp:JVFDTM${BINDINGS}>\n`;
    yield `<objtyp:DataJVFDTM>\n${front.map((tree) => this.xml(tree)).join('')}<objtyp:Data>\n`;
    yield* this.data();
    yield `</objtyp:Data>\n${this.information(now.slice(0, 10))}</objtyp:DataJVFDTM>\n`;
    yield `${(this.keepsHeader && this.sections.get(EXTENSION)) || ''}</objtyp:JVFDTM>\n`;
  }

  private async *data(): AsyncIterable<string> {
    for (const { type, records } of this.types.values()) {
      yield `<objtyp:${type.kind} xmlns="${this.escaper.attribute(type.namespace)}">\n`;
      yield `${headingOf(type)
        .map((tree) => this.xml(tree))
        .join('')}<ZaznamyObjektu>\n`;
      for await (const batch of records.batches()) yield batch.join('');
      yield `</ZaznamyObjektu>\n</objtyp:${type.kind}>\n`;
    }
  }

  /** The hub's header describes the files that its data came in, so it would be untrue of the hub's own changes. */
  private get keepsHeader(): boolean {
    return this.isCopy || !this.hasMarks;
  }

  private information(day: string): string {
    const texts = this.settings['change-record'];
    if (texts && this.hasMarks)
      return this.xml(changeRecord({ texts, day, extent: this.extent }, this.layout, this.idsFor('0')));
    const names = this.keepsHeader ? [...this.sections.keys()].filter((name) => name.startsWith(INFORMATION)) : [];
    // 1.5 has an element for each purpose of a file, and 1.4.3 one for all.
    const name = names.findLast((one) => (one === INFORMATION) === (this.layout === '1.4'));
    for (const other of names.filter((one) => one !== name))
      this.warnOnce(warning('not-held.jvf-field', { name: other, version: this.version }));
    return name ? `<${name} xmlns="dopinf">\n${this.sections.get(name)}</${name}>\n` : '';
  }
}

export async function* writeJvf(entries: Entries, options: WriteOptions, settings: Settings): AsyncIterable<Buffer> {
  const writer = new FileWriter(options, settings);
  for await (const batch of entries) {
    for (const entry of batch) writer.add(entry);
    await writer.spool.settle();
    await options.scratch.settle();
  }
  for await (const raw of writer.chunks()) yield Buffer.from(raw, 'latin1');
}
