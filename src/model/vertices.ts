import type { Feature } from './feature.js';
import type { Circle, Geometry, Join, Line, Shape, Vertex } from './geometry.js';

/** Is called for every position of a shape: vertices, points on arcs, control points, centres and anchors. */
export type VertexMap = (vertex: Vertex) => Vertex;

function mapJoin(join: Join, map: VertexMap): Join {
  if (join.type === 'arc') return { ...join, via: map(join.via) };
  if (join.type === 'spline') return { ...join, controls: join.controls.map((control) => map(control)) };
  return join;
}

function mapCurve<T extends Line | Circle>(curve: T, map: VertexMap): T {
  if (curve.type === 'circle') return { ...curve, centre: map(curve.centre) };
  return { ...curve, vertices: curve.vertices.map((v) => map(v.join ? { ...v, join: mapJoin(v.join, map) } : v)) };
}

export function mapShape(shape: Shape, map: VertexMap): Shape {
  switch (shape.type) {
    case 'line':
    case 'circle':
      return mapCurve(shape, map);
    case 'area':
      return { ...shape, rings: shape.rings.map((ring) => mapCurve(ring, map)) };
    case 'mesh':
      return { ...shape, vertices: shape.vertices.map((vertex) => map(vertex)) };
    case 'dimension':
      return { ...shape, points: shape.points.map((p) => (p.at ? { ...p, at: map(p.at) } : p)) };
    default:
      return { ...shape, at: map(shape.at) };
  }
}

export function mapGeometries(feature: Feature, map: (geometry: Geometry) => Geometry): Feature {
  return { ...feature, geometries: feature.geometries.map(([name, geometry]) => [name, map(geometry)]) };
}

export function mapVertices(feature: Feature, map: VertexMap): Feature {
  return mapGeometries(feature, (geometry) => geometry.map((shape) => mapShape(shape, map)));
}

/** Visits each vertex and control point of the shapes, without copying them. */
export function eachVertex(shapes: Geometry, visit: (vertex: Vertex) => void): void {
  for (const shape of shapes) {
    if (shape.type === 'area') eachVertex(shape.rings, visit);
    else if (shape.type === 'point') visit(shape.at);
    else if (shape.type === 'line' || shape.type === 'mesh') {
      for (const vertex of shape.vertices) {
        visit(vertex);
        if (vertex.join?.type === 'spline') for (const control of vertex.join.controls) visit(control);
      }
    }
  }
}
