import type { Area, Circle, Geometry, Line, Position, Shape, Vertex } from '../../model/geometry.js';
import { GeodeltaError } from '../../model/problem.js';
import { isTree, type Tree } from '../xml/tree.js';
import { isCoordinates, numberText, positionText, radiusInMetres } from './coordinates.js';
import { type Axes, srsNamesIn } from './crs.js';
import type { NoteKeys, Profile } from './profile.js';
import { FREE_SEGMENT, isControl, shapesIn } from './read-shapes.js';
import { treeInText } from './tree-text.js';
import { element, GML_ID, idOf, membersOf, NONE } from './vocabulary.js';

/** The schema of the file that is being written, and how it gives coordinates. */
export interface Style {
  readonly profile: Profile;
  /** For the geometries that are written afresh. */
  readonly srsName?: string;
  readonly northFirst?: boolean;
  /** GML 3.0, which has no posList and asks for no IDs. */
  readonly legacy: boolean;
  /** Whether a name from the source is true of the coordinates. */
  fits(srsName: string): boolean;
}

/** The free segment that starts at a vertex, unless an edit has taken away some of its points. */
export function freeSegmentAt(
  vertices: readonly Vertex[],
  at: number,
  keys: NoteKeys,
): { tree: Tree; points: number } | undefined {
  const { [keys.segment]: tree, [keys.points]: points, ...other } = membersOf(vertices[at]?.detail);
  if (!isTree(tree) || !FREE_SEGMENT.test(tree[0]) || tree[3].some(([name]) => isControl(name))) return undefined;
  if (typeof points !== 'number' || !Number.isInteger(points) || points < 2 || at + points > vertices.length) {
    return undefined;
  }
  const intact = vertices.slice(at, at + points - 1).every(({ join, detail }, i) => !join && (i === 0 || !detail));
  return intact && Object.keys(other).length === 0 ? { tree, points } : undefined;
}

const wrap = (name: string, child: Tree): Tree => element(name, [child]);

/** Plain GML for shapes that have no spelling of their own. An empty gml:id asks for a fresh one. */
class Drawing {
  constructor(readonly style: Style) {}

  shape(shape: Shape, wasCurve: boolean): Tree {
    if (shape.type === 'point') return this.object('gml:Point', [this.pos(shape.at)]);
    if (shape.type !== 'area') return this.curve(shape as Line | Circle, wasCurve);
    const polygons = this.polygons(shape);
    return polygons.length === 1 ? (polygons[0] as Tree) : this.aggregate('Surface', polygons);
  }

  aggregate(type: string, parts: readonly Tree[]): Tree {
    const member = `gml:${type.charAt(0).toLowerCase()}${type.slice(1)}Member`;
    return this.object(
      `gml:Multi${type}`,
      parts.map((part) => wrap(member, part)),
    );
  }

  polygons({ rings }: Area): Tree[] {
    const polygons: Tree[][] = [];
    for (const ring of rings) {
      const boundary =
        ring.type === 'line' && ring.vertices.every(({ join, detail }) => !join && !detail)
          ? element('gml:LinearRing', this.controls(ring.vertices))
          : wrap('gml:Ring', wrap('gml:curveMember', this.curve(ring, true)));
      if (ring.role === 'hole') polygons.at(-1)?.push(wrap('gml:interior', boundary));
      else polygons.push([wrap('gml:exterior', boundary)]);
    }
    return polygons.map((boundaries) => this.object('gml:Polygon', boundaries));
  }

  /** Bare coordinates, where the name of the geometry ends in such an element. */
  coordinates(name: string, shape: Shape): Tree {
    const positions = shape.type === 'point' ? [shape.at] : shape.type === 'line' ? shape.vertices : [];
    const separator = name === 'gml:coordinates' ? ',' : ' ';
    const text = positions.map((at) => positionText(at, this.style, separator)).join(' ');
    return [
      name,
      name === 'gml:posList' ? ['srsDimension', positions[0]?.z === undefined ? '2' : '3'] : NONE,
      text,
      NONE,
    ];
  }

  private object(name: string, children: readonly Tree[]): Tree {
    return element(name, children, this.style.legacy ? NONE : [GML_ID, '']);
  }

  private pos(at: Position): Tree {
    return ['gml:pos', NONE, positionText(at, this.style), NONE];
  }

  private controls(vertices: readonly Position[]): Tree[] {
    const even = vertices.every(({ z }) => (z === undefined) === (vertices[0]?.z === undefined));
    if (this.style.legacy || !even) return vertices.map((at) => this.pos(at));
    return [this.coordinates('gml:posList', { type: 'line', vertices })];
  }

  private curve(curve: Line | Circle, inSegments: boolean): Tree {
    if (curve.type === 'circle') {
      const radius: Tree = ['gml:radius', ['uom', 'm'], numberText(radiusInMetres(curve, this.style)), NONE];
      const circle = element('gml:CircleByCenterPoint', [this.pos(curve.centre), radius], ['numArc', '1']);
      return this.object('gml:Curve', [wrap('gml:segments', circle)]);
    }
    const { vertices } = curve;
    if (!inSegments && vertices.length > 0 && vertices.every(({ join, detail }) => !join && !detail)) {
      return this.object('gml:LineString', this.controls(vertices));
    }
    return this.object('gml:Curve', [element('gml:segments', this.segments(vertices))]);
  }

