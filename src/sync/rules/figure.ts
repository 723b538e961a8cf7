import Flatbush from 'flatbush';
import pointInPolygon from 'point-in-polygon-hao';
import { arcOf, pointOnArc, trace } from '../../model/curves.js';
import { extentOfShapes } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { type Box, boxesMeet, type Circle, type Line, type Position, type Shape } from '../../model/geometry.js';
import { polygonsOf } from '../../model/polygons.js';
import { systemOf } from '../crs/systems.js';
import { drawnShapes } from './shapes.js';

/** How many metres one unit of the store's CRS is, to the east and to the north. */
export interface Scale {
  readonly x: number;
  readonly y: number;
}
export type ScaleAt = (y: number) => Scale;

const METRES: Scale = { x: 1, y: 1 };
const DEGREE = 111_320;

/** The units of a CRS that is unknown are taken for metres. */
export function scaleOf(crs: string | undefined): ScaleAt {
  if (!(crs && systemOf(crs)?.degrees)) return () => METRES;
  return (latitude) => ({ x: DEGREE * Math.max(0.01, Math.cos((latitude * Math.PI) / 180)), y: DEGREE });
}

export type Segment = readonly [Position, Position];
type Path = readonly Position[];

/** A geometry with its curves drawn as straight steps. A polygon is its closed rings, the outer one first. */
export interface Outline {
  readonly points: Path;
  readonly lines: readonly Path[];
  readonly polygons: readonly (readonly Path[])[];
}

/** In metres: the error of subtracting large coordinates, which must not tip a distance over the tolerance. */
const ROUNDING = 1e-6;
/** In metres: how far the steps of an exact outline may be from the true arc. */
const SAGITTA = 0.0005;
const MOST_STEPS = 5000;
/** Below this number, looking at every segment is quicker than building an index. */
const FEW_SEGMENTS = 64;

function exactTrace(curve: Line | Circle, sagitta: number): Position[] {
  const steps = (arc: NonNullable<ReturnType<typeof arcOf>>): Position[] => {
    const count = Math.min(MOST_STEPS, Math.ceil(Math.abs(arc.sweep) / Math.sqrt((8 * sagitta) / arc.radius)));
    return Array.from({ length: count - 1 }, (_, i) => pointOnArc(arc, arc.start + (arc.sweep * (i + 1)) / count));
  };
  if (curve.type === 'circle') {
    const first = pointOnArc(curve, 0);
    return [first, ...steps({ ...curve, start: 0, sweep: 2 * Math.PI }), first];
  }
  return curve.vertices.flatMap((from, i) => {
    const to = curve.vertices[i + 1];
    if (from.unplaced) return [];
    if (!to || to.unplaced || !from.join) return [from];
    const arc = arcOf(from, to);
    return arc ? [from, ...steps(arc)] : trace({ type: 'line', vertices: [from, to] }).slice(0, -1);
  });
}

function outlineOf(shapes: readonly Shape[], draw: (curve: Line | Circle) => Position[]): Outline {
  const [points, lines, polygons]: [Position[], Path[], Path[][]] = [[], [], []];
  const closed = (path: Path): Path => [...path, ...path.slice(0, 1)];
  for (const shape of shapes) {
    if (shape.type === 'line' || shape.type === 'circle') lines.push(draw(shape));
    else if (shape.type === 'text' || (shape.type === 'point' && !shape.at.unplaced)) points.push(shape.at);
    else if (shape.type === 'area') {
      for (const { outer, holes } of polygonsOf(shape)) {
        const rings = [outer, ...holes].map((ring) => closed(draw(ring)));
        if ((rings[0] as Path).length >= 4) polygons.push(rings.filter((ring) => ring.length >= 4));
      }
    }
  }
  return { points, lines: lines.filter((line) => line.length > 0), polygons };
}

function isCurved(shape: Shape): boolean {
  if (shape.type === 'area') return shape.rings.some(isCurved);
  return shape.type === 'circle' || (shape.type === 'line' && shape.vertices.some(({ join }) => join));
}

export function segmentsOf(paths: readonly Path[]): Segment[] {
  return paths.flatMap((path) =>
    path.slice(0, Math.max(1, path.length - 1)).map((from, i): Segment => [from, path[i + 1] ?? from]),
  );
}

