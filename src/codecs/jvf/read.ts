import type { AssignedId, Entry, Reading, ReadOptions, RecordFilter, Source } from '../../model/codec.js';
import { lookup } from '../../model/json.js';
import { error, type Place, warning } from '../../model/problem.js';
import { detach } from '../text/charset.js';
import { attributeOf, type XmlElement, type XmlEvent } from '../xml/element.js';
import { bytesOf } from '../xml/record-bytes.js';
import { childText, Document, type Item, type Level } from './document.js';
import { surveyOf, VERSION_ITEM } from './header.js';
import { foreignType, isPlainName, OBJECT_TYPES, type ObjectType, typeNote } from './model.js';
import { CRS, EXTERNAL_ID, type Layout, layoutOf } from './profile.js';
import { isRecordName, RecordReader } from './read-record.js';

/** What may stand beside `Data`, at any of the levels above it. The header has taken it already. */
const FRONT_MATTER = /^(?:VerzeJVFDTM|DatumZapisu|TypZapisu|ExtenzeJVFDTM)$/;
const HEADING = /^(?:ObjektovyTypNazev|KategorieObjektu|SkupinaObjektu|ObsahovaCast)$/;

/** The records of one type, as far as they have been read. */
interface Run {
  readonly level: Level;
  readonly type: ObjectType;
  readonly filter: RecordFilter | undefined;
}

/** Reads the records, and the map's answer where the file has one. */
class BodyReader {
  private readonly records: RecordReader;
  private heading: Item[] = [];
  private run: Run | undefined;
  private assigned: AssignedId[] = [];
  private unused = 0;

  constructor(
    private readonly document: Document,
    private readonly layout: Layout,
    private readonly options: ReadOptions,
  ) {
    this.records = new RecordReader(document.name, options.report, options.scratch);
  }

  async *entries(): Reading['entries'] {
    const { document, options } = this;
    const aside = (event: XmlEvent, { name }: Level): void => {
      if (event.type === 'text')
        options.report(error('stray-text.jvf', { element: name }, { file: document.name, line: event.line }));
    };
    for await (const items of document.items(aside)) {
      const entries: Entry[] = [];
      for (const item of items) {
        if (item.level.name === 'ZaznamyObjektu' && isRecordName(item.name)) this.readRecord(item, entries);
        else this.readOther(item);
      }
      const assigned = this.assigned.splice(0);
      if (!options.takeIds) this.unused += assigned.length;
      else if (assigned.length > 0) await options.takeIds(assigned);
      if (entries.length > 0) yield entries;
    }
    if (this.unused > 0)
      options.report(warning('records-ignored.jvf-answer', { count: this.unused }, { file: document.name }));
  }

  private placeOf({ record }: Item): Place {
    return { file: this.document.name, line: record.line };
  }

  private misplaced(item: Item): void {
    this.options.report(error('unknown-element', { element: item.name, parent: item.level.name }, this.placeOf(item)));
  }

  private readRecord(item: Item, entries: Entry[]): void {
    const { xml } = this.document;
    if (this.run?.level !== item.level) {
      const type = this.typeAt(item.level.parent as Level);
      const context = type && ['jvf', xml.charset.name, type.kind, ...typeNote(type)].join('\0');
      this.run = type && { level: item.level, type, filter: this.options.filters?.(context as string) };
    }
    if (!this.run) {
      this.misplaced(item);
      return;
    }
    const { type, filter } = this.run;
    const digest = filter?.(bytesOf(item.record.raw));
    if (filter && digest === undefined) return;
    const entry = this.records.read(xml.parse(item.record), type, digest);
    if (entry) entries.push(entry);
  }

  /** The type of this element of `Data`. One that 1.4.3 does not have is described by the heading of its records. */
  private typeAt(level: Level): ObjectType | undefined {
    if (level.parent?.name !== 'Data' || !isPlainName(level.name)) return undefined;
    const known = OBJECT_TYPES.get(level.name);
    if (known) return known;
    const items = this.heading.filter((item) => item.level === level);
    const parsed = new Map(items.map(({ name, record }) => [name, this.document.xml.parse(record)]));
    const text = (name: string): string => detach(parsed.get(name)?.text ?? '');
    const title = parsed.get('ObjektovyTypNazev');
    const code = (name: string): string => detach((title && attributeOf(title, name)) ?? '');
    const namespace = title && level.scope.within(title.attributes).namespaceOf(title.name);
    if (!namespace) return undefined;
    const kind = detach(level.name);
    if (this.layout === '1.4')
      this.options.report(warning('type-mismatch.jvf-type', {}, { ...this.placeOf(items[0] as Item), kind }));
    return foreignType(
      {
        kind,
        namespace: detach(namespace),
        code: code('code_base'),
        suffix: code('code_suffix'),
        name: text('ObjektovyTypNazev'),
        part: text('ObsahovaCast'),
        category: text('KategorieObjektu'),
        group: text('SkupinaObjektu'),
      },
      this.layout,
    );
  }

  private readOther(item: Item): void {
    const { name, level, record } = item;
    if (level.parent?.name === 'Data' && HEADING.test(name))
      this.heading = [...this.heading.filter((earlier) => earlier.level === level && earlier.name !== name), item];
    else if (level.name.startsWith('SeznamIDObjektu')) this.readPair(this.document.xml.parse(record), item);
    else if (level.name === 'SeznamChyb') this.readComplaint(this.document.xml.parse(record), item);
    else if (!FRONT_MATTER.test(name) && !/^(?:Doprovodne|Relace|Protokol|Kontrola)/.test(level.name))
      this.misplaced(item);
  }

  private readPair(pair: XmlElement, item: Item): void {
    const [external, id] = [childText(pair, EXTERNAL_ID) ?? childText(pair, 'IDDocasne'), childText(pair, 'ID')];
    if (external && id) this.assigned.push({ external: detach(external), id: detach(id), ...this.placeOf(item) });
    else this.options.report(error('missing-key.jvf-pair', {}, { ...this.placeOf(item), id: external ?? id }));
  }

  /** One finding of the map's checks, from its report on a file that it was sent. */
  private readComplaint(finding: XmlElement, item: Item): void {
    const id = childText(finding, EXTERNAL_ID) ?? childText(finding, 'IDObjekt');
    const cause = childText(finding, 'PopisChyby') ?? '';
    const key = childText(finding, 'StavChyba') === '1' ? 'partner-finding.warning' : 'partner-finding.error';
    this.options.report(warning(key, { cause }, { ...this.placeOf(item), id }));
  }
}

export async function readJvf(source: Source, options: ReadOptions): Promise<Reading> {
  const document = await Document.open(source, options);
  const survey = await surveyOf(document, source);
  const layout = layoutOf(lookup(survey.header, VERSION_ITEM) ?? '');
  const entries = new BodyReader(document, layout, options).entries();
  return { ...survey, encoding: document.xml.encoding, crs: CRS, entries };
}
