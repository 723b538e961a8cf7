import type { Feature } from '../model/feature.js';
import type { Geometry, Line, Ring, Shape, Vertex } from '../model/geometry.js';
import { samePlace } from '../model/geometry.js';
import type { Named } from '../model/json.js';
import { lookup } from '../model/json.js';
import { isLettering } from '../model/lettering.js';
import { eachVertex, mapShape } from '../model/vertices.js';
import type { Part, Scale } from './parts.js';
import { isSamePart, isSpanOf, partOf, partsOf } from './parts.js';

/** A record without an ID, and the index among `partsOf` the sent feature of the part that it has been found to be. */
export interface Drawn {
  readonly record: Feature;
  readonly part: number;
}

export interface Reassembly {
  /** The feature's geometries, followed by those of each piece that has been broken off it. */
  readonly pieces: readonly Named<Geometry>[];
  /** Some of it is missing, and may be among the drawing's other loose shapes. */
  readonly isDoubtful: boolean;
}

/** The runs of a line's legs that have come back as single segments, and the fragments that are no such segment. */
function runsOf(line: Line, fragments: readonly Part[], scale: Scale): { runs: Line[]; others: Part[] } {
  const others = [...fragments];
  const runs: Vertex[][] = [];
  let isRunning = false;
  for (const [i, from] of line.vertices.slice(0, -1).entries()) {
    const { join: _, ...to } = line.vertices[i + 1] as Vertex;
    const leg = partOf({ type: 'line', vertices: [from, to] });
    const found = others.findIndex((fragment) => leg && isSamePart(fragment, leg, scale));
    if (found >= 0) others.splice(found, 1);
    // A repeated vertex leaves no segment behind.
    const isDrawn: boolean = found >= 0 || (!from.join && samePlace(from, to) && (isRunning || i === 0));
    if (isDrawn && isRunning) runs.at(-1)?.splice(-1, 1, from, to);
    else if (isDrawn) runs.push([from, to]);
    isRunning = isDrawn;
  }
  return { runs: runs.map((vertices) => ({ type: 'line', vertices })), others };
}

/** An edited shape, with what its sent one had and a converter drops or makes up. */
function edited(drawn: Shape, sent: Shape): Shape {
  if (drawn.type === 'text' && sent.type === 'text')
    return {
      ...sent,
      text: drawn.text,
      at: drawn.anchor === sent.anchor ? { ...sent.at, ...flat(drawn.at) } : sent.at,
    };
  let hasHeights = false;
  eachVertex([drawn], ({ z }) => {
    hasHeights ||= Boolean(z);
  });
  const shape = hasHeights ? drawn : mapShape(drawn, ({ z: _, ...vertex }) => vertex);
  return shape.type === 'point' && sent.type === 'point' ? { ...sent, at: shape.at } : shape;
}

const flat = ({ x, y }: Vertex): Vertex => ({ x, y });

/** What has become of one part: its shapes, the longest first. `isIncomplete`: it was exploded, and lacks segments. */
function redrawn(sent: Part, fragments: readonly Part[], scale: Scale): { shapes: Shape[]; isIncomplete: boolean } {
  const [first] = fragments;
  const isChain = first && fragments.every((fragment) => isSpanOf(fragment, sent, scale));
  if (isChain || (first && fragments.length === 1 && isSamePart(first, sent, scale)))
    return { shapes: [sent.shape], isIncomplete: false };
  const line = sent.shape.type === 'line' && fragments.length > 1 ? sent.shape : undefined;
  const { runs, others } = line ? runsOf(line, fragments, scale) : { runs: [], others: fragments };
  const rest = others.map(({ shape }) => edited(shape, sent.shape));
  if (line && runs[0]?.vertices.length === line.vertices.length)
    return { shapes: [line, ...rest], isIncomplete: false };
  const size = (shape: Shape): number => partOf(shape)?.footprint.size ?? 0;
  const shapes = [...runs, ...rest].sort((a, b) => size(b) - size(a));
  const covered = shapes.reduce((sum, shape) => sum + size(shape), 0);
  return { shapes, isIncomplete: runs.length > 0 && covered < 0.999 * sent.footprint.size };
}

