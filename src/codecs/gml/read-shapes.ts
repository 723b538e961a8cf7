import { arcOf, pointOnArc } from '../../model/curves.js';
import {
  type Circle,
  type Line,
  type Position,
  type Ring,
  type Shape,
  samePlace,
  type Vertex,
} from '../../model/geometry.js';
import { refused } from '../../model/problem.js';
import type { Tree } from '../xml/tree.js';
import { isCoordinates, numberOf, positionsIn, radiusFrom } from './coordinates.js';
import { type Axes, axesOf } from './crs.js';
import type { Profile } from './profile.js';
import { attribute, element, isSpelling, keepAttributes } from './vocabulary.js';

// Each function gives undefined for GML that has no shape in the model. Such an element is read as nested fields.

type Read<T> = (tree: Tree, axes: Axes, profile: Profile) => T[] | undefined;
type Curve = Line | Circle;

/** Segments that are shown as straight steps through their control points. */
export const FREE_SEGMENT = /^gml:(?:CubicSpline|BSpline|Bezier|Geodesic(?:String)?)$/;
const METRES = /^(?:urn:adv:uom:)?m$/;
const MEMBER = /^gml:(?:\w+Members?|patches|baseSurface)$/;

export const isControl = (name: string): boolean =>
  isCoordinates(name) || name === 'gml:pointProperty' || name === 'gml:pointRep';

function all<T>(trees: readonly Tree[], axes: Axes, read: Read<T>, profile: Profile): T[] | undefined {
  if (trees.length === 1) return read(trees[0] as Tree, axes, profile);
  const result: T[] = [];
  for (const tree of trees) {
    const items = read(tree, axes, profile);
    if (!items) return undefined;
    for (const item of items) result.push(item);
  }
  return result;
}

/** Reads what the member properties of an aggregate hold. */
function members<T>(tree: Tree, outer: Axes, read: Read<T>, profile: Profile, name = MEMBER): T[] | undefined {
  return all(
    tree[3],
    axesOf(tree, outer),
    (member, axes) => (name.test(member[0]) && member[3].length > 0 ? all(member[3], axes, read, profile) : undefined),
    profile,
  );
}

const control: Read<Position> = (tree, axes, profile) => {
  if (isCoordinates(tree[0])) return tree[3].length === 0 ? positionsIn(tree, axes) : undefined;
  return isControl(tree[0]) && tree[3].length === 1 ? point(tree[3][0] as Tree, axes, profile) : undefined;
};

const point: Read<Position> = (tree, axes, profile) => {
  const positions = tree[0] === 'gml:Point' ? all(tree[3], axesOf(tree, axes), control, profile) : undefined;
  return positions?.length === 1 ? positions : undefined;
};

const line = (vertices: readonly Vertex[]): Line[] => [{ type: 'line', vertices }];

function arcs(points: readonly Position[]): Line[] | undefined {
  if (points.length < 3 || points.length % 2 === 0) return undefined;
  return line(
    points.flatMap((at, i): Vertex[] => {
      const via = points[i + 1];
      return i % 2 ? [] : [via ? { ...at, join: { type: 'arc', via } } : at];
    }),
  );
}

/** A circle through three points, as the arc that they give and the arc back. */
function fullCircle(points: readonly Position[]): Line[] | undefined {
  const [from, via, to] = points;
  const arc = from && via && to && points.length === 3 && arcOf({ ...from, join: { type: 'arc', via } }, to);
  if (!arc) return undefined;
  return arcs([from, via, to, pointOnArc(arc, arc.start + arc.sweep / 2 + Math.PI), from]);
}

function bare(tree: Tree, profile: Profile): Tree {
  const pairs = keepAttributes(tree[1], (name) => name.startsWith('xmlns') || !isSpelling(name, tree, profile));
  const sorted = pairs.flatMap((name, i) => (i % 2 ? [] : [[name, pairs[i + 1] as string]])).sort();
  return [tree[0], sorted.flat(), tree[2].trim().replace(/\s+/g, ' '), tree[3].map((child) => bare(child, profile))];
}

const segment: Read<Curve> = (tree, outer, profile) => {
  const name = tree[0];
  const children = tree[3];
  const extras = children.filter((child) => !isControl(child[0]));
  const controls = extras.length > 0 ? children.filter((child) => isControl(child[0])) : children;
  const points = all(controls, axesOf(tree, outer), control, profile);
  if (!points) return undefined;
  if (name === 'gml:LineStringSegment') return extras.length === 0 ? line(points) : undefined;
  const [first, ...rest] = points;
  if (first && rest.length > 0 && FREE_SEGMENT.test(name)) {
    const detail = {
      [profile.keys.segment]: bare(element(name, extras, tree[1]), profile),
      [profile.keys.points]: points.length,
    };
    return line([{ ...first, detail }, ...rest]);
  }
  const [radius] = extras;
  if (name === 'gml:CircleByCenterPoint' && first && points.length === 1 && extras.length === 1 && radius) {
    const unit = radius[0] === 'gml:radius' ? (attribute(radius, 'uom') ?? 'm') : '';
    if (!METRES.test(unit)) return undefined;
    return [{ type: 'circle', centre: first, radius: radiusFrom(numberOf(radius[2]), first, axesOf(tree, outer)) }];
  }
  if (radius) return undefined;
  if (name === 'gml:Arc' || name === 'gml:ArcString') return arcs(points);
  return name === 'gml:Circle' ? fullCircle(points) : undefined;
};

