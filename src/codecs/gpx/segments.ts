import { type Geometry, type Line, type Ring, type Shape, samePlace, type Vertex } from '../../model/geometry.js';

// A track holds the points and areas of other formats as segments. Our extension says what each segment is:
// `line`, `point`, or a ring's role, with `area:` before the first ring of each area.

const WORD = /^(?:line|point|(?:area:)?(?:outer|hole|ring))$/;

export function segmentsOf(shapes: Geometry): readonly Line[] {
  return shapes.flatMap((shape): readonly Line[] => {
    if (shape.type === 'point') return [{ type: 'line', vertices: [shape.at] }];
    return shape.type === 'area' ? (shape.rings as readonly Line[]) : [shape as Line];
  });
}

/** Undefined where every shape is a line. */
export function wordsFor(shapes: Geometry): string | undefined {
  if (shapes.every(({ type }) => type === 'line')) return undefined;
  const word = (shape: Shape): string =>
    shape.type === 'area' ? `area:${shape.rings.map(({ role }) => role ?? 'ring').join(' ')}` : shape.type;
  return shapes.map(word).join(' ');
}

export function closed<T extends Line>(ring: T): T {
  const [first] = ring.vertices;
  return !first || samePlace(first, ring.vertices.at(-1) as Vertex)
    ? ring
    : { ...ring, vertices: [...ring.vertices, first] };
}

/** Where segments have been added or removed, the words no longer say which is which, and all stay lines. */
export function shapesFrom(segments: readonly Line[], text: string): Geometry {
  const words = text.split(' ');
  if (words.length !== segments.length || !words.every((word) => WORD.test(word))) return segments;
  const shapes: Shape[] = [];
  let rings: Ring[] | undefined;
  for (const [i, segment] of segments.entries()) {
    const word = words[i] as string;
    const [at, second] = segment.vertices;
    if (word === 'line' || word === 'point' || !at) {
      const isPoint = word === 'point' && at && !second && segment.detail === undefined;
      shapes.push(isPoint ? { type: 'point', at } : segment);
      rings = undefined;
      continue;
    }
    if (!rings || word.startsWith('area:')) {
      rings = [];
      shapes.push({ type: 'area', rings });
    }
    const role = word.replace('area:', '');
    rings.push(closed(role === 'outer' || role === 'hole' ? { ...segment, role } : segment));
  }
  return shapes;
}
