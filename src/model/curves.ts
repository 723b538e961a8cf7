import { type Circle, type Geometry, type Join, type Line, type Position, samePlace, type Vertex } from './geometry.js';
import { roundTo } from './number.js';

const TURN = 2 * Math.PI;
/** Curves are drawn in steps of 4 degrees, as GDAL does. */
const STEP = TURN / 90;
const FREE_CURVE_STEPS = 32;

/** `sweep` is positive anticlockwise. */
export interface Arc {
  readonly centre: Position;
  readonly radius: number;
  readonly start: number;
  readonly sweep: number;
}

export function positiveAngle(angle: number): number {
  return ((angle % TURN) + TURN) % TURN;
}

export function pointOnArc({ centre, radius }: Pick<Arc, 'centre' | 'radius'>, angle: number): Position {
  return { x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle) };
}

function arcAround(centre: Position, from: Position, to: Position, anticlockwise: boolean): Arc {
  const start = Math.atan2(from.y - centre.y, from.x - centre.x);
  const span = positiveAngle(Math.atan2(to.y - centre.y, to.x - centre.x) - start);
  const radius = Math.hypot(from.x - centre.x, from.y - centre.y);
  return { centre, radius, start, sweep: anticlockwise ? span || TURN : span - TURN };
}

function arcThrough(from: Position, via: Position, to: Position): Arc | undefined {
  // Relative to the start, because squares of national coordinates would cancel most digits.
  const bx = via.x - from.x;
  const by = via.y - from.y;
  if (samePlace(from, to)) {
    return samePlace(from, via) ? undefined : arcAround({ x: from.x + bx / 2, y: from.y + by / 2 }, from, to, true);
  }
  const cx = to.x - from.x;
  const cy = to.y - from.y;
  const b = bx * bx + by * by;
  const c = cx * cx + cy * cy;
  const cross = 2 * (bx * cy - by * cx);
  if (Math.abs(cross) <= 1e-9 * Math.max(b, c)) return undefined;
  const centre = { x: from.x + (cy * b - by * c) / cross, y: from.y + (bx * c - cx * b) / cross };
  return arcAround(centre, from, to, cross > 0);
}

function arcOfRadius(from: Position, to: Position, radius: number, large: boolean): Arc | undefined {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const chord = Math.hypot(dx, dy);
  if (chord === 0 || radius === 0) return undefined;
  // A radius rounded to just under half the chord still means a semicircle.
  const height = Math.sqrt(Math.max(0, radius * radius - (chord * chord) / 4));
  const left = ((radius < 0 !== large ? 1 : -1) * height) / chord;
  return arcAround({ x: from.x + dx / 2 - dy * left, y: from.y + dy / 2 + dx * left }, from, to, radius < 0);
}

/** The circular arc that leaves `from`. Undefined where the join is no arc, or is so flat as to be straight. */
export function arcOf(from: Vertex, to: Position): Arc | undefined {
  if (from.join?.type === 'arc') return arcThrough(from, from.join.via, to);
  if (from.join?.type === 'radius') return arcOfRadius(from, to, from.join.radius, from.join.large);
  return undefined;
}

function alongArc(arc: Arc): Position[] {
  const steps = Math.max(2, Math.ceil(Math.abs(arc.sweep) / STEP - 1e-6));
  return Array.from({ length: steps - 1 }, (_, i) => pointOnArc(arc, arc.start + (arc.sweep * (i + 1)) / steps));
}

/** A clamped B-spline with no inner knots, by de Casteljau's rule. */
function alongSpline(hull: readonly Position[]): Position[] {
  return Array.from({ length: FREE_CURVE_STEPS - 1 }, (_, i) => {
    const t = (i + 1) / FREE_CURVE_STEPS;
    let level = hull;
    while (level.length > 1) {
      const above = level;
      level = above.slice(1).map((b, j) => {
        const a = above[j] as Position;
        return { x: a.x + (b.x - a.x) * t, y: a.y + (b.y - a.y) * t };
      });
    }
    return level[0] as Position;
  });
}

