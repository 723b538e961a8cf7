import type { Geometry, Position } from '../../model/geometry.js';
import { fault } from '../table/fault.js';
import { jsonText, memberOf, type Node, Numeral, Positions } from '../table/json.js';
import { checkedLine, checkedRing, type Drop, geometryOf, type Part } from '../table/simple.js';

const excerpt = (node: Node | undefined): string => jsonText(node ?? null).slice(0, 60);

function listOf(node: Node | undefined): Node[] {
  if (Array.isArray(node)) return node;
  if (node instanceof Positions) return node.list.map((at) => Object.values(at).map((n) => new Numeral(String(n))));
  throw fault('bad-geometry.list', { found: excerpt(node) });
}

function ordinate(node: Node | undefined): number {
  const value = node instanceof Numeral ? Number(node.text) : Number.NaN;
  if (Number.isFinite(value)) return value + 0;
  throw fault('bad-number.geojson', { found: excerpt(node) });
}

function position(node: Node, drop: Drop): Position {
  const ordinates = listOf(node);
  if (ordinates.length > 3) drop('measures');
  const [x, y] = [ordinate(ordinates[0]), ordinate(ordinates[1])];
  // NaN, which is read as null, is how some programs write a height that is not known.
  return (ordinates[2] ?? null) !== null ? { x, y, z: ordinate(ordinates[2]) } : { x, y };
}

function positions(node: Node, drop: Drop): Position[] {
  return node instanceof Positions ? node.list : listOf(node).map((item) => position(item, drop));
}

type PartReader = (coordinates: Node, drop: Drop) => Part;

const point: PartReader = (node, drop) => ({ type: 'point', at: position(node, drop) });
const line: PartReader = (node, drop) => checkedLine(positions(node, drop));
const polygon: PartReader = (node, drop) => ({
  type: 'area',
  rings: listOf(node).map((item, i) => checkedRing(positions(item, drop), i)),
});

const READERS = new Map<Node | undefined, { readonly read: PartReader; readonly multi?: true }>([
  ['Point', { read: point }],
  ['LineString', { read: line }],
  ['Polygon', { read: polygon }],
  ['MultiPoint', { read: point, multi: true }],
  ['MultiLineString', { read: line, multi: true }],
  ['MultiPolygon', { read: polygon, multi: true }],
]);

/** RFC 7946, 3.1: empty coordinates may be read as no geometry. */
const isFilled = (coordinates: Node): boolean => coordinates instanceof Positions || listOf(coordinates).length > 0;

function partsOf(node: Node, drop: Drop): Part[] {
  if (node === null) return [];
  const type = memberOf(node, 'type');
  if (type === 'GeometryCollection') return listOf(memberOf(node, 'geometries')).flatMap((item) => partsOf(item, drop));
  const reader = READERS.get(type);
  if (!reader) throw fault('bad-geometry.type', { type: excerpt(type) });
  const coordinates = memberOf(node, 'coordinates') ?? null;
  if (!reader.multi) return isFilled(coordinates) ? [reader.read(coordinates, drop)] : [];
  return listOf(coordinates)
    .filter(isFilled)
    .map((part) => reader.read(part, drop));
}

export function readGeometry(node: Node, drop: Drop): Geometry {
  return geometryOf(partsOf(node, drop), () => drop('heights'));
}
