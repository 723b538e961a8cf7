import { shapesOf } from '../../model/extent.js';
import { type Feature, keyOf, type Ref } from '../../model/feature.js';
import type { Vertex } from '../../model/geometry.js';
import { mapVertices } from '../../model/vertices.js';
import type { StoreReader } from '../../store/store.js';
import { pointsOf } from './links.js';

export type Positions = (ref: Ref) => Vertex | undefined;

/** Where a point feature is. */
export function positionOf(feature: Feature | undefined): Vertex | undefined {
  const at = feature && shapesOf(feature).find((shape) => shape.type === 'point')?.at;
  return at?.unplaced ? undefined : at;
}

/** Moves each vertex that refers to a point to that point's position. Returns the same object if none moves. */
export function place(feature: Feature, positions: Positions): Feature {
  let moved = false;
  const placed = mapVertices(feature, (vertex) => {
    const at = vertex.ref && positions(vertex.ref);
    if (!at || (!vertex.unplaced && at.x === vertex.x && at.y === vertex.y && at.z === vertex.z)) return vertex;
    moved = true;
    return { ...vertex, x: at.x, y: at.y, z: at.z, unplaced: undefined };
  });
  return moved ? placed : feature;
}

export async function storedPositions(reader: StoreReader, refs: readonly Ref[]): Promise<Positions> {
  const distinct = [...new Map(refs.map((ref) => [keyOf(ref), ref])).values()];
  const versions = await reader.newest(distinct);
  const positions = new Map(distinct.map((ref, i) => [keyOf(ref), positionOf(versions[i]?.feature)]));
  return (ref) => positions.get(keyOf(ref));
}

/** Fills in the vertices that a file left open because their points are not in it. */
export async function placeOpenVertices(reader: StoreReader, feature: Feature): Promise<Feature> {
  const points = pointsOf(feature, (vertex) => vertex.unplaced === true);
  if (points.length === 0) return feature;
  return place(feature, await storedPositions(reader, points));
}