  private segments(vertices: readonly Vertex[]): Tree[] {
    if (vertices.length === 1) return [element('gml:LineStringSegment', this.controls(vertices))];
    const segments: Tree[] = [];
    for (let at = 0, end = 1; end < vertices.length; at = end++) {
      const from = vertices[at] as Vertex;
      const free = from.detail === undefined ? undefined : freeSegmentAt(vertices, at, this.style.profile.keys);
      if (from.join?.type === 'arc') {
        segments.push(element('gml:Arc', this.controls([from, from.join.via, vertices[end] as Vertex])));
        continue;
      }
      if (free) end = at + free.points - 1;
      else while (end < vertices.length - 1 && !vertices[end]?.join && !vertices[end]?.detail) end++;
      const [name, attributes, , extras] = free?.tree ?? element('gml:LineStringSegment', NONE);
      segments.push(element(name, [...this.controls(vertices.slice(at, end + 1)), ...extras], attributes));
    }
    return segments;
  }
}

/** Deep equality of model data, notes aside. */
export function sameEssence(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => sameEssence(item, b[i]));
  const [left, right] = [a, b] as [Record<string, unknown>, Record<string, unknown>];
  for (const key in left) if (key !== 'note' && !sameEssence(left[key], right[key])) return false;
  for (const key in right) if (key !== 'note' && left[key] === undefined && right[key] !== undefined) return false;
  return !Array.isArray(b);
}

function spellingOf(shape: Shape | undefined, keys: NoteKeys): Tree | undefined {
  const noted = membersOf(shape?.note)[keys.spelling];
  const tree = typeof noted === 'string' ? treeInText(noted) : noted;
  return isTree(tree) ? tree : undefined;
}

/** How many shapes, from `at`, a noted element still denotes. */
function stillDenoted(tree: Tree, shapes: Geometry, at: number, axes: Axes, style: Style): number {
  try {
    const read = srsNamesIn(tree).every(style.fits) ? shapesIn(tree, axes, style.profile) : undefined;
    return read && sameEssence(read, shapes.slice(at, at + read.length)) ? read.length : 0;
  } catch (cause) {
    if (cause instanceof GeodeltaError) return 0;
    throw cause;
  }
}

const AGGREGATES = new Map([
  ['gml:MultiPoint', ['point']],
  ['gml:MultiCurve', ['line', 'circle']],
  ['gml:MultiGeometry', ['point', 'line', 'circle', 'area']],
]);

/** A schema prescribes the type of a geometry, so one that has changed keeps the type that it had. */
function redrawn(shapes: Geometry, at: number, old: Tree | undefined, drawing: Drawing): [Tree, count: number] {
  const shape = shapes[at] as Shape;
  const type = old?.[0] ?? '';
  if (type === 'gml:MultiSurface' && shape.type === 'area')
    return [drawing.aggregate('Surface', drawing.polygons(shape)), 1];
  const admits = (next: Shape | undefined): boolean => AGGREGATES.get(type)?.includes(next?.type ?? '') ?? false;
  if (!admits(shape)) return [drawing.shape(shape, type === 'gml:Curve'), 1];
  let end = at + 1;
  while (admits(shapes[end]) && !spellingOf(shapes[end], drawing.style.profile.keys)) end++;
  const parts = shapes.slice(at, end).map((part) => drawing.shape(part, true));
  return [drawing.aggregate(type.slice('gml:Multi'.length), parts), end - at];
}

/** The elements of one geometry field. `onRedraw` is told of each that is not as its source had it. */
export function geometryElements(
  name: string,
  shapes: Geometry,
  axes: Axes,
  style: Style,
  onRedraw: () => void,
): Tree[] {
  const drawing = new Drawing(style);
  const srs = style.srsName === undefined ? NONE : ['srsName', style.srsName];
  const elements: Tree[] = [];
  for (let at = 0; at < shapes.length; ) {
    const noted = spellingOf(shapes[at], style.profile.keys);
    // Bare coordinates are told by their name, which a translation may have changed.
    const renamed: Tree | undefined = noted && [name, noted[1], noted[2], noted[3]];
    const kept = renamed ? stillDenoted(renamed, shapes, at, axes, style) : 0;
    if (renamed && kept > 0) {
      elements.push(renamed);
      at += kept;
      continue;
    }
    onRedraw();
    if (isCoordinates(name)) {
      const [, attributes, text] = drawing.coordinates(name, shapes[at++] as Shape);
      elements.push([name, [...attributes, ...(axes.srsName === style.srsName ? NONE : srs)], text, NONE]);
      continue;
    }
    const old = noted?.[3][0];
    const [[type, attributes, , children], count] = redrawn(shapes, at, old, drawing);
    const id = old && noted[1].length === 0 ? idOf(old, style.profile) : undefined;
    elements.push(wrap(name, element(type, children, [...(id ? [GML_ID, id] : attributes), ...srs])));
    at += count;
  }
  return elements;
}
