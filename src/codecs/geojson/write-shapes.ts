import type { Geometry, Position } from '../../model/geometry.js';
import { withoutWording } from './lettering.js';
import { polygonsInOrder, wound } from './rings.js';
import type { Part } from './simple.js';

type Spell = (value: number) => string;

const list = (items: readonly string[]): string => `[${items.join(',')}]`;
const object = (type: string, coordinates: string): string => `{"type":"${type}","coordinates":${coordinates}}`;

const SLICE = 4096;

/** Joined slice by slice, so that a long line is never a million strings at once. */
function listOf<T>(items: readonly T[], text: (item: T) => string): string {
  const slices: string[] = [];
  for (let at = 0; at < items.length; at += SLICE)
    slices.push(
      items
        .slice(at, at + SLICE)
        .map(text)
        .join(','),
    );
  return list(slices);
}

function simpleGeometries(part: Part, spell: Spell): (readonly [type: string, coordinates: string])[] {
  const position = ({ x, y, z }: Position) => `[${spell(x)},${spell(y)}${z === undefined ? '' : `,${spell(z)}`}]`;
  if (part.type === 'point') return [['Point', position(part.at)]];
  if (part.type === 'line') return [['LineString', listOf(part.vertices, position)]];
  // Wound again, because a conversion of coordinates may have mirrored the projection.
  return polygonsInOrder(part.rings).map((rings) => [
    'Polygon',
    list(rings.map((ring) => listOf(wound(ring).vertices, position))),
  ]);
}

/** Takes what `project` made. */
export function geometryJson(shapes: Geometry, multi: boolean, spell: Spell): string {
  const parts = shapes.flatMap((shape) => simpleGeometries(withoutWording(shape) as Part, spell));
  const [first] = parts;
  if (!first) return 'null';
  if (parts.some(([type]) => type !== first[0])) {
    return `{"type":"GeometryCollection","geometries":${list(parts.map((part) => object(...part)))}}`;
  }
  if (parts.length === 1 && !multi) return object(...first);
  return object(`Multi${first[0]}`, list(parts.map(([, coordinates]) => coordinates)));
}