/** Each piece repeats the end of the one before. Where it does not, a straight step closes the gap. */
function joined(pieces: Curve[] | undefined): Curve[] | undefined {
  if (!pieces || pieces.length === 1) return pieces;
  const vertices: Vertex[] = [];
  for (const piece of pieces) {
    if (piece.type === 'circle') return undefined;
    const [end, start] = [vertices.at(-1), piece.vertices[0]];
    if (end && start && samePlace(end, start) && end.z === start.z) vertices.pop();
    for (const vertex of piece.vertices) vertices.push(vertex);
  }
  return line(vertices);
}

function reversed(base: Curve): Curve[] | undefined {
  if (base.type === 'circle') return [base];
  if (base.vertices.some(({ detail }) => detail)) return undefined;
  const turned = base.vertices.map(({ join: _, ...at }, i): Vertex => {
    const join = base.vertices[i - 1]?.join;
    return join ? { ...at, join } : at;
  });
  return line(turned.reverse());
}

const curve: Read<Curve> = (tree, outer, profile) => {
  const axes = axesOf(tree, outer);
  switch (tree[0]) {
    case 'gml:LineString':
    case 'gml:LinearRing': {
      const points = all(tree[3], axes, control, profile);
      return points && line(points);
    }
    case 'gml:Curve':
      return joined(
        all(
          tree[3],
          axes,
          (list) => (list[0] === 'gml:segments' ? all(list[3], axes, segment, profile) : undefined),
          profile,
        ),
      );
    case 'gml:Ring':
    case 'gml:CompositeCurve':
      return joined(members(tree, outer, curve, profile));
    case 'gml:OrientableCurve': {
      const base = joined(members(tree, outer, curve, profile, /^gml:baseCurve$/));
      return base?.[0] && attribute(tree, 'orientation') === '-' ? reversed(base[0]) : base;
    }
    default:
      return undefined;
  }
};

const boundary: Read<Ring> = ([name, , , children], axes, profile) => {
  const outer = name === 'gml:exterior' || name === 'gml:outerBoundaryIs';
  if (children.length !== 1 || !(outer || name === 'gml:interior' || name === 'gml:innerBoundaryIs')) return undefined;
  const [ring] = curve(children[0] as Tree, axes, profile) ?? [];
  if (ring?.type === 'line') {
    const [first, last] = [ring.vertices[0], ring.vertices.at(-1)];
    if (!first || !last) return undefined;
    if (!samePlace(first, last)) {
      throw refused('open-ring.gml', { first: `${first.x} ${first.y}`, last: `${last.x} ${last.y}` });
    }
  }
  return ring && [Object.assign(ring, { role: outer ? 'outer' : 'hole' } as const)];
};

const surface: Read<Ring> = (tree, axes, profile) => {
  if (/^gml:(?:(?:Multi|Composite)?Surface|MultiPolygon)$/.test(tree[0])) return members(tree, axes, surface, profile);
  const rings = /^gml:Polygon(?:Patch)?$/.test(tree[0])
    ? all(tree[3], axesOf(tree, axes), boundary, profile)
    : undefined;
  return rings?.every(({ role }, i) => (role === 'outer') === (i === 0)) ? rings : undefined;
};

const geometry: Read<Shape> = (tree, axes, profile) => {
  if (tree[0] === 'gml:Point') return point(tree, axes, profile)?.map((at) => ({ type: 'point', at }));
  const curves = curve(tree, axes, profile);
  if (curves) return curves;
  if (/^gml:Multi(?:Point|Curve|LineString|Geometry)$/.test(tree[0])) return members(tree, axes, geometry, profile);
  const rings = surface(tree, axes, profile);
  return rings?.length ? [{ type: 'area', rings }] : undefined;
};

/** The shapes of a property that holds a geometry, or of coordinates within GML that we know no shape for. */
export function shapesIn(property: Tree, axes: Axes, profile: Profile): Shape[] | undefined {
  const children = property[3];
  const child = children[0];
  if (!child) {
    if (!isCoordinates(property[0])) return undefined;
    const positions = positionsIn(property, axes);
    if (!positions[0]) return undefined;
    return positions.length > 1 ? line(positions) : [{ type: 'point', at: positions[0] }];
  }
  if (children.length > 1 || property[2] !== '' || !child[0].startsWith('gml:')) return undefined;
  if (property[1].some((key, i) => i % 2 === 0 && !isSpelling(key, property, profile) && !/^xlink:|^owns$/.test(key))) {
    return undefined;
  }
  const shapes = geometry(child, axesOf(property, axes), profile);
  return shapes?.length ? shapes : undefined;
}
