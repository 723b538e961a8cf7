import type { Lose } from '../../model/codec.js';
import { trace } from '../../model/curves.js';
import { type Feature, UNNAMED_GEOMETRY, type Value } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import { type Circle, type Geometry, type Line, type Shape, samePlace } from '../../model/geometry.js';
import { assign, lookup, type Named } from '../../model/json.js';
import { eachVertex, mapShape } from '../../model/vertices.js';
import { projectGeometry } from '../gml/project.js';
import { membersOf } from '../gml/vocabulary.js';
import { DOMAINS, extraOf, type ObjectType, typeOf } from './model.js';
import { CRITICAL_AREA, JVF, NOTES, ONLY_IN_1_4, OUTLINE, OWN_ARCS } from './profile.js';
import { hasArcs } from './read-geometry.js';

type Sort = ObjectType['shape'];

const isOfSort = (shape: Shape, sort: Sort): boolean => (shape.type === 'circle' ? 'line' : shape.type) === sort;

/** The name of the geometry that becomes the record's own: the first with shapes of the type's sort. */
function mainName({ geometries }: Feature, { shape: sort, hasOutline, isNetwork }: ObjectType): string | undefined {
  let first: string | undefined;
  for (const [name, shapes] of geometries) {
    const isOther = (hasOutline && name === OUTLINE) || (isNetwork && name === CRITICAL_AREA);
    if (isOther || !shapes.some((shape) => isOfSort(shape, sort))) continue;
    if (name === UNNAMED_GEOMETRY) return name;
    first ??= name;
  }
  return first;
}

function straightened(shape: Shape): Shape {
  const steps = (curve: Line | Circle): Line => ({
    type: 'line',
    vertices: trace(curve).map(({ x, y, z }) => (z === undefined ? { x, y } : { x, y, z })),
  });
  if (shape.type !== 'area') return steps(shape as Line | Circle);
  return { ...shape, rings: shape.rings.map((ring) => ({ ...steps(ring), role: ring.role })) };
}

/** One `srsDimension` holds for a whole geometry. */
function withEvenHeights(shapes: Geometry, lose: Lose): Geometry {
  let [flat, raised] = [0, 0];
  eachVertex(shapes, ({ z }) => (z === undefined ? flat++ : raised++));
  if (flat === 0 || raised === 0) return shapes;
  lose('some-heights');
  return shapes.map((shape) => mapShape(shape, ({ z: _, ...plane }) => plane));
}

/** The shapes of one sort, as GML holds them. The map takes arcs only in protective zones. */
function held(all: Geometry, sort: Sort, type: ObjectType, lose: Lose): Geometry {
  const fitting = all.filter((shape) => isOfSort(shape, sort));
  if (fitting.length < all.length) lose('further-shapes');
  const shapes: Shape[] = [];
  for (const shape of projectGeometry(fitting, lose, JVF.keys)) {
    if (shape.type === 'line' && shape.vertices.length === 0) continue;
    const isHeld = !hasArcs(shape) || type.group === 'Ochranné a bezpečnostní pásmo' || membersOf(shape.note)[OWN_ARCS];
    if (!isHeld) lose('curves');
    shapes.push(isHeld ? shape : straightened(shape));
  }
  return withEvenHeights(shapes, lose);
}

/** The one point, line or polygon that a record can have. Lines that continue one another are joined. */
function single(shapes: Geometry): { shape: Shape | undefined; isCut: boolean } {
  const first = shapes[0];
  const others = shapes.slice(1);
  if (first?.type === 'area') {
    const next = first.rings.findIndex(({ role }, i) => i > 0 && role === 'outer');
    const shape = next < 0 ? first : { ...first, rings: first.rings.slice(0, next) };
    return { shape, isCut: next >= 0 || others.length > 0 };
  }
  if (first?.type !== 'line' || others.length === 0) return { shape: first, isCut: others.length > 0 };
  const vertices = [...first.vertices];
  for (const next of others) {
    const [end, start] = [vertices.at(-1), next.type === 'line' ? next.vertices[0] : undefined];
    if (!end || !start || !samePlace(end, start)) return { shape: { ...first, vertices }, isCut: true };
    vertices.pop();
    for (const vertex of (next as Line).vertices) vertices.push(vertex);
  }
  return { shape: { ...first, vertices }, isCut: false };
}

