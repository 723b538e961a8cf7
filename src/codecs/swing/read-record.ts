import type { Feature, Link } from '../../model/feature.js';
import type { Geometry, Ring, Vertex } from '../../model/geometry.js';
import type { Json } from '../../model/json.js';
import { GeodeltaError, type Place, type Problem, type Report, refused, warning } from '../../model/problem.js';
import { Properties } from '../text/properties.js';
import { commentsOf } from './comments.js';
import { badLine, checkCount, type Fields, fieldsOf, quoted } from './fields.js';
import { RASTER_PARTS, readLayout } from './layouts.js';
import { readName } from './names.js';
import { plainPosition, type Spot, spotOf } from './positions.js';
import { areasOf, CurveReader, extendLast, MeshReader } from './read-shapes.js';
import { type Identity, identityOf, type RawRecord } from './records.js';
import * as words from './vocabulary.js';

/** Looks up what a record points to. `old` says that the record is an old state. */
export interface Targets {
  vertex(spot: Spot, old: boolean): Vertex;
  link(idr: string): Link;
}

export interface ParsedRecord {
  readonly feature: Feature;
  readonly type: string;
  readonly old: boolean;
}

type Pair<T> = [name: string, value: T];

/** §47. A single digit is taken to have lost its leading zero, unless it is a 2, which could be either digit. */
const STATUS = /^(?:[012]{2}|[01]?)$/;
const USUAL_STATUS = /^[12][12]$/;

function append<T>(lists: Map<string, T[]>, name: string, item: T): void {
  if (!lists.get(name)?.push(item)) lists.set(name, [item]);
}

class RecordReader {
  index = 0;
  private readonly type: string;
  private readonly properties = new Properties();
  private links: Map<string, Link[]> | undefined;
  private readonly curves: Ring[] = [];
  private curve: CurveReader | undefined;
  private readonly mesh: MeshReader | undefined;
  private point: Vertex | undefined;
  private anchor: Vertex | undefined;
  private readonly labels: words.Members[] = [];
  private readonly symbols: words.Members[] = [];
  private fill: Json | undefined;
  private raster: words.Members | undefined;
  private spaces = false;

  constructor(
    private readonly opener: Fields,
    private readonly identity: Identity,
    private readonly targets: Targets,
    private readonly warn: (problem: Problem) => void,
  ) {
    this.type = opener.tag;
    this.mesh = this.type === 'RM' ? new MeshReader(this.locate) : undefined;
  }

  read(raw: RawRecord): Feature {
    const { lines } = raw;
    const status = this.opener.values[4] ?? '';
    checkCount(this.opener, 5);
    if (!STATUS.test(status)) {
      throw refused('bad-status', { status: quoted(status) });
    }
    this.noteSpaces(this.opener, 3);
    let commented = raw.before.length > 0 || this.opener.comment !== undefined;
    for (this.index = 1; this.index < lines.length; this.index++) {
      const line = lines[this.index] as string;
      const position = this.curve && plainPosition(line);
      if (position && this.curve?.add(position)) continue;
      const fields = fieldsOf(line);
      commented ||= fields.comment !== undefined;
      if (fields.tag === 'C' || fields.tag === '' || this.take(fields)) continue;
      const tag = quoted(fields.tag);
      throw this.curve
        ? refused('misplaced-line.in-curve', { tag })
        : refused('misplaced-line.in-record', { tag, type: this.type });
    }
    const notes: Pair<Json>[] = [];
    const comments = commented ? commentsOf(raw) : [];
    if (comments.length > 0) notes.push([words.COMMENTS, comments]);
    if (!USUAL_STATUS.test(status)) notes.push([words.STATUS, status]);
    if (this.spaces) notes.push([words.SPACES, true]);
    return this.feature(status.length === 2 && status[0] === '2', notes);
  }

  private readonly locate = (fields: Fields): Vertex => {
    const spot = spotOf(fields);
    if (!spot.at) return this.targets.vertex(spot, this.identity.old);
    if (spot.commas) this.warn(warning('decimal-comma.swing', {}));
    return spot.at;
  };

  private take(fields: Fields): boolean {
    const { tag } = fields;
    const { type, curve } = this;
    if (curve) {
      if (tag !== 'GX') return curve.take(fields);
      this.curves.push(curve.finish());
      this.curve = undefined;
    } else if (tag === 'D') this.attribute(fields);
    else if (tag === 'WG' || tag === 'WL') this.link(fields);
    else if (tag === 'GL' && (type === 'RL' || type === 'RO')) this.curve = new CurveReader(type === 'RO', this.locate);
    else if (tag === 'P' && (type === 'RP' || type === 'RR') && !this.point) this.point = this.locate(fields);
    else if (tag === 'X' || tag === 'XC') return true;
    else if (this.mesh) return this.mesh.take(fields);
    else return type === 'RR' ? this.takeRaster(fields) : words.DRAWN_TYPES.has(type) && this.takeDrawing(fields);
    return true;
  }

