import { type Arc, arcOf, between, pointOnArc, positiveAngle } from './curves.js';
import type { Feature } from './feature.js';
import type { Box, Geometry, Position, Shape, Vertex } from './geometry.js';

type Bounds = [number, number, number, number];

function cover(box: Bounds, { x, y }: Position): void {
  if (x < box[0]) box[0] = x;
  if (y < box[1]) box[1] = y;
  if (x > box[2]) box[2] = x;
  if (y > box[3]) box[3] = y;
}

function coverBulge(box: Bounds, arc: Arc): void {
  for (let quarter = 0; quarter < 4; quarter++) {
    const angle = (quarter * Math.PI) / 2;
    const reach = positiveAngle(Math.sign(arc.sweep) * (angle - arc.start));
    if (reach <= Math.abs(arc.sweep)) cover(box, pointOnArc(arc, angle));
  }
}

function coverVertices(box: Bounds, vertices: readonly Vertex[]): void {
  for (let i = 0; i < vertices.length; i++) {
    const vertex = vertices[i] as Vertex;
    if (vertex.unplaced) continue;
    cover(box, vertex);
    const next = vertex.join && vertices[i + 1];
    if (!next || next.unplaced) continue;
    const arc = arcOf(vertex, next);
    if (arc) coverBulge(box, arc);
    else for (const position of between(vertex, next)) cover(box, position);
  }
}

function coverShape(box: Bounds, shape: Shape): void {
  if (shape.type === 'line' || shape.type === 'mesh') coverVertices(box, shape.vertices);
  else if (shape.type === 'point' || shape.type === 'text') coverVertices(box, [shape.at]);
  else if (shape.type === 'area') for (const ring of shape.rings) coverShape(box, ring);
  else if (shape.type === 'dimension') {
    for (const { at } of shape.points) if (at) cover(box, at);
  } else {
    cover(box, { x: shape.centre.x - shape.radius, y: shape.centre.y - shape.radius });
    cover(box, { x: shape.centre.x + shape.radius, y: shape.centre.y + shape.radius });
  }
}

/** The smallest box around the shapes, with the bulge of their curves. */
export function extentOfShapes(shapes: Geometry): Box | undefined {
  const box: Bounds = [Infinity, Infinity, -Infinity, -Infinity];
  for (const shape of shapes) coverShape(box, shape);
  return box[0] <= box[2] ? box : undefined;
}

export function shapesOf({ geometries }: Feature): Geometry {
  return geometries.length === 1 && geometries[0] ? geometries[0][1] : geometries.flatMap(([, shapes]) => shapes);
}

export function extentOf(feature: Feature): Box | undefined {
  return extentOfShapes(shapesOf(feature));
}