const isRing = (shape: Shape): shape is Ring =>
  shape.type === 'circle' ||
  (shape.type === 'line' && samePlace(shape.vertices[0] as Vertex, shape.vertices.at(-1) as Vertex));

/** For each sent part, what the drawing has of it. The parts that came under the feature's ID fill the gaps. */
function fragmentsByPart(parts: readonly Part[], own: readonly Part[], drawn: readonly Drawn[], scale: Scale) {
  const fragments = parts.map((): Part[] => []);
  const pool = [...own];
  for (const { record, part } of drawn) {
    const [first, ...furtherRings] = partsOf(record);
    if (first) fragments[part]?.push(first);
    pool.push(...furtherRings.map((ring) => ({ ...ring, name: parts[part]?.name ?? ring.name })));
  }
  for (const isExact of [true, false]) {
    for (const [i, part] of parts.entries()) {
      const fits = (one: Part): boolean =>
        one.name === part.name && (isExact ? isSamePart(one, part, scale) : one.type === part.type);
      const found = fragments[i]?.length === 0 ? pool.findIndex(fits) : -1;
      if (found >= 0) fragments[i] = pool.splice(found, 1);
    }
  }
  return fragments;
}

/**
 * Puts a feature together again that a CAD program has taken apart. A part that is drawn as it was sent, whole or as
 * its single segments in any order, stays exactly as it was sent.
 * @param own The record that still has the feature's ID, if any.
 * @returns Undefined if only lettering is left of it, or if one of its areas has lost its outline.
 */
export function reassemble(
  sent: Feature,
  own: Feature | undefined,
  drawn: readonly Drawn[],
  scale: Scale,
): Reassembly | undefined {
  const parts = partsOf(sent);
  const fragments = fragmentsByPart(parts, own ? partsOf(own) : [], drawn, scale);
  const brokenOff: Named<Geometry>[] = [];
  let [isDoubtful, isOpen] = [false, false];

  const shapeOf = (i: number): Shape | undefined => {
    const part = parts[i] as Part;
    // A converter turns a dimension into strokes, so lettering that is not found again has not been erased for certain.
    if (!own && fragments[i]?.length === 0 && isLettering(part.shape)) return part.shape;
    const { shapes, isIncomplete } = redrawn(part, fragments[i] ?? [], scale);
    isDoubtful ||= isIncomplete || (!own && shapes.length === 0);
    for (const shape of shapes.slice(1)) brokenOff.push([[part.name, [shape]]]);
    return shapes[0];
  };
  const rebuilt = (name: string, shape: Shape, index: number): Shape[] => {
    const numbers = [...parts.keys()].filter((i) => parts[i]?.name === name && parts[i]?.index === index);
    const shapes = numbers.map(shapeOf);
    if (shape.type !== 'area') return numbers.length === 0 ? [shape] : shapes.filter((one) => one !== undefined);
    const rings = shapes.flatMap((ring, i) => (ring && isRing(ring) ? [{ ...ring, role: shape.rings[i]?.role }] : []));
    isOpen ||= shapes.some((ring) => ring && !isRing(ring));
    return rings.length > 0 ? [{ ...shape, rings }] : [];
  };

  const geometries = sent.geometries.map(([name, shapes]): readonly [string, Geometry] => {
    const isTouched = !own || drawn.some(({ part }) => parts[part]?.name === name);
    if (!isTouched) return [name, lookup(own.geometries, name) ?? shapes];
    return [name, shapes.flatMap((shape, index) => rebuilt(name, shape, index))];
  });
  const isDrawn = (all: Named<Geometry>): boolean => all.some(([, shapes]) => !shapes.every(isLettering));
  const hasBareHole = (all: Named<Geometry>): boolean =>
    all.some(([, shapes]) => shapes.some((shape) => shape.type === 'area' && shape.rings[0]?.role === 'hole'));
  isOpen ||= hasBareHole(geometries) && !hasBareHole(sent.geometries);
  if (isOpen || (isDrawn(sent.geometries) && !isDrawn(geometries))) return undefined;
  const added = own?.geometries.filter(([name]) => !lookup(sent.geometries, name)) ?? [];
  return { pieces: [[...geometries, ...added], ...brokenOff], isDoubtful };
}
