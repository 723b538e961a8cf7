import fc from 'fast-check';
import type { Feature, Link, Ref } from '../../../src/model/feature.js';
import type { Geometry, Join, Line, Position, Ring, Vertex } from '../../../src/model/geometry.js';
import type { Json, Named } from '../../../src/model/json.js';

const optional = { noNullPrototype: true, requiredKeys: [] };
const plain = { noNullPrototype: true };

/** Text that SWING can hold. */
export const text = fc.string({ unit: fc.constantFrom(...'abtDX01 \t,;\\ąśźŁóšžľ\u00a0'), maxLength: 12 });

/** Any name: the writer escapes what SWING cannot spell. */
export const name = fc.string({
  unit: fc.constantFrom(...'abP01 ,;\\/\t\nłŚß€😀', '\\u002C', '\\u0041', '\\u005C', 'u0020'),
  minLength: 1,
  maxLength: 5,
});

const number = fc.integer({ min: -2e9, max: 2e9 }).map((n) => n / 1000);
const position: fc.Arbitrary<Position> = fc.record(
  { x: number, y: number, z: number },
  { ...plain, requiredKeys: ['x', 'y'] },
);
const few = <T>(item: fc.Arbitrary<T>, minLength = 1) => fc.array(item, { minLength, maxLength: 3 });

const element = fc.record({ code: name, name }, optional);
const placement = { up: number, right: number, angle: number, style: name, colour: fc.nat(255), element };
const symbols = few(fc.record(placement, optional));
const leader = fc.record({ up: number, right: number }, plain);
const labels = few(
  fc
    .tuple(
      fc.record({ ...placement, justification: fc.nat(9), leader }, optional),
      fc.oneof(fc.record({ text }, plain), fc.record({ attribute: name }, plain)),
    )
    .map(([where, what]) => ({ ...where, ...what })),
);

function detailed<T extends object>(owner: fc.Arbitrary<T>, members: Record<string, fc.Arbitrary<Json>>) {
  return fc
    .tuple(owner, fc.oneof(fc.constant({}), fc.record(members, optional)))
    .map(([value, detail]): T => (Object.keys(detail).length > 0 ? { ...value, detail } : value));
}

function shapesOver(spot: fc.Arbitrary<Vertex>) {
  const join = fc.oneof<fc.Arbitrary<Join>[]>(
    fc.record({ type: fc.constant('radius' as const), radius: number, large: fc.boolean() }, plain),
    fc.record({ type: fc.constant('clothoid' as const), startRadius: number, endRadius: number }, plain),
    few(spot).map((controls) => ({ type: 'spline', degree: controls.length + 1, controls })),
  );
  const vertex = detailed(spot, { 'swing:element': element, 'swing:symbols': symbols });
  const leg = fc.tuple(vertex, fc.option(join, { freq: 2 })).map(([at, way]) => (way ? { ...at, join: way } : at));
  const style = fc.record({ style: name, width: number, side: fc.constantFrom('Z', 'L', 'S') }, optional);
  const closed = few(leg, 2).map((legs): Line => {
    const { join: _join, detail: _detail, ...first } = legs[0] as Vertex;
    return { type: 'line', vertices: [...legs, first] };
  });
  const open = fc.tuple(few(leg), vertex).map(([legs, last]): Line => ({ type: 'line', vertices: [...legs, last] }));
  const ring = fc
    .tuple(closed, fc.constantFrom<Ring['role']>('outer', 'hole', undefined))
    .map(([line, role]): Ring => (role ? { ...line, role } : line));
  const corner = fc.nat(2);
  return {
    point: spot.map((at): Geometry => [{ type: 'point', at }]),
    lines: few(detailed(fc.oneof(open, closed), { 'swing:element': element, 'swing:style': style })),
    areas: few(few(ring)).map(
      (groups): Geometry =>
        groups.map((rings, i) => ({
          type: 'area',
          rings: i === 0 ? rings : rings.map((each) => ({ ...each, detail: { 'swing:element': { code: `E${i}` } } })),
        })),
    ),
    mesh: fc
      .tuple(few(detailed(spot, { 'swing:element': element }), 3), few(fc.tuple(corner, corner, corner), 0), element)
      .map(([vertices, triangles, first]): Geometry => {
        const elements = triangles.map((_, i) => (i === 0 ? first : null));
        const detail = triangles.length > 1 ? { detail: { 'swing:triangles': elements } } : {};
        return [{ type: 'mesh', vertices, triangles, ...detail }];
      }),
  };
}

