import { type Feature, keyOf, type Ref, refOf, sameRef, valueFrom, valuesOf } from '../../model/feature.js';
import type { Geometry, Shape, Vertex } from '../../model/geometry.js';
import { eachVertex, mapVertices } from '../../model/vertices.js';
import type { LinkNames } from '../config/config.js';

/** A fast path: true for plain points and lines in which no vertex refers to a point. False means "look closer". */
function isPlain(shapes: Geometry): boolean {
  for (let i = 0; i < shapes.length; i++) {
    const shape = shapes[i] as Shape;
    if (shape.type === 'line') {
      const { vertices } = shape;
      for (let k = 0; k < vertices.length; k++) {
        const vertex = vertices[k] as Vertex;
        if (vertex.ref || vertex.join) return false;
      }
    } else if (shape.type !== 'point' || shape.at.ref) return false;
  }
  return true;
}

function addPoints(points: Ref[], shapes: Geometry, only?: (vertex: Vertex) => boolean): void {
  eachVertex(shapes, (vertex) => {
    if (vertex.ref && (!only || only(vertex))) points.push(vertex.ref);
  });
}

/** The points from which a feature's vertices take their positions. */
export function pointsOf(feature: Feature, only?: (vertex: Vertex) => boolean): Ref[] {
  const points: Ref[] = [];
  const { geometries } = feature;
  for (let i = 0; i < geometries.length; i++) {
    const shapes = (geometries[i] as (typeof geometries)[number])[1];
    if (!isPlain(shapes)) addPoints(points, shapes, only);
  }
  return points;
}

/** Every feature that this one refers to, once. */
export function usesOf(feature: Feature, linkNames: LinkNames): Ref[] {
  const uses = pointsOf(feature);
  const named = linkNames.get(feature.kind);
  if (feature.links) for (const [, links] of feature.links) for (const link of links) uses.push(refOf(link));
  if (named) {
    for (const [name, value] of feature.properties) {
      const kind = named.get(name);
      if (kind !== undefined) for (const id of valuesOf(value)) if (id !== '') uses.push({ kind, id });
    }
  }
  return uses.length < 2 ? uses : [...new Map(uses.map((ref) => [keyOf(ref), ref])).values()];
}

/**
 * Applies `rename` to a feature's own kind and ID, and to every reference in it. `linkNames` has the hub's names of
 * kinds, so pass `called` to translate them if `rename` expects the partner's.
 */
export function relabel(
  feature: Feature,
  linkNames: LinkNames,
  rename: (ref: Ref) => Ref,
  called = (kind: string): string => kind,
): Feature {
  const named = linkNames.get(feature.kind);
  const placed =
    pointsOf(feature).length > 0 ? mapVertices(feature, (v) => (v.ref ? { ...v, ref: rename(v.ref) } : v)) : feature;
  return {
    ...placed,
    ...rename(feature),
    properties: feature.properties.map(([name, value]) => {
      const kind = named?.get(name);
      return [
        name,
        kind === undefined ? value : valueFrom(valuesOf(value).map((id) => rename({ kind: called(kind), id }).id)),
      ];
    }),
    links: feature.links?.map(([name, links]) => [name, links.map((link) => ({ ...link, ...rename(link) }))]),
  };
}

/** Points a feature's links to `from` at another feature of that kind. A list that has both then has that one once. */
export function redirect(feature: Feature, linkNames: LinkNames, from: Ref, to: string): Feature {
  const moved = relabel(feature, linkNames, (ref) => (sameRef(ref, from) ? { kind: ref.kind, id: to } : refOf(ref)));
  const once = <T>(list: readonly T[], isTarget: (item: T) => boolean): T[] =>
    list.filter((item, i) => !isTarget(item) || list.findIndex(isTarget) === i);
  const named = linkNames.get(feature.kind);
  return {
    ...moved,
    properties: moved.properties.map(([name, value]) =>
      named?.get(name) === from.kind ? [name, valueFrom(once(valuesOf(value), (id) => id === to))] : [name, value],
    ),
    links: moved.links?.map(([name, links]) => [
      name,
      once(links, (link) => sameRef(link, { kind: from.kind, id: to })),
    ]),
  };
}
