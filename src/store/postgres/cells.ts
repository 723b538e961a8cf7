import type { Box } from '../../model/geometry.js';

/*
 * The index behind `near`. Level L is a grid of squares with sides of 2^L. An extent is filed in the finest grid whose
 * squares are larger than itself, under the cell of its south-west corner. A cell is one number, of level, row and
 * column, so a B-tree holds them: that is built much sooner than a GiST of boxes, and needs no bounds or unit.
 */
const [FINEST, COARSEST] = [-30, 110];
/** No corner is more squares than this from the origin, which keeps a point out of needlessly fine grids. */
const REACH = 2 ** 16;
const SIDE = 4 * REACH;
/** An extent with a coordinate beyond this is in cell 0, which every search reads. */
const FAR = 1e30;

const SQUARES = Float64Array.from({ length: COARSEST - FINEST + 1 }, (_, i) => 2 ** (FINEST + i));

/**
 * The row or column of a coordinate. Adding 1 rounds tiny values away, whose quotient would underflow, which is an
 * error in SQL. So the grids start at -1.
 */
const placeOf = (coordinate: number, square: number): number => Math.floor((coordinate + 1) / square);
const numbered = (grid: number, row: number, column: number): number =>
  ((grid + 1) * SIDE + row + SIDE / 2) * SIDE + column + SIDE / 2;

const isFar = (box: Box): boolean => !(box[0] >= -FAR && box[1] >= -FAR && box[2] <= FAR && box[3] <= FAR);

/** The size that the side of a grid's squares must exceed for this box to be filed in it. */
function sizeOf(box: Box): number {
  const west = box[0] + 1;
  const south = box[1] + 1;
  return Math.max(box[2] + 1 - west, box[3] + 1 - south, Math.abs(west) / REACH, Math.abs(south) / REACH, 2 ** FINEST);
}

function cellIn(grid: number, box: Box): number {
  const square = SQUARES[grid] as number;
  return numbered(grid, placeOf(box[1], square), placeOf(box[0], square));
}

export function cellOf(box: Box): number {
  return isFar(box) ? 0 : cellIn(Math.floor(Math.log2(sizeOf(box)) + 1e-9) + 1 - FINEST, box);
}

/**
 * Whether a cell is valid for the box. It need not equal `cellOf`: a migration computed cells in SQL, where the
 * logarithm may round differently.
 */
export function isCellOf(cell: number, box: Box): boolean {
  if (isFar(box)) return cell === 0;
  const grid = Math.floor(cell / SIDE ** 2) - 1;
  return sizeOf(box) < (SQUARES[grid] ?? 0) && cell === cellIn(grid, box);
}

/** The values of $1 to $3 in `cellsWithin`: for each grid, the corners of the cells that may reach into the box. */
export function searchOf([west, south, east, north]: Box): [first: number[], last: number[], width: number[]] {
  const [first, last, width] = [[0], [0], [0]];
  for (const [grid, square] of SQUARES.entries()) {
    const bounded = (coordinate: number, back: number): number =>
      Math.max(-REACH - 1, Math.min(REACH + 1, placeOf(coordinate, square) - back));
    const [left, right] = [bounded(west, 1), bounded(east, 0)];
    first.push(numbered(grid, bounded(south, 1), left));
    last.push(numbered(grid, bounded(north, 0), right));
    width.push(right - left);
  }
  return [first, last, width];
}

const GRIDS = 'unnest($1::bigint[], $2::bigint[], $3::bigint[]) AS grids (first, last, width)';

/** In each grid, this steps from one row that has any feature to the next, and reads the stretch within the box. */
export const cellsWithin = (columns: string): string => `WITH RECURSIVE stretches (start, last, width, found) AS (
    SELECT first - ${SIDE}, last, width, false FROM ${GRIDS}
    UNION ALL
    SELECT start + (cell - start) / ${SIDE} * ${SIDE}, last, width, true FROM stretches, LATERAL (
      SELECT cell FROM features WHERE cell BETWEEN start + ${SIDE} AND last ORDER BY cell LIMIT 1
    ) following
  )
  SELECT ${columns} FROM stretches, LATERAL (
    SELECT * FROM features WHERE cell BETWEEN start AND start + width OFFSET 0
  ) f WHERE found`;

/** The same, in one pass over a table that has no index yet. */
export const cellsWithinUnindexed = (columns: string): string => `SELECT ${columns} FROM features f,
  LATERAL (SELECT cell / ${SIDE ** 2} + 1) AS place (grid)
  WHERE cell BETWEEN ($1::bigint[])[grid] AND ($2::bigint[])[grid]
    AND (cell - ($1::bigint[])[grid]) % ${SIDE} <= ($3::bigint[])[grid]`;