function named<T>(value: fc.Arbitrary<T>): fc.Arbitrary<Named<T>> {
  const key = fc.oneof(name, fc.constantFrom('NAZWA', '__proto__', 'constructor'));
  return fc.uniqueArray(fc.tuple(key, value), { selector: ([first]) => first, maxLength: 3 });
}

const raster = fc.record(
  {
    binary: fc.record({ order: fc.nat(9), black: fc.nat(255), white: fc.constant(-1) }, plain),
    orientation: fc.record({ angle: number, height: number, width: number }, plain),
    image: fc.record({ file: name, checksum: fc.constant('00FF00AA'), size: fc.nat() }, plain),
  },
  plain,
);

/** A record of any type, whose vertices come from `spot`. */
function featureOf(ref: Ref, spot: fc.Arbitrary<Vertex>, link: fc.Arbitrary<Link>): fc.Arbitrary<Feature> {
  const shapes = shapesOver(spot);
  const drawn = (geometry: fc.Arbitrary<Geometry>, more = {}) =>
    fc.tuple(
      fc.record({ geometry, 'swing:anchor': shapes.point }, { ...plain, requiredKeys: ['geometry'] }),
      fc.record({ 'swing:labels': labels, 'swing:symbols': symbols, ...more }, optional),
    );
  const stated = (...types: string[]) => ({ 'swing:record': fc.constantFrom(...types) });
  const body = fc.oneof<fc.Arbitrary<[object, object]>[]>(
    fc.tuple(fc.constant({}), fc.record(stated('RC', 'RO'), optional)),
    drawn(shapes.point),
    drawn(shapes.lines),
    drawn(shapes.areas, { 'swing:fill': fc.record({ style: name, colour: fc.nat(255) }, optional) }),
    fc.tuple(fc.record({ geometry: shapes.mesh }), fc.constant({})),
    fc.tuple(fc.record({ geometry: shapes.point }), fc.record({ ...stated('RR'), 'swing:raster': raster })),
  );
  const common = fc.record({ 'swing:code': name, 'swing:auxiliary': fc.constant(true) }, optional);
  return fc
    .tuple(body, common, named(fc.oneof(text, few(text, 2))), named(few(link)))
    .map(([[geometries, own], shared, properties, links]) => {
      const details = Object.entries<Json>({ ...shared, ...own });
      return {
        ...ref,
        properties,
        geometries: Object.entries(geometries),
        ...(links.length > 0 && { links }),
        ...(details.length > 0 && { details }),
      };
    });
}

const KINDS = fc.oneof({ weight: 4, arbitrary: fc.constantFrom('DZIAŁKA', 'RP', 'RD') }, name);
const IDS = fc.oneof({ weight: 4, arbitrary: fc.constantFrom('1', '2', '1jrg', '007') }, name);
const refs = fc.uniqueArray(fc.record({ kind: KINDS, id: IDS }, plain), {
  selector: ({ kind, id }) => `${kind}\0${id}`,
  maxLength: 5,
});
const spelling = fc.constantFrom({}, { note: { 'swing:idr': true } });

/**
 * The features of one file, of every record type, with distinct keys. Every link and reference leads to one of them,
 * and a referring vertex lies where its point does. Keys come from a small set, so that two files overlap.
 */
export const swingFile: fc.Arbitrary<Feature[]> = fc
  .tuple(few(fc.tuple(position, spelling)), refs)
  .chain(([places, others]) => {
    const points = places.map(([at, how], i) => ({ at, how, ref: { kind: 'PUNKT', id: String(i + 1) } }));
    const referring = fc.constantFrom(...points).map(({ at, ref, how }) => ({ ...at, ref, ...how }));
    const targets = [...points.map(({ ref }) => ref), ...others];
    const link = fc.tuple(fc.constantFrom(...targets), spelling).map(([ref, how]): Link => ({ ...ref, ...how }));
    const pointFeatures = points.map(
      ({ at, ref }): Feature => ({ ...ref, properties: [], geometries: [['geometry', [{ type: 'point', at }]]] }),
    );
    return fc
      .tuple(fc.boolean(), ...others.map((ref) => featureOf(ref, fc.oneof(position, referring), link)))
      .map(([first, ...features]) => (first ? [...pointFeatures, ...features] : [...features, ...pointFeatures]));
  });