  private takeDrawing(fields: Fields): boolean {
    const { tag, values, text } = fields;
    if (tag === 'EO' || tag === 'IE') return extendLast(this.labels, tag === 'EO' ? 'leader' : 'element', fields);
    if (tag === 'IS') return extendLast(this.symbols, 'element', fields);
    if (tag === 'PR' && !this.anchor) this.anchor = this.locate(fields);
    else if (tag === 'JK' && this.type === 'RO' && !this.fill) this.fill = readLayout(fields);
    else if (tag === 'S') this.symbols.push(readLayout(fields));
    else if (tag !== 'E') return false;
    else if (text !== undefined) this.labels.push({ text, ...readLayout(fields, 1) });
    else if (values[8] === 'A' && values[9]) {
      this.labels.push({ attribute: readName(values[9]), ...readLayout(fields, 2) });
    } else throw badLine(tag, 'E, eight fields, A,ATTRIBUTE;', 'E, eight fields, D,text');
    return true;
  }

  private takeRaster(fields: Fields): boolean {
    if (!Object.hasOwn(RASTER_PARTS, fields.tag)) return false;
    const part = RASTER_PARTS[fields.tag as keyof typeof RASTER_PARTS];
    if (this.raster?.[part]) return false;
    this.raster = { ...this.raster, [part]: readLayout(fields) };
    return true;
  }

  private attribute(fields: Fields): void {
    const { values, text, comment } = fields;
    // With nothing after the second D, the value is empty. A comment there would be a value that lacks its comma.
    if (!values[0] || values[1] !== 'D' || comment !== undefined) throw badLine('D', 'D,FIELD,D,value');
    this.noteSpaces(fields, 1);
    this.properties.add(readName(values[0]), text ?? '');
  }

  private link(fields: Fields): void {
    const { tag, values } = fields;
    const [name, first, id] = values;
    checkCount(fields, tag === 'WG' ? 3 : 2);
    if (!name || (tag === 'WG' && id && !first))
      throw badLine(tag, tag === 'WG' ? 'WG,FIELD,TYP,ID;' : 'WL,FIELD,IDR;');
    if (!first || (tag === 'WG' && !id)) {
      this.warn(warning('empty-link', { name }));
      return;
    }
    this.noteSpaces(fields, 3);
    this.links ??= new Map();
    append(this.links, readName(name), id ? { kind: readName(first), id: readName(id) } : this.targets.link(first));
  }

  private noteSpaces({ values }: Fields, count: number): void {
    for (let i = 0; i < count; i++) this.spaces ||= values[i]?.includes(' ') === true;
  }

  private shapes(): Geometry {
    if (this.point) return [{ type: 'point', at: this.point }];
    return this.mesh?.finish() ?? (this.type === 'RO' ? areasOf(this.curves) : this.curves);
  }

  private feature(auxiliary: boolean, notes: Pair<Json>[]): Feature {
    const shapes = this.shapes();
    const geometries: Pair<Geometry>[] = shapes.length > 0 ? [[words.GEOMETRY, shapes]] : [];
    if (this.anchor) geometries.push([words.ANCHOR, [{ type: 'point', at: this.anchor }]]);
    const properties = this.properties.pairs;

    const details: Pair<Json>[] = [];
    const code = this.opener.values[0];
    if (code) details.push([words.CODE, readName(code)]);
    if (this.type !== words.impliedType(shapes)) details.push([words.RECORD, this.type]);
    if (auxiliary) details.push([words.AUXILIARY, true]);
    if (this.fill) details.push([words.FILL, this.fill]);
    if (this.labels.length > 0) details.push([words.LABELS, this.labels]);
    if (this.symbols.length > 0) details.push([words.SYMBOLS, this.symbols]);
    if (this.raster) details.push([words.RASTER, this.raster]);

    const { kind, id } = this.identity;
    const feature: { -readonly [Key in keyof Feature]: Feature[Key] } = { kind, id, properties, geometries };
    if (this.links) feature.links = [...this.links];
    if (details.length > 0) feature.details = details;
    if (notes.length > 0) feature.notes = notes;
    return feature;
  }
}

/** Undefined where the record is spoilt, which is reported. A record without an ID gets an empty one. */
export function readRecord(raw: RawRecord, targets: Targets, file: string, report: Report): ParsedRecord | undefined {
  const opener = fieldsOf(raw.lines[0] as string);
  const identity = identityOf(opener);
  const place = (): Place & { line: number } => ({
    file,
    line: raw.line + reader.index,
    kind: identity.kind,
    id: identity.id,
  });
  const placed = (problem: Problem): void => report({ ...problem, ...place() });
  const reader: RecordReader = new RecordReader(opener, identity, targets, placed);
  try {
    return { feature: reader.read(raw), type: opener.tag, old: identity.old };
  } catch (cause) {
    if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
    cause.problems.forEach(placed);
    return undefined;
  }
}
