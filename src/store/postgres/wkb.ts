import { arcOf, between, pointOnArc } from '../../model/curves.js';
import {
  type Circle,
  type Geometry,
  type Line,
  type Point,
  type Position,
  type Shape,
  samePlace,
  type Vertex,
} from '../../model/geometry.js';
import { polygonsOf } from '../../model/polygons.js';
import type { CopyRows } from './copy.js';

/*
 * The geometry that the views show. PostGIS parses it whenever a row is indexed, so whatever it would refuse, such
 * as a line of one point or an open ring, must be mended or left out here.
 */

const TYPE = { point: 1, line: 2, polygon: 3, arc: 8, compound: 9, curvePolygon: 10, multiCurve: 11, multiSurface: 12 };
/** The type of a collection of points, lines or polygons is theirs plus this. */
const MULTI = 3;
const WITH_HEIGHTS = 1000;

type Run<List = readonly Position[]> = { readonly type: number; readonly positions: List };
export type Figure = Run | { readonly type: number; readonly parts: readonly Figure[] };

const isCurved = ({ type }: Figure): boolean => type >= TYPE.arc;

function runsOf({ vertices: all }: Line, closed: boolean): Run[] {
  const vertices = all.some((vertex) => vertex.unplaced) ? all.filter((vertex) => !vertex.unplaced) : all;
  const runs: Run<Position[]>[] = [];
  const extend = (type: number, from: Position): Position[] => {
    if (runs.at(-1)?.type !== type) runs.push({ type, positions: [from] });
    return (runs.at(-1) as Run<Position[]>).positions;
  };
  let from = vertices[0];
  for (let i = 1; from && i < vertices.length; i++) {
    const to = vertices[i] as typeof from;
    const arc = from.join && arcOf(from, to);
    if (arc) {
      const via = from.join?.type === 'arc' ? from.join.via : pointOnArc(arc, arc.start + arc.sweep / 2);
      extend(TYPE.arc, from).push(via, to);
    } else if (from.join) extend(TYPE.line, from).push(...between(from, to), to);
    else extend(TYPE.line, from).push(to);
    from = to;
  }
  if (closed && from && vertices[0] && !samePlace(from, vertices[0])) extend(TYPE.line, from).push(vertices[0]);
  return runs;
}

function curveOf(curve: Line | Circle, closed = false): Figure | undefined {
  if (curve.type === 'circle') {
    const positions = [0, 1, 2, 3, 0].map((quarter) => ({
      ...curve.centre,
      ...pointOnArc(curve, (quarter * Math.PI) / 2),
    }));
    return { type: TYPE.arc, positions };
  }
  const runs = runsOf(curve, closed);
  if (runs.length > 1) return { type: TYPE.compound, parts: runs };
  const [run] = runs;
  return closed && run?.type === TYPE.line && run.positions.length < 4 ? undefined : run;
}

function collect(parts: readonly Figure[], plain: number, curved: number): Figure | undefined {
  return parts.length > 1 ? { type: parts.some(isCurved) ? curved : plain + MULTI, parts } : parts[0];
}

/** QGIS draws no mixed collections, so this has a feature's areas, or else its lines, or else its points. */
export function figureOf(shapes: Geometry): Figure | undefined {
  const [areas, lines, points]: [Figure[], Figure[], Figure[]] = [[], [], []];
  const addPoint = (at: Position | undefined): unknown => at && points.push({ type: TYPE.point, positions: [at] });
  for (const shape of shapes) {
    if (shape.type === 'line' || shape.type === 'circle') {
      const curve = curveOf(shape);
      if (curve) lines.push(curve);
      else if (shape.type === 'line') addPoint(shape.vertices.find((vertex) => !vertex.unplaced));
    } else if (shape.type === 'area') {
      for (const { outer, holes } of polygonsOf(shape)) {
        const rings = [outer, ...holes].map((ring) => curveOf(ring, true));
        const parts = rings.filter((ring) => ring !== undefined);
        if (rings[0]) areas.push({ type: parts.some(isCurved) ? TYPE.curvePolygon : TYPE.polygon, parts });
      }
    } else if (shape.type === 'mesh') {
      for (const [a, b, c] of shape.triangles) {
        const positions = [a, b, c, a].flatMap((corner) => shape.vertices[corner] ?? []);
        if (positions.length === 4) areas.push({ type: TYPE.polygon, parts: [{ type: TYPE.line, positions }] });
      }
    } else if (shape.type === 'dimension') for (const { at } of shape.points) addPoint(at);
    else if (shape.type === 'text' || !shape.at.unplaced) addPoint(shape.at);
  }
  return (
    collect(areas, TYPE.polygon, TYPE.multiSurface) ??
    collect(lines, TYPE.line, TYPE.multiCurve) ??
    collect(points, TYPE.point, TYPE.point)
  );
}

export function hasHeights(figure: Figure): boolean {
  return 'parts' in figure ? figure.parts.some(hasHeights) : figure.positions.some(({ z }) => z !== undefined);
}

/** Big-endian ISO WKB. The rings of a plain polygon are `bare`: they have no header. */
export function writeFigure(out: CopyRows, figure: Figure, heights: boolean, bare = false): void {
  if (!bare) {
    out.byte(0);
    out.int32(figure.type + (heights ? WITH_HEIGHTS : 0));
  }
  if ('parts' in figure) {
    out.int32(figure.parts.length);
    for (const part of figure.parts) writeFigure(out, part, heights, figure.type === TYPE.polygon);
    return;
  }
  if (figure.type !== TYPE.point) out.int32(figure.positions.length);
  let height = 0;
  for (const { x, y, z } of figure.positions) {
    out.double(x);
    out.double(y);
    height = z ?? height;
    if (heights) out.double(height);
  }
}

/** What `writeFigure` makes of a point or a line without heights. */
export function writePlainShape(out: CopyRows, shape: Point | Line): void {
  out.byte(0);
  out.int32(shape.type === 'point' ? TYPE.point : TYPE.line);
  if (shape.type === 'point') out.places([shape.at]);
  else {
    out.int32(shape.vertices.length);
    out.places(shape.vertices);
  }
}

let bytes = Buffer.allocUnsafeSlow(4096);
let view = new DataView(bytes.buffer);

const vertexAt = (at: number): Vertex => ({ x: view.getFloat64(at), y: view.getFloat64(at + 8) });

/** A point or a line without heights, from hexadecimal. */
export function readPlainShape(hex: string): Shape {
  if (hex.length > 2 * bytes.length) {
    bytes = Buffer.allocUnsafeSlow(hex.length);
    view = new DataView(bytes.buffer);
  }
  const length = bytes.write(hex, 'hex');
  const type = view.getInt32(1);
  const count = view.getInt32(5);
  if (type === TYPE.point && length === 21) return { type: 'point', at: vertexAt(5) };
  if (type !== TYPE.line || length !== 9 + 16 * count) throw new RangeError('a stored shape has the wrong length');
  const vertices = new Array<Vertex>(count);
  for (let i = 0; i < count; i++) vertices[i] = vertexAt(9 + 16 * i);
  return { type: 'line', vertices };
}
