import type { Rules } from '../../../diff/equal.js';
import { isAbsent, sameData, sameValue } from '../../../diff/equal.js';
import { extentOf, shapesOf } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import type { FieldEdit } from '../../../model/field.js';
import { fieldsOf, getField } from '../../../model/field.js';
import type { Box, Geometry } from '../../../model/geometry.js';
import { eachVertex, mapShape } from '../../../model/vertices.js';

// Measures how much a new record looks like a state that its sender was sent under another ID.

/** Distances in metres. `ROUNDING` allows for coordinates that are cut to decimetres, `COARSE_ROUNDING` to metres. */
const ROUNDING = 0.1;
const COARSE_ROUNDING = 1;
const NEARBY = 5;
const METRES_A_DEGREE = 111_320;
/** Fewer values than this are often the same by chance, so they are no proof for a feature without a geometry. */
const TELLING_VALUES = 3;

/** From `ALIKE` on the two may be one feature, and from `EQUAL` on they are unless something else fits as well. */
export const [UNLIKE, ALIKE, EQUAL, STAMPED] = [0, 1, 2, 3];

type Spot = readonly [x: number, y: number];

/** Where a feature lies, in metres. */
export interface Outline {
  readonly box: Box;
  readonly spots: readonly Spot[];
}

/** What is compared of a record, or of a state that was sent. The shapes and the values are in the sender's view. */
export interface Likeness {
  readonly shapes: Geometry;
  readonly outline: Outline | undefined;
  readonly values: readonly FieldEdit[];
}

function outlineOf(stored: Feature, degrees: boolean): Outline | undefined {
  const box = extentOf(stored);
  if (!box) return undefined;
  const spot = (x: number, y: number): Spot =>
    degrees ? [x * METRES_A_DEGREE * Math.cos((y * Math.PI) / 180), y * METRES_A_DEGREE] : [x, y];
  const spots: Spot[] = [];
  eachVertex(shapesOf(stored), ({ x, y, unplaced }) => void (unplaced || spots.push(spot(x, y))));
  return {
    box: [...spot(box[0], box[1]), ...spot(box[2], box[3])],
    spots: spots.length ? spots : [spot(box[0], box[1])],
  };
}

/** `withoutIds` is the view with other IDs in its links. A field that differs there holds IDs, and is left out. */
export function likenessOf(
  { stored, view, withoutIds = view }: { stored: Feature; view: Feature; withoutIds?: Feature },
  rules: Rules,
  degrees: boolean,
): Likeness {
  const values = fieldsOf(view)
    .filter((field) => field.part !== 'geometries' && sameData(getField(view, field), getField(withoutIds, field)))
    .map((field) => ({ ...field, value: getField(view, field) }))
    .filter((field) => !isAbsent(field, field.value, rules));
  // The points that a line is drawn through may have been renumbered too.
  const shapes = shapesOf(view).map((shape) => mapShape(shape, ({ ref: _, ...vertex }) => vertex));
  return { shapes, outline: outlineOf(stored, degrees), values };
}

const distance = (a: Spot, b: Spot): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** How far apart two outlines are at most, judged by their boxes and one vertex. Their direction plays no part. */
function gap(one: Outline, other: Outline): number {
  const [a, b, first] = [one.box, other.box, one.spots[0] as Spot];
  const toVertex = other.spots.reduce((least, spot) => Math.min(least, distance(first, spot)), Infinity);
  return Math.max(toVertex, distance([a[0], a[1]], [b[0], b[1]]), distance([a[2], a[3]], [b[2], b[3]]));
}

/** For a line the limit follows its length, or each short stretch would be near the next. */
function nearbyLimit({ box }: Outline): number {
  const size = distance([box[0], box[1]], [box[2], box[3]]);
  return size === 0 ? NEARBY : Math.min(NEARBY, Math.max(COARSE_ROUNDING, size / 4));
}

function keepsMostVertices(sent: Outline, record: Outline): boolean {
  const kept = new Set(record.spots.map(String));
  const own = new Set(sent.spots.map(String));
  return [...own].filter((spot) => kept.has(spot)).length > Math.max(1, own.size / 2);
}

/** The record may have more values than were sent. */
export function compareLikeness(sent: Likeness, record: Likeness, view: Feature, rules: Rules): number {
  const keepsValues = sent.values.every((field) => sameValue(field, field.value, getField(view, field), rules));
  if (!sent.outline) {
    if (!keepsValues || sent.values.length === 0) return UNLIKE;
    return sent.values.length >= TELLING_VALUES && !record.outline ? EQUAL : ALIKE;
  }
  if (!record.outline) return UNLIKE;
  if (keepsValues && sameData(sent.shapes, record.shapes)) return EQUAL;
  const apart = gap(sent.outline, record.outline);
  if (!keepsValues) return apart <= ROUNDING ? ALIKE : UNLIKE;
  const limit = sent.values.length > 0 ? nearbyLimit(sent.outline) : COARSE_ROUNDING;
  return apart <= limit || keepsMostVertices(sent.outline, record.outline) ? ALIKE : UNLIKE;
}

/** Names the squares of a grid in which the outline's ends lie. `withNeighbours` adds the squares around them. */
export function squaresOf({ spots }: Outline, withNeighbours: boolean): string[] {
  const steps = withNeighbours ? [-1, 0, 1] : [0];
  const squares = [spots[0] as Spot, spots.at(-1) as Spot].flatMap(([x, y]) =>
    steps.flatMap((east) => steps.map((north) => `${Math.floor(x / NEARBY) + east} ${Math.floor(y / NEARBY) + north}`)),
  );
  return [...new Set(squares)];
}
