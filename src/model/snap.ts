import type { Geometry, Position, Vertex } from './geometry.js';
import { mapShape } from './vertices.js';

/**
 * Replaces each vertex that lies within `reach` of one that was sent by what `choose` makes of the two. It is for
 * undoing the noise in coordinates that another program has converted or rounded.
 * @param expected Where a vertex that was sent is expected to come back.
 */
export function snap(
  edited: Geometry,
  sent: Geometry,
  reach: number,
  choose: (vertex: Vertex, original: Vertex) => Vertex,
  expected: (original: Position) => Position = (original) => original,
): Geometry {
  const originals: Vertex[] = [];
  for (const shape of sent) {
    mapShape(shape, (vertex) => {
      originals.push(vertex);
      return vertex;
    });
  }
  const places = originals.map((original) => expected(original));
  const isNear = (a: Position, b: Position | undefined): b is Position =>
    b !== undefined && Math.abs(a.x - b.x) <= reach && Math.abs(a.y - b.y) <= reach;
  const cellOf = ({ x, y }: Position, east = 0, north = 0): string =>
    `${Math.floor(x / reach) + east} ${Math.floor(y / reach) + north}`;
  let cells: Map<string, number> | undefined;
  const search = (vertex: Vertex): number | undefined => {
    cells ??= new Map(places.map((place, i) => [cellOf(place), i]));
    return [0, -1, 1]
      .flatMap((east) => [0, -1, 1].flatMap((north) => cells?.get(cellOf(vertex, east, north)) ?? []))
      .find((i) => isNear(vertex, places[i]));
  };
  // Vertices nearly always come back in their order, which also tells apart two that lie close together.
  let next = 0;
  return edited.map((shape) =>
    mapShape(shape, (vertex) => {
      const found = isNear(vertex, places[next]) ? next : search(vertex);
      next = (found ?? next) + 1;
      return found === undefined ? vertex : choose(vertex, originals[found] as Vertex);
    }),
  );
}
