/**
 * Undoes what a program does to a drawing that it only opens and saves: it rounds numbers, computes the ends of arcs
 * anew, drops the heights that a flat polyline cannot have, and turns TEXT into MTEXT.
 */
import { type Feature, UNNAMED_GEOMETRY } from '../../model/feature.js';
import type { Geometry, Line, Position, Shape, Vertex } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { isLettering } from '../../model/lettering.js';
import { roundTo } from '../../model/number.js';
import { snap } from '../../model/snap.js';
import { atHeight, bulgeOf, middleOfArc, noiseAt, sameArc, sameDirection } from './plane.js';

/** The largest difference that `isSame` accepts. */
const REACH = 1e-4;
/** AutoCAD used to save six decimals unless it was told otherwise. */
const SAVED_DECIMALS = 6;

function isSame(now: number, sent: number, noise: number): boolean {
  return Math.abs(now - sent) <= noise || now === roundTo(sent, SAVED_DECIMALS);
}

function restored(vertex: Vertex, sent: Vertex): Vertex {
  const noise = noiseAt(sent);
  if (!isSame(vertex.x, sent.x, noise) || !isSame(vertex.y, sent.y, noise)) return vertex;
  const keepsHeight = vertex.z === undefined || isSame(vertex.z, sent.z ?? 0, REACH);
  return { ...atHeight(sent, keepsHeight ? sent.z : vertex.z), ...(vertex.join && { join: vertex.join }) };
}

const curvesOf = (shapes: Geometry): Shape[] =>
  shapes.flatMap((shape): Geometry => (shape.type === 'area' ? shape.rings : [shape]));
const spot = ({ x, y }: Position): string => `${x} ${y}`;

/** The hub has rounded the middle of a returned arc to the agreed decimals, which moves it off the arc. */
function isRounded(middle: Position, exact: Position): boolean {
  // Whole numbers are a usual precision only in millimetres, where national coordinates have eight digits or more.
  const decimals = Math.abs(exact.x) + Math.abs(exact.y) > 5e7 ? [0, 1, 2, 3] : [2, 3, 4, 5, 6, 7, 8];
  return decimals.some((each) => middle.x === roundTo(exact.x, each) && middle.y === roundTo(exact.y, each));
}

/** What was sent, by where it is. */
class SentShapes {
  private readonly arcs = new Map<string, Position>();
  private readonly placed = new Map<string, Shape>();

  constructor(sent: Geometry) {
    for (const shape of curvesOf(sent)) {
      if (shape.type === 'circle') this.placed.set(`circle ${spot(shape.centre)}`, shape);
      else if (shape.type === 'point' || shape.type === 'text')
        this.placed.set(`${shape.type} ${spot(shape.at)}`, shape);
      if (shape.type !== 'line') continue;
      for (const [i, from] of shape.vertices.entries()) {
        const to = shape.vertices[i + 1];
        if (to && from.join?.type === 'arc') this.arcs.set(`${spot(from)} ${spot(to)}`, from.join.via);
      }
    }
  }

  private withArcs(line: Line): Line {
    const vertices = line.vertices.map((from, i): Vertex => {
      const to = line.vertices[i + 1];
      const via = to && from.join && this.arcs.get(`${spot(from)} ${spot(to)}`);
      if (!to || !via || from.join?.type !== 'arc') return from;
      const sent: Vertex = { ...from, join: { type: 'arc', via } };
      const middle = middleOfArc(from, to, bulgeOf(from, to));
      const isSent =
        sameArc(from, to, middle, via) || isRounded(from.join.via, middleOfArc(from, to, bulgeOf(sent, to)));
      return isSent ? sent : from;
    });
    return { ...line, vertices };
  }

  restore<T extends Shape>(shape: T): T {
    if (shape.type === 'area') return { ...shape, rings: shape.rings.map((ring) => this.restore(ring)) };
    if (shape.type === 'line') return this.withArcs(shape) as T;
    if (shape.type === 'circle') {
      const sent = this.placed.get(`circle ${spot(shape.centre)}`);
      const isSent = sent?.type === 'circle' && isSame(shape.radius, sent.radius, noiseAt(sent.centre));
      return isSent ? { ...shape, radius: sent.radius } : shape;
    }
    if (shape.type !== 'point' && shape.type !== 'text') return shape;
    const sent = this.placed.get(`${shape.type} ${spot(shape.at)}`);
    if (sent?.type !== 'point' && sent?.type !== 'text') return shape;
    const turned = sameDirection(shape.angle, sent.angle) ? { ...shape, angle: sent.angle } : shape;
    // An MTEXT has no anchor on the baseline, which is what a text without an anchor has.
    const wasOnBaseline = shape.type === 'text' && shape.anchor === 'bottom-left' && !('anchor' in sent && sent.anchor);
    return wasOnBaseline ? { ...turned, anchor: undefined } : turned;
  }
}

/** An entity without our extended data cannot say which of its feature's geometries it is, so its type decides. */
function withSentNames({ geometries }: Feature, sent: Feature): Feature['geometries'] {
  const [shape] = (geometries.length === 1 && lookup(geometries, UNNAMED_GEOMETRY)) || [];
  if (!shape || lookup(sent.geometries, UNNAMED_GEOMETRY)) return geometries;
  const having = (fits: (its: Shape) => boolean) => sent.geometries.find(([, shapes]) => shapes.some(fits))?.[0];
  const name = having(({ type }) => type === shape.type) ?? having((its) => !isLettering(its) && !isLettering(shape));
  return geometries.map(([unnamed, shapes]) => [name ?? unnamed, shapes]);
}

export function reconcileDxf(record: Feature, sent: Feature | undefined): Feature {
  if (!sent) return record;
  const geometries = withSentNames(record, sent).map(([name, shapes]) => {
    const before = lookup(sent.geometries, name);
    if (!before) return [name, shapes] as const;
    const known = new SentShapes(before);
    return [name, snap(shapes, before, REACH, restored).map((shape) => known.restore(shape))] as const;
  });
  return { ...record, geometries };
}