export function boxOf([from, to]: Segment): Box {
  return [Math.min(from.x, to.x), Math.min(from.y, to.y), Math.max(from.x, to.x), Math.max(from.y, to.y)];
}

/** In metres. */
export function distanceTo([from, to]: Segment, at: Position, scale: Scale): number {
  const [dx, dy] = [(to.x - from.x) * scale.x, (to.y - from.y) * scale.y];
  const [px, py] = [(at.x - from.x) * scale.x, (at.y - from.y) * scale.y];
  const share = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(px - share * dx, py - share * dy);
}

export const isWithinTolerance = (metres: number, tolerance: number): boolean => metres <= tolerance + ROUNDING;

/** Segments that can be searched by place. */
export class Segments {
  private readonly index: Flatbush | undefined;

  constructor(readonly all: readonly Segment[]) {
    if (all.length <= FEW_SEGMENTS) return;
    this.index = new Flatbush(all.length);
    for (const segment of all) this.index.add(...boxOf(segment));
    this.index.finish();
  }

  meeting(box: Box): readonly Segment[] {
    if (!this.index) return this.all.filter((segment) => boxesMeet(boxOf(segment), box));
    return this.index.search(...box).map((i) => this.all[i] as Segment);
  }
}

/** A feature's geometry, prepared for measuring in the plane. Heights play no part. */
export class Figure {
  private drawn: readonly [Outline, ...Outline[]] | undefined;
  private edges: Segments | undefined;
  private rings: number[][][][] | undefined;

  private constructor(
    readonly feature: Feature,
    private readonly shapes: readonly Shape[],
    readonly box: Box,
    readonly scaleAt: ScaleAt,
  ) {}

  /**
   * A figure with arcs has two outlines: the steps that partners get in formats without curves, and the true arcs.
   * They can be centimetres apart, and a partner may have snapped to either, so a fault must show in both.
   */
  get outlines(): readonly [Outline, ...Outline[]] {
    const { shapes } = this;
    const exact = (curve: Line | Circle): Position[] => exactTrace(curve, SAGITTA / this.scaleAt(this.box[1]).y);
    this.drawn ??= [outlineOf(shapes, trace), ...(shapes.some(isCurved) ? [outlineOf(shapes, exact)] : [])];
    return this.drawn;
  }

  /** Undefined for a feature without geometry. */
  static of(feature: Feature | undefined, scaleAt: ScaleAt): Figure | undefined {
    const shapes = feature ? drawnShapes(feature) : [];
    const box = extentOfShapes(shapes);
    return feature && box && new Figure(feature, shapes, box, scaleAt);
  }

  /** The box, grown by a distance in metres. */
  reach([west, south, east, north]: Box, metres: number): Box {
    const scale = this.scaleAt(Math.max(Math.abs(south), Math.abs(north)));
    const [x, y] = [(metres + 2 * ROUNDING) / scale.x, (metres + 2 * ROUNDING) / scale.y];
    return [west - x, south - y, east + x, north + y];
  }

  around({ x, y }: Position, metres: number): Box {
    return this.reach([x, y, x, y], metres);
  }

  /** Its lines and boundaries, and its points as segments of no length. */
  get segments(): Segments {
    this.edges ??= new Segments(
      this.outlines.flatMap(({ points, lines, polygons }) =>
        segmentsOf([...points.map((point) => [point]), ...lines, ...polygons.flat()]),
      ),
    );
    return this.edges;
  }

  /** Whether a position is within the tolerance of one of its points, lines or boundaries. */
  passes(at: Position, tolerance: number): boolean {
    const scale = this.scaleAt(at.y);
    return this.segments
      .meeting(this.around(at, tolerance))
      .some((segment) => isWithinTolerance(distanceTo(segment, at, scale), tolerance));
  }

  /** Like `passes`, but the inside of an area counts too. */
  touches(at: Position, tolerance: number): boolean {
    if (!boxesMeet(this.box, this.around(at, tolerance))) return false;
    this.rings ??= this.outlines.flatMap(({ polygons }) =>
      polygons.map((rings) => rings.map((ring) => ring.map(({ x, y }) => [x, y]))),
    );
    return this.passes(at, tolerance) || this.rings.some((rings) => pointInPolygon([at.x, at.y], rings) !== false);
  }
}
