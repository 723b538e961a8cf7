import type { Op } from '../../model/change.js';
import type { Digest, Entry } from '../../model/codec.js';
import { madeId, versionOf } from '../../model/digest.js';
import { type Feature, keyOf, UNNAMED_GEOMETRY } from '../../model/feature.js';
import type { Shape } from '../../model/geometry.js';
import type { Json } from '../../model/json.js';
import { GeodeltaError, type Place, placed, type Report, refused, warning } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { addValue, Pairs } from '../gml/pairs.js';
import { localName } from '../gml/vocabulary.js';
import { detach } from '../text/charset.js';
import type { XmlElement } from '../xml/element.js';
import { cachedByName, nameTest } from '../xml/names.js';
import { missingValues, wrongValues } from './faults.js';
import { DOMAINS, GROUP_PREFIX, type ObjectType, typeNote } from './model.js';
import { CRITICAL_AREA, EXTERNAL_ID, type Layout, NOTES } from './profile.js';
import { readGeometries } from './read-geometry.js';

/** The element of a record. From 1.5 on, its name says whom the record is for, and has the mark. */
const RECORD = /^ZaznamObjektu(RefV|RefN|Pe|)(Ins|Upd|Del|)$/;
export const isRecordName = nameTest(RECORD);
const partsOfName = cachedByName((name) => RECORD.exec(localName(name)) ?? []);

const MARKS: ReadonlyMap<string, Op | undefined> = new Map([
  ['i', 'insert'],
  ['u', 'update'],
  ['d', 'delete'],
  ['r', undefined],
  ['Ins', 'insert'],
  ['Upd', 'update'],
  ['Del', 'delete'],
]);

export const hasUsualForm = (id: string): boolean => /^\d{17}$/.test(id);

/** What one record says, as it is gathered. */
class Content {
  id = '';
  mark: Op | undefined;
  readonly properties = new Pairs<string | string[]>();
  readonly geometries = new Pairs<Shape[]>();
  readonly notes = new Pairs<Json>();
  readonly masked: string[] = [];

  constructor(
    private readonly type: ObjectType,
    private readonly layout: Layout,
  ) {}

  addAttributes(parent: XmlElement, group: string): void {
    for (const child of parent.children) {
      const name = localName(child.name);
      if (child.children.length === 0 && !name.startsWith(GROUP_PREFIX)) this.add(name, child.text, group);
      else if (group === '') this.addAttributes(child, name);
      else throw refused('unknown-element', { element: name, parent: group });
    }
  }

  private add(written: string, text: string, group: string): void {
    const domain = DOMAINS.get(written);
    const value = detach(domain || written === 'ID' ? text.trim() : text);
    if (written === 'ID') {
      this.id = value;
      return;
    }
    if (!this.type.attributes.has(written)) this.notes.set(NOTES.extra + written, [this.layout, group]);
    if (value === domain?.mask) this.masked.push(written);
    else addValue(this.properties, written, value);
  }

  addParts(record: XmlElement): void {
    for (const child of record.children) {
      const name = localName(child.name);
      if (name === 'GeometrieObjektu' || name === CRITICAL_AREA) readGeometries(child, this.geometries);
      else if (name === 'ZapisObjektu') {
        const written = child.text.trim();
        if (written.length > 1 || !MARKS.has(written)) throw refused('bad-mark.jvf', { written });
        this.mark = MARKS.get(written);
      } else if (name !== 'AtributyObjektu')
        throw refused('unknown-element', { element: name, parent: localName(record.name) });
    }
  }
}

/** Turns the records of one file into entries. */
export class RecordReader {
  /** How often each ID that we have made for a record has occurred. */
  private readonly made: ScratchTable;

  constructor(
    private readonly file: string,
    private readonly report: Report,
    scratch: Scratch,
  ) {
    this.made = scratch.table();
  }

  /** Undefined for a record that is spoilt. The entry gets the digest unless its ID depends on the records before it. */
  read(record: XmlElement, type: ObjectType, digest: Digest | undefined): Entry | undefined {
    const [, sort = '', marked = ''] = partsOfName(record.name);
    const layout = sort || marked ? '1.5' : '1.4';
    const content = new Content(type, layout);
    content.mark = MARKS.get(marked);
    const place = (): Place => {
      const id = content.id || String(content.properties.find(EXTERNAL_ID)?.[1] ?? '') || undefined;
      return { file: this.file, line: record.line, kind: type.kind, id };
    };
    try {
      // The attributes come first, so that a fault in the rest can name the feature.
      for (const child of record.children)
        if (localName(child.name) === 'AtributyObjektu') content.addAttributes(child, '');
      content.addParts(record);
      if (layout === '1.5') content.notes.set(NOTES.record, sort);
      const feature = this.featureOf(content, type);
      const { mark, masked } = content;
      const isWhole =
        layout === '1.4' ? this.check(feature, type, content, place) : sort !== 'RefV' && marked !== 'Upd';
      // What a record masks or lacks must not erase what the hub has.
      const partial = !isWhole || masked.length > 0 || !content.geometries.find(UNNAMED_GEOMETRY);
      const { line } = record;
      const entry =
        digest !== undefined && content.id !== '' ? { feature, mark, line, digest } : { feature, mark, line };
      return partial && mark !== 'delete' ? { ...entry, partial } : entry;
    } catch (cause) {
      if (!(cause instanceof GeodeltaError)) throw cause;
      for (const problem of cause.problems) this.report(placed(problem, place()));
      return undefined;
    }
  }

  private featureOf({ id, mark, properties, geometries, notes, masked }: Content, type: ObjectType): Feature {
    const external = properties.find(EXTERNAL_ID)?.[1];
    if (id && !hasUsualForm(id) && /^\d+$/.test(id) && id !== external) notes.set(NOTES.id, id);
    if (masked.length > 0) notes.set(NOTES.masked, masked);
    if (geometries.list.length === 0 && type.isNetwork) notes.set(NOTES.bare, true);
    if (type.onlyIn) notes.set(NOTES.type, typeNote(type));
    const { kind } = type;
    const bare = { kind, id, properties: properties.list, geometries: geometries.list };
    const feature: Feature = notes.list.length > 0 ? { ...bare, notes: notes.list } : bare;
    if (id) return feature;
    // A new feature has no ID of the map's yet. It goes by its sender's, unless several records share that.
    if (typeof external === 'string' && external.trim() && this.occurrence({ kind, id: external }) === 1)
      return { ...feature, id: external };
    if (mark === 'update' || mark === 'delete') throw refused('missing-key.jvf', {});
    const digest = versionOf(feature);
    return { ...feature, id: madeId(digest, this.occurrence({ kind, id: digest })) };
  }

  private occurrence(ref: { kind: string; id: string }): number {
    const count = Number(this.made.get(keyOf(ref)) ?? 0) + 1;
    this.made.set(keyOf(ref), String(count));
    return count;
  }

  /** Warns of what the schema of 1.4.3 does not allow. Returns whether the record has all required values. */
  private check(feature: Feature, type: ObjectType, { mark, masked }: Content, place: () => Place): boolean {
    if (mark === 'delete') return true;
    const missing = missingValues(feature, type, '1.4', mark).filter((name) => !masked.includes(name));
    for (const name of missing) this.report(warning('type-mismatch.jvf-missing', { name }, place()));
    for (const wrong of wrongValues(feature, type)) this.report(warning('type-mismatch.jvf-value', wrong, place()));
    return missing.length === 0;
  }
}
