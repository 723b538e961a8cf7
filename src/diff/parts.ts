import { shapesOf } from '../model/extent.js';
import type { Feature } from '../model/feature.js';
import { UNNAMED_GEOMETRY } from '../model/feature.js';
import type { Position, Shape } from '../model/geometry.js';
import { distance } from '../model/geometry.js';
import type { Footprint } from './footprint.js';
import { distanceTo, footprintOf, ON_LINE, shareOn } from './footprint.js';

// Tells whether a shape without an ID is a part of a feature that was lent.

/** In metres. Coordinates that differ by less than this have only been written with other digits. */
const NOISE = 0.0001;
const ALMOST_ALL = 0.9;
const HALF = 0.5;

/** The lengths that matter when shapes are compared, in their coordinates. */
export interface Scale {
  readonly metre: number;
  /** How far the agreed precision may move a point that a program has computed on a curve. */
  readonly rounding: number;
}

/** How a shape fits a lent part, from worst to best. A `piece` lies on it, and a `changed` one has much of it. */
export const FITS = { nearby: 0, changed: 1, piece: 2, same: 3 } as const;

/** What a drawing has one entity for: a shape, or one ring of an area. */
export interface Part {
  /** The name of its geometry, and the index of its shape there. */
  readonly name: string;
  readonly index: number;
  readonly shape: Shape;
  /** Circles and rings count as lines, since a converter may turn either into one. */
  readonly type: Exclude<Shape['type'], 'circle'>;
  readonly footprint: Footprint;
}

export function partOf(shape: Shape, name = UNNAMED_GEOMETRY, index = 0): Part | undefined {
  const footprint = footprintOf([shape]);
  return footprint && { name, index, shape, type: shape.type === 'circle' ? 'line' : shape.type, footprint };
}

export function partsOf({ geometries }: Feature): Part[] {
  return geometries.flatMap(([name, shapes]) =>
    shapes.flatMap((shape, index) =>
      (shape.type === 'area' ? shape.rings : [shape]).flatMap((one) => partOf(one, name, index) ?? []),
    ),
  );
}

/** All of a feature's geometry as one part, as a row of a table has it. */
export function wholeOf(feature: Feature): Part[] {
  const [shape] = shapesOf(feature);
  const footprint = footprintOf(shapesOf(feature));
  if (!shape || !footprint) return [];
  const type = (['point', 'line', 'area'] as const)[footprint.dimension];
  return [{ name: UNNAMED_GEOMETRY, index: 0, shape, type, footprint }];
}

/** A converter gives a flat shape the height 0, and may drop heights. */
const isAt = (drawn: Position, sent: Position | undefined, noise: number): boolean =>
  sent !== undefined && distance(drawn, sent) <= noise && (!drawn.z || Math.abs(drawn.z - (sent.z ?? 0)) <= noise);

/** The same vertices in either direction, and in a ring from any start. */
function isSamePath(drawn: readonly Position[], sent: readonly Position[] | undefined, noise: number): boolean {
  if (drawn.length !== sent?.length) return false;
  const isRing = sent.length > 2 && distance(sent[0] as Position, sent.at(-1) as Position) === 0;
  return [sent, sent.toReversed()].some((path) => {
    const start = isRing ? path.findIndex((vertex) => isAt(drawn[0] as Position, vertex, noise)) : 0;
    return drawn.every((vertex, i) => isAt(vertex, path[isRing ? (start + i) % (path.length - 1) : i], noise));
  });
}

/** Whether a part is drawn as it was sent, allowing for curves that have come back as chords. */
export function isSamePart(drawn: Part, sent: Part, scale: Scale): boolean {
  const [own, old] = [drawn.footprint, sent.footprint];
  const noise = NOISE * scale.metre;
  const reach = old.slack > 0 ? noise + scale.rounding + Math.max(own.slack, old.slack) : noise;
  if (drawn.type !== sent.type || own.box.some((edge, i) => Math.abs(edge - (old.box[i] as number)) > reach))
    return false;
  if (drawn.shape.type === 'text' && sent.shape.type === 'text' && drawn.shape.text !== sent.shape.text) return false;
  if (own.paths.length === old.paths.length && own.paths.every((path, i) => isSamePath(path, old.paths[i], noise)))
    return true;
  const liesOn = (one: Footprint, other: Footprint): boolean =>
    one.paths.flat().every((vertex) => distanceTo(vertex, { ...other, dimension: 1 }) <= reach);
  return old.slack > 0 && liesOn(own, old) && liesOn(old, own);
}

/** A drawing has an entity for each span of a chain of dimensions. Its last two points are the ends of that span. */
export function isSpanOf({ shape, footprint }: Part, chain: Part, scale: Scale): boolean {
  const ends = footprint.paths.slice(-2).flat();
  const areOnChain = ends.every((end) => distanceTo(end, chain.footprint) <= NOISE * scale.metre);
  return shape.type === 'dimension' && chain.type === 'dimension' && areOnChain;
}

function shareOfVertices(own: Footprint, old: Footprint): number {
  const spotsOf = ({ paths }: Footprint): Set<string> => new Set(paths.flat().map(({ x, y }) => `${x} ${y}`));
  const [drawn, sent] = [spotsOf(own), spotsOf(old)];
  return [...sent].filter((spot) => drawn.has(spot)).length / Math.max(drawn.size, sent.size);
}

/**
 * One of `FITS`, and a number that ranks equal fits. Undefined if the two have nothing in common.
 * @param labelShift How far a program may have shifted a text, by giving it another anchor.
 */
export function fitOf(drawn: Part, sent: Part, scale: Scale, labelShift: number): [number, number] | undefined {
  if (drawn.type !== sent.type) return undefined;
  if (isSamePart(drawn, sent, scale)) return [FITS.same, 0];
  if (isSpanOf(drawn, sent, scale)) return [FITS.piece, 0];
  const tolerance = ON_LINE * scale.metre + scale.rounding;
  const [own, old] = [drawn.footprint, sent.footprint];
  if (drawn.shape.type === 'text' && sent.shape.type === 'text') {
    const shift = distance(drawn.shape.at, sent.shape.at);
    const isLike = drawn.shape.text === sent.shape.text ? shift <= labelShift : shift <= tolerance;
    return isLike ? [FITS.changed, -shift] : undefined;
  }
  const [share, covered] = [shareOn(own, old, tolerance), shareOn(old, own, tolerance)];
  if (share >= ALMOST_ALL && own.dimension > 0) return [FITS.piece, share];
  const isChanged = covered >= ALMOST_ALL || Math.min(share, covered) >= HALF || shareOfVertices(own, old) > HALF;
  return isChanged ? [FITS.changed, covered * old.size] : undefined;
}
