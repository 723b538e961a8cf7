import { type Feature, keyOf, type Ref, type Value } from '../../model/feature.js';
import type { Shape, Vertex } from '../../model/geometry.js';
import { hasOnly, type PackedShape, packShape, SCALES, unpackShape, wholeSteps } from '../packing.js';
import type { Version } from '../store.js';
import { cellKey, usePrefix } from './keys.js';
import { RowReader, RowWriter } from './row-bytes.js';

/** A version with the cell that it is filed under, so that its index entry is found without measuring it again. */
export interface FiledVersion extends Version {
  readonly cell?: string;
}

/*
 * A row is: the revision, the previous one, the flags, the cell, then the properties and the geometries, each list
 * after its length, and last whatever else the flags announce, as JSON.
 */
const [EXISTS, DERIVED, USES, LINKS, DETAILS, NOTES] = [1, 2, 4, 8, 16, 32];
/** A shape starts with 0 and is JSON, or with the number of a scale and is a plain line. */
const AS_JSON = 0;

const row = new RowWriter();

function writeLine(vertices: readonly Vertex[], scaleNumber: number): boolean {
  const scale = SCALES[scaleNumber - 1] as number;
  const { mark } = row;
  row.number(scaleNumber);
  row.number(vertices.length);
  let lastX = 0;
  let lastY = 0;
  for (const vertex of vertices) {
    const x = wholeSteps(vertex.x, scale);
    const y = wholeSteps(vertex.y, scale);
    if (Number.isNaN(x + y) || !hasOnly(vertex, 2)) {
      row.rewind(mark);
      return false;
    }
    row.signed(x - lastX);
    row.signed(y - lastY);
    lastX = x;
    lastY = y;
  }
  return true;
}

function writeShape(shape: Shape): void {
  if (shape.type === 'line' && hasOnly(shape, 2) && (writeLine(shape.vertices, 1) || writeLine(shape.vertices, 2)))
    return;
  row.number(AS_JSON);
  row.value(packShape(shape));
}

function readShape(from: RowReader): Shape {
  const scaleNumber = from.number();
  if (scaleNumber === AS_JSON) return unpackShape(from.value() as PackedShape);
  const scale = SCALES[scaleNumber - 1] as number;
  const vertices = from.list<Vertex>();
  let x = 0;
  let y = 0;
  for (let i = 0; i < vertices.length; i++) {
    x += from.signed();
    y += from.signed();
    vertices[i] = { x: x / scale, y: y / scale };
  }
  return { type: 'line', vertices };
}

/** The bytes are overwritten by the next call. */
export function encodeVersion({ revision, previous, cell, derived, uses, feature }: FiledVersion): Uint8Array {
  row.rewind(0);
  row.number(revision);
  row.number(previous ?? 0);
  const parts = feature
    ? EXISTS + (feature.links ? LINKS : 0) + (feature.details ? DETAILS : 0) + (feature.notes ? NOTES : 0)
    : 0;
  row.number(parts + (derived ? DERIVED : 0) + (uses?.length ? USES : 0));
  row.value(cell ?? '');
  if (feature) {
    row.number(feature.properties.length);
    for (const pair of feature.properties) {
      row.value(pair[0]);
      row.value(pair[1]);
    }
    row.number(feature.geometries.length);
    for (const pair of feature.geometries) {
      row.value(pair[0]);
      row.number(pair[1].length);
      for (const shape of pair[1]) writeShape(shape);
    }
    if (feature.links) row.value(feature.links);
    if (feature.details) row.value(feature.details);
    if (feature.notes) row.value(feature.notes);
  }
  if (uses?.length) row.value(uses);
  return row.take();
}

function readFeature({ kind, id }: Ref, from: RowReader, flags: number): Feature {
  const properties = from.list<[string, Value]>();
  for (let i = 0; i < properties.length; i++) properties[i] = [from.value() as string, from.value() as Value];
  const geometries = from.list<[string, Shape[]]>();
  for (let i = 0; i < geometries.length; i++) {
    const name = from.value() as string;
    const shapes = from.list<Shape>();
    for (let n = 0; n < shapes.length; n++) shapes[n] = readShape(from);
    geometries[i] = [name, shapes];
  }
  const feature: { -readonly [part in keyof Feature]: Feature[part] } = { kind, id, properties, geometries };
  if (flags & LINKS) feature.links = from.value() as Feature['links'];
  if (flags & DETAILS) feature.details = from.value() as Feature['details'];
  if (flags & NOTES) feature.notes = from.value() as Feature['notes'];
  return feature;
}

export function decodeVersion(ref: Ref, text: string): FiledVersion {
  const from = new RowReader(text);
  const revision = from.number();
  const previous = from.number() || undefined;
  const flags = from.number();
  const cell = (from.value() as string) || undefined;
  const feature = flags & EXISTS ? readFeature(ref, from, flags) : undefined;
  const uses = flags & USES ? (from.value() as Ref[]) : undefined;
  from.end();
  return {
    kind: ref.kind,
    id: ref.id,
    revision,
    previous,
    cell,
    derived: flags & DERIVED ? true : undefined,
    uses,
    feature,
  };
}

export function indexKeys(version: FiledVersion): string[] {
  const keys = version.cell ? [cellKey(version.cell, version)] : [];
  for (const target of version.uses ?? []) keys.push(usePrefix(target) + keyOf(version));
  return keys;
}
