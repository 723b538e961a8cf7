import { type Box, joinBoxes, type Position } from '../../model/geometry.js';
import { boxOf, type Figure, type Segment } from './figure.js';

/** In metres. */
const SHORTEST_STRIP = 200;
const STRIPS_ACROSS = 256;

/**
 * Boxes that cover all that is within the tolerance of a figure. A long line gets a chain of small ones, since the
 * extent of a main that crosses the town would take in the whole town.
 */
export function stripsOf(figure: Figure, tolerance: number): Box[] {
  const sideOf = ([west, south, east, north]: Box): number => Math.max(east - west, north - south);
  const longest = Math.max(SHORTEST_STRIP / figure.scaleAt(figure.box[1]).y, sideOf(figure.box) / STRIPS_ACROSS);
  if (figure.outlines[0].polygons.length > 0 || sideOf(figure.box) <= longest)
    return [figure.reach(figure.box, tolerance)];
  const strips: Box[] = [];
  for (const segment of figure.segments.all) {
    const count = Math.max(1, Math.ceil(sideOf(boxOf(segment)) / longest));
    for (let i = 0; i < count; i++) {
      const piece = boxOf([along(segment, i / count), along(segment, (i + 1) / count)]);
      const joined = joinBoxes(strips.at(-1), piece) as Box;
      if (strips.length > 0 && sideOf(joined) <= longest) strips[strips.length - 1] = joined;
      else strips.push(piece);
    }
  }
  return strips.map((strip) => figure.reach(strip, tolerance));
}

/** The position at a share of a segment's length. */
export function along([from, to]: Segment, share: number): Position {
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}