/** Integrates a curvature that changes evenly, finds the length that spans the chord, and lays it on the chord. */
function alongClothoid(from: Position, to: Position, join: Join & { type: 'clothoid' }): Position[] {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const chord = Math.hypot(dx, dy);
  const first = join.startRadius === 0 ? 0 : -1 / join.startRadius;
  const last = join.endRadius === 0 ? 0 : -1 / join.endRadius;
  let length = chord;
  let trace: Position[] = [];
  let end: Position = { x: 0, y: 0 };
  for (let round = 0; round < 20; round++) {
    trace = [];
    end = { x: 0, y: 0 };
    for (let i = 0; i < FREE_CURVE_STEPS; i++) {
      const t = (i + 0.5) / FREE_CURVE_STEPS;
      const heading = length * (first * t + ((last - first) * t * t) / 2);
      end = {
        x: end.x + Math.cos(heading) / FREE_CURVE_STEPS,
        y: end.y + Math.sin(heading) / FREE_CURVE_STEPS,
      };
      trace.push(end);
    }
    length = Math.min(chord / Math.hypot(end.x, end.y), chord * Math.PI);
  }
  const norm = end.x * end.x + end.y * end.y;
  if (chord === 0 || !(norm > 1e-6)) return [];
  const cos = (dx * end.x + dy * end.y) / norm;
  const sin = (dy * end.x - dx * end.y) / norm;
  return trace.slice(0, -1).map((p) => ({ x: from.x + p.x * cos - p.y * sin, y: from.y + p.x * sin + p.y * cos }));
}

/**
 * Rounds a computed position. Other programs would not write back all digits of a double, and that would look like an
 * edit.
 */
export function tidy({ x, y }: Position): Position {
  const decimals = Math.max(Math.abs(x), Math.abs(y)) > 1000 ? 6 : 10;
  return { x: roundTo(x, decimals), y: roundTo(y, decimals) };
}

function along(from: Vertex, to: Vertex): Position[] {
  const { join } = from;
  if (!join || from.unplaced || to.unplaced) return [];
  if (join.type === 'spline') return alongSpline([from, ...join.controls.filter((c) => !c.unplaced), to]);
  if (join.type === 'clothoid') return alongClothoid(from, to, join);
  const arc = arcOf(from, to);
  if (arc) return alongArc(arc);
  return join.type === 'arc' ? [join.via] : [];
}

/** The intermediate positions that approximate the curve between two vertices with straight segments. */
export function between(from: Vertex, to: Vertex): Position[] {
  return along(from, to).map(tidy);
}

/** A curve as straight steps. */
export function trace(curve: Line | Circle): Position[] {
  if (curve.type === 'circle') {
    const first = pointOnArc(curve, 0);
    return [first, ...alongArc({ ...curve, start: 0, sweep: TURN }), first].map(tidy);
  }
  const positions: Position[] = [];
  curve.vertices.forEach((vertex, i) => {
    if (!vertex.unplaced) positions.push(vertex);
    const next = curve.vertices[i + 1];
    if (next && vertex.join) positions.push(...between(vertex, next));
  });
  return positions;
}

/** How many chords long a radius may be: of a flat arc, and of one that goes the long way round. */
const MOST_CHORDS = { flat: 100_000, long: 1000 };

/** The first arc whose radius is absurd beside its chord, as when its centre was given for its middle point. */
export function absurdArc(shapes: Geometry): { radius: number; chord: number } | undefined {
  for (const shape of shapes) {
    const inRing = shape.type === 'area' && absurdArc(shape.rings);
    if (inRing) return inRing;
    if (shape.type !== 'line') continue;
    for (let i = 1; i < shape.vertices.length; i++) {
      const from = shape.vertices[i - 1] as Vertex;
      const to = shape.vertices[i] as Vertex;
      const arc = from.join && !from.unplaced && !to.unplaced && !samePlace(from, to) && arcOf(from, to);
      if (!arc) continue;
      const chord = Math.hypot(to.x - from.x, to.y - from.y);
      const radius = from.join?.type === 'radius' ? Math.abs(from.join.radius) : arc.radius;
      const most = Math.abs(arc.sweep) > Math.PI ? MOST_CHORDS.long : MOST_CHORDS.flat;
      if (radius < 0.45 * chord || radius > most * chord) return { radius, chord };
    }
  }
  return undefined;
}
