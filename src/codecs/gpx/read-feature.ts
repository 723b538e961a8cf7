import { type Feature, type Value, valueFrom } from '../../model/feature.js';
import type { Geometry, Line, Vertex } from '../../model/geometry.js';
import { HUGE_LINE, noteHugeLine } from '../../model/huge-line.js';
import { refused } from '../../model/problem.js';
import type { XmlRecord } from '../xml/element.js';
import type { Tree } from '../xml/tree.js';
import type { Context, Open } from './context.js';
import { DETAIL_PREFIX, detailOf } from './details.js';
import { RECORD_NOTE, type RecordNote } from './notes.js';
import type { GpxFile } from './open.js';
import { Fields } from './read-fields.js';
import { readEverydayPoint, readPoint } from './read-point.js';
import { GEOMETRY, type Grammar } from './schema.js';
import { shapesFrom } from './segments.js';
import { attributeIn, isForeign, isLeaf, OUR_PROPERTY } from './trees.js';

/** About what a vertex takes in memory, however short its text. */
const LEAST_BYTES = 128;
const RUN_LENGTH = 4096;

function collect<T>(groups: Map<string, T[]>, name: string, item: T): void {
  const group = groups.get(name);
  if (group) group.push(item);
  else groups.set(name, [item]);
}

/** The ID is empty where the record has none. */
export function featureOf(element: string, fields: Fields, shapes: Geometry, note: RecordNote): Feature {
  const texts = new Map<string, string[]>();
  let trees: Map<string, Tree[]> | undefined;
  for (const field of fields.list) {
    const [name] = field;
    if (isLeaf(field) && !isForeign(name) && name !== 'extensions') collect(texts, name, field[2]);
    else {
      trees ??= new Map();
      collect(trees, DETAIL_PREFIX + name, field);
    }
  }
  const { ours } = fields;
  let geometry = shapes;
  if (ours) {
    // A standard element of the same name was added by whoever edited the file, so it is the newer value.
    const standard = new Set(texts.keys());
    for (const child of ours[3]) {
      const name = child[0] === OUR_PROPERTY ? attributeIn(child, 'name') : undefined;
      if (name !== undefined && !standard.has(name)) collect(texts, name, child[2]);
    }
    const words = attributeIn(ours, 'segments');
    if (words && element === 'trk') geometry = shapesFrom(shapes as readonly Line[], words);
  }
  const properties: [string, Value][] = [];
  for (const [name, values] of texts) properties.push([name, valueFrom(values)]);
  const feature: Feature = {
    kind: (ours && attributeIn(ours, 'kind')) || element,
    id: (ours && attributeIn(ours, 'id')) ?? '',
    properties,
    geometries: geometry.length > 0 ? [[GEOMETRY, geometry]] : [],
    notes: [[RECORD_NOTE, note]],
  };
  return trees ? { ...feature, details: [...trees] } : feature;
}

/** A route or a track, put together point by point. */
export class Path {
  readonly element: 'rte' | 'trk';
  readonly line: number;
  readonly fields: Fields;
  readonly #context: Context;
  readonly #point: Grammar;
  readonly #pointName: string;
  readonly #segments: Line[] = [];
  #segment: Fields | undefined;
  /** The vertices of the open segment or route. One growing array would leave each outgrown copy of itself behind. */
  #runs: Vertex[][] = [[]];
  #points = 0;
  #bytes = 0;

  constructor(open: Open, context: Context) {
    this.element = open.name.endsWith('rte') ? 'rte' : 'trk';
    this.line = open.line;
    this.fields = new Fields(open, context.grammars[this.element], context.scope, context);
    this.#context = context;
    this.#point = this.element === 'rte' ? context.grammars.rtept : context.grammars.trkpt;
    this.#pointName = context.prefix + this.#point.element;
  }

  openSegment(open: Open): void {
    this.#count(0);
    this.fields.addBody();
    this.#segment = new Fields(open, this.#context.grammars.trkseg, this.fields.scope, this.#context);
  }

  add(record: XmlRecord, file: GpxFile): void {
    const context = this.#context;
    const parent = this.#segment ?? this.fields;
    this.#count(record.raw.length);
    if (record.name !== this.#pointName || (this.element === 'trk' && !this.#segment)) {
      parent.add(file.parse(record));
      return;
    }
    const vertex =
      readEverydayPoint(record, context) ?? readPoint(file.parse(record), this.#point, parent.scope, context)[0];
    if (vertex) this.#addVertex(vertex);
    if (++this.#points === HUGE_LINE) noteHugeLine();
    parent.addBody();
  }

  #addVertex(vertex: Vertex): void {
    const runs = this.#runs;
    if ((runs[runs.length - 1] as Vertex[]).push(vertex) === RUN_LENGTH) runs.push([]);
  }

  /** Closes the open segment; without one, ends the path and gives its shapes. */
  close(): Geometry | undefined {
    const segment = this.#segment;
    const vertices = ([] as Vertex[]).concat(...this.#runs);
    if (!segment) return vertices.length > 0 ? [{ type: 'line', vertices }] : this.#segments;
    const detail = detailOf(segment.list, this.#context.layouts);
    const { order } = segment;
    const line: Line = { type: 'line', vertices };
    this.#segments.push(
      detail || order ? { ...line, ...(detail && { detail }), ...(order && { note: { 'gpx:order': order } }) } : line,
    );
    this.#segment = undefined;
    this.#runs = [[]];
    return undefined;
  }

  /** The cutter sees only the points, so the limit on the whole is kept here. */
  #count(bytes: number): void {
    const { recordBytes } = this.#context.options.limits;
    this.#bytes += Math.max(bytes, LEAST_BYTES);
    if (this.#bytes <= recordBytes) return;
    throw refused(
      'record-too-large.gpx',
      { limit: recordBytes, pointBytes: LEAST_BYTES },
      this.#context.place(this.line),
    );
  }
}
