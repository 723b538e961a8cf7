import { sameData } from '../../diff/equal.js';
import { shapesOf } from '../../model/extent.js';
import type { Feature, Ref } from '../../model/feature.js';
import type { Geometry, Position, Shape, Vertex } from '../../model/geometry.js';
import { eachVertex } from '../../model/vertices.js';
import { pointsOf } from '../view/links.js';

/** The shapes that rules look at. Labels and dimensions may accompany any geometry, so they count only when alone. */
export function drawnShapes(feature: Feature): Geometry {
  const all = shapesOf(feature);
  const drawn = all.filter(({ type }) => type !== 'text' && type !== 'dimension');
  return drawn.length > 0 ? drawn : all;
}

function positionOn(shape: Shape): Position | undefined {
  switch (shape.type) {
    case 'line':
    case 'mesh': {
      const placed = shape.vertices.filter(({ unplaced }) => !unplaced);
      const [from, to] = [placed[(placed.length - 1) >> 1], placed[placed.length >> 1]];
      // The middle of a segment is less likely than a vertex to belong to a neighbour as well.
      return from && to && !from.join ? { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 } : from;
    }
    case 'area':
      return shape.rings[0] && positionOn(shape.rings[0]);
    case 'circle':
      return shape.centre;
    case 'dimension':
      return shape.points.find(({ at }) => at)?.at;
    default:
      return 'unplaced' in shape.at && shape.at.unplaced ? undefined : shape.at;
  }
}

/** Where to mark a fault of the feature as a whole. */
export function placeOf(feature: Feature): Position | undefined {
  const at = drawnShapes(feature).map(positionOn).find(Boolean);
  return at && { x: at.x, y: at.y };
}

function verticesOf(feature: Feature): Vertex[] {
  const vertices: Vertex[] = [];
  eachVertex(shapesOf(feature), (vertex) => vertices.push(vertex));
  return vertices;
}

/** The first point that a feature is drawn through, and that is not where it was in the same geometry `before`. */
export function movedPoint(feature: Feature, before: Feature): Ref | undefined {
  if (pointsOf(feature).length === 0) return undefined;
  const old = verticesOf(before);
  return verticesOf(feature).find(({ ref, x, y }, i) => ref && (x !== old[i]?.x || y !== old[i]?.y))?.ref;
}

/** Vertices that refer to points count as equal wherever the points are, so those take a second look. */
export function isReshaped(feature: Feature | undefined, before: Feature | undefined): boolean {
  if (!feature || !before) return feature !== before;
  return !sameData(feature.geometries, before.geometries) || movedPoint(feature, before) !== undefined;
}
