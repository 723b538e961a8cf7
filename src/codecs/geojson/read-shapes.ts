import { type Geometry, type Position, samePlace } from '../../model/geometry.js';
import { fault } from './fault.js';
import { jsonText, memberOf, type Node, Numeral } from './json.js';
import { RING_POSITIONS, type StraightRing } from './rings.js';
import { geometryOf, type Part } from './simple.js';

type Drop = (what: string) => void;

const excerpt = (node: Node | undefined): string => jsonText(node ?? null).slice(0, 60);

function listOf(node: Node | undefined): Node[] {
  if (Array.isArray(node)) return node;
  throw fault('bad-geometry', `the geometry has ${excerpt(node)} where its type needs a list. Correct it.`);
}

function ordinate(node: Node | undefined): number {
  const value = node instanceof Numeral ? Number(node.text) : Number.NaN;
  if (Number.isFinite(value)) return value + 0;
  throw fault('bad-number', `a position has ${excerpt(node)} where it needs a number. Correct it.`);
}

function position(node: Node, drop: Drop): Position {
  const ordinates = listOf(node);
  if (ordinates.length > 3) drop('measures');
  const [x, y] = [ordinate(ordinates[0]), ordinate(ordinates[1])];
  return ordinates.length > 2 ? { x, y, z: ordinate(ordinates[2]) } : { x, y };
}

function positions(node: Node, least: number, drop: Drop): Position[] {
  const found = listOf(node).map((item) => position(item, drop));
  if (found.length >= least) return found;
  throw fault('short-segment', `a line or ring needs ${least} positions, but has ${found.length}. Draw it again.`);
}

function ring(node: Node, index: number, drop: Drop): StraightRing {
  const vertices = positions(node, RING_POSITIONS, drop);
  const [first, last] = [vertices[0] as Position, vertices.at(-1) as Position];
  if (samePlace(first, last)) return { type: 'line', vertices, role: index === 0 ? 'outer' : 'hole' };
  const ends = `first point ${first.x},${first.y}, last ${last.x},${last.y}`;
  throw fault('open-ring', `ring is not closed (${ends}). Repeat the first point at its end.`);
}

const READERS = new Map<string, (coordinates: Node, drop: Drop) => Part>([
  ['Point', (node, drop) => ({ type: 'point', at: position(node, drop) })],
  ['LineString', (node, drop) => ({ type: 'line', vertices: positions(node, 2, drop) })],
  ['Polygon', (node, drop) => ({ type: 'area', rings: listOf(node).map((item, i) => ring(item, i, drop)) })],
]);

function partsOf(node: Node, drop: Drop): Part[] {
  if (node === null) return [];
  const type = memberOf(node, 'type');
  if (type === 'GeometryCollection') return listOf(memberOf(node, 'geometries')).flatMap((item) => partsOf(item, drop));
  const read = typeof type === 'string' && READERS.get(type.replace(/^Multi/, ''));
  if (!read) throw fault('bad-geometry', `${excerpt(type)} is no type of geometry in GeoJSON. Correct it.`);
  const coordinates = listOf(memberOf(node, 'coordinates'));
  // RFC 7946, 3.1: empty coordinates may be read as no geometry.
  return (type.startsWith('Multi') ? coordinates : [coordinates])
    .filter((part) => listOf(part).length > 0)
    .map((part) => read(part, drop));
}

export function readGeometry(node: Node, drop: Drop): Geometry {
  return geometryOf(partsOf(node, drop), () => drop('heights that only some positions have'));
}
