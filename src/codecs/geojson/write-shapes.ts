import type { Geometry, Position } from '../../model/geometry.js';
import { polygonsInOrder, wound } from './rings.js';
import type { Part } from './simple.js';

type Spell = (value: number) => string;

const list = (items: readonly string[]): string => `[${items.join(',')}]`;
const object = (type: string, coordinates: string): string => `{"type":"${type}","coordinates":${coordinates}}`;

function simpleGeometries(part: Part, spell: Spell): (readonly [type: string, coordinates: string])[] {
  const position = ({ x, y, z }: Position) => `[${spell(x)},${spell(y)}${z === undefined ? '' : `,${spell(z)}`}]`;
  if (part.type === 'point') return [['Point', position(part.at)]];
  if (part.type === 'line') return [['LineString', list(part.vertices.map(position))]];
  // Wound again, because a conversion of coordinates may have mirrored the projection.
  return polygonsInOrder(part.rings).map((rings) => [
    'Polygon',
    list(rings.map((ring) => list(wound(ring).vertices.map(position)))),
  ]);
}

/** Takes what `project` made. */
export function geometryJson(shapes: Geometry, multi: boolean, spell: Spell): string {
  const parts = shapes.flatMap((shape) => simpleGeometries(shape as Part, spell));
  const [first] = parts;
  if (!first) return 'null';
  if (parts.some(([type]) => type !== first[0])) {
    return `{"type":"GeometryCollection","geometries":${list(parts.map((part) => object(...part)))}}`;
  }
  if (parts.length === 1 && !multi) return object(...first);
  return object(`Multi${first[0]}`, list(parts.map(([, coordinates]) => coordinates)));
}