function projectGeometries(feature: Feature, type: ObjectType, lose: Lose): Pick<Feature, 'geometries' | 'notes'> {
  const main = mainName(feature, type);
  const geometries: [string, Geometry][] = [];
  let { notes } = feature;
  for (const [name, shapes] of feature.geometries) {
    if (name === OUTLINE && type.hasOutline) geometries.push([name, held(shapes, 'line', type, lose)]);
    else if (name === main || (name === CRITICAL_AREA && type.isNetwork)) {
      const { shape, isCut } = single(held(shapes, name === main ? type.shape : 'area', type, lose));
      if (isCut) lose('further-shapes');
      if (isCut) notes = assign(notes, NOTES.cut, true);
      if (shape) geometries.push([name === main ? UNNAMED_GEOMETRY : name, [shape]]);
    } else if (shapes.length > 0) lose('further-geometries');
  }
  return { geometries: geometries.filter(([, shapes]) => shapes.length > 0), notes };
}

/** Undefined for a property that the record cannot hold. */
function projectValue(name: string, value: Value, feature: Feature, type: ObjectType, lose: Lose): Value | undefined {
  if (!type.attributes.has(name)) {
    if (extraOf(feature, name)) return value;
    if (value !== '') lose('unlisted-properties');
    return undefined;
  }
  if (typeof value !== 'string') lose('lists');
  const domain = DOMAINS.get(name);
  const first = typeof value === 'string' ? value : (value[0] ?? '');
  const text = domain ? first.trim() : first;
  // "Not public" is no value, and reads as none.
  return text === domain?.mask ? undefined : text;
}

function projectProperties(feature: Feature, type: ObjectType, lose: Lose): Named<Value> {
  const properties: Named<Value>[number][] = [];
  for (const pair of feature.properties) {
    const value = projectValue(pair[0], pair[1], feature, type, lose);
    if (value !== undefined) properties.push(value === pair[1] ? pair : [pair[0], value]);
  }
  return properties;
}

export function projectJvf(feature: Feature, lose: Lose): Feature | undefined {
  const type = typeOf(feature);
  if (!type) {
    lose('unlisted-kinds');
    return undefined;
  }
  if (feature.links?.length) lose('links');
  if (feature.details?.length) lose('details');
  const { kind, id } = feature;
  const properties = projectProperties(feature, type, lose);
  const { geometries, notes } = projectGeometries(feature, type, lose);
  return notes ? { kind, id, properties, geometries, notes } : { kind, id, properties, geometries };
}

/** The record's geometry has no name, so an edit of it goes to the stored geometry that it was made from. */
export function restoreJvf(edit: FieldEdit, stored: Feature): FieldEdit[] {
  const type = edit.part === 'geometries' && edit.name === UNNAMED_GEOMETRY ? typeOf(stored) : undefined;
  return [{ ...edit, name: (type && mainName(stored, type)) ?? edit.name }];
}

const truthOf = (value: Value | undefined): Value | undefined =>
  value === 'true' ? '1' : value === 'false' ? '0' : value;

/** Undoes what is no edit: `true` for `1`, and the lack of what the record's version has no place for. */
export function reconcileJvf(record: Feature, sent: Feature | undefined): Feature {
  if (!sent) return record;
  const isOf15 = lookup(record.notes, NOTES.record) !== undefined;
  const hasNoPlace = (name: string): boolean =>
    isOf15 ? ONLY_IN_1_4.includes(name) : extraOf(sent, name)?.layout === '1.5';
  let { properties, geometries } = record;
  for (const [name, value] of sent.properties) {
    const given = lookup(properties, name);
    const isRespelled = DOMAINS.get(name)?.type === 'boolean' && given !== value && truthOf(given) === truthOf(value);
    if (isRespelled || (given === undefined && hasNoPlace(name))) properties = assign(properties, name, value);
  }
  for (const [name, shapes] of sent.geometries)
    if (hasNoPlace(name) && !lookup(geometries, name)) geometries = assign(geometries, name, shapes);
  const isSame = properties === record.properties && geometries === record.geometries;
  return isSame ? record : { ...record, properties, geometries };
}
