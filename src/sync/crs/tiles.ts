import type { Position } from '../../model/geometry.js';
import type { Convert } from './conversion.js';

/*
 * An exact conversion takes some thirty calls of trigonometric functions, and its result is then rounded to a millimetre
 * or a centimetre. Over a square tile of 20 km, a polynomial of degree five gives the same position to a micrometre, in a
 * fiftieth of the time. So a tile that is used often gets one.
 *
 * The polynomial only says which way the rounding goes. Where its value is within `margin` of half-way between two
 * rounded numbers, the exact conversion decides. The results are therefore the same, whichever tiles have been fitted.
 *
 * That holds as long as the polynomial's error is below the margin. Each is tested between its nodes, where the error is
 * largest, and must be ten times better. A tile with a pole or the date line in it fails, and is converted exactly.
 */

/** Chebyshev's nodes, from -1 to 1, which keep the error even across the tile. They include its corners. */
const NODES = Float64Array.from({ length: 6 }, (_, i) => -Math.cos((Math.PI * i) / 5));
const COUNT = NODES.length;
const BETWEEN_NODES = Array.from({ length: COUNT - 1 }, (_, i) => -Math.cos((Math.PI * (i + 0.5)) / (COUNT - 1)));
const SAFETY = 10;
/** A tile is fitted once it has cost as many exact conversions as fitting and testing it takes. */
const USES_BEFORE_FITTING = COUNT ** 2 + BETWEEN_NODES.length ** 2;
const MOST_TILES = 10_000;
/** Beyond this, a column and a row no longer make one exact number. */
const FARTHEST_TILE = 2 ** 25;

/** Turns the values at the nodes along one axis into the coefficients of Newton's form. */
function divideDifferences(values: Float64Array, start: number, stride: number): void {
  for (let order = 1; order < COUNT; order++) {
    for (let i = COUNT - 1; i >= order; i--) {
      const at = start + i * stride;
      const rise = (values[at] as number) - (values[at - stride] as number);
      values[at] = rise / ((NODES[i] as number) - (NODES[i - order] as number));
    }
  }
}

/** The coefficients of x and y alternate. `u` and `v` run from -1 to 1 across the tile. */
function evaluate(coefficients: Float64Array, u: number, v: number): Position {
  let x = 0;
  let y = 0;
  for (let i = COUNT - 1; i >= 0; i--) {
    let rowX = 0;
    let rowY = 0;
    for (let k = COUNT - 1; k >= 0; k--) {
      const at = 2 * (i * COUNT + k);
      const along = v - (NODES[k] as number);
      rowX = rowX * along + (coefficients[at] as number);
      rowY = rowY * along + (coefficients[at + 1] as number);
    }
    const across = u - (NODES[i] as number);
    x = x * across + rowX;
    y = y * across + rowY;
  }
  return { x, y };
}

/** Undefined if the polynomial is not within the tolerance. */
function fitted(exact: (u: number, v: number) => Position, tolerance: number): Float64Array | undefined {
  const coefficients = new Float64Array(2 * COUNT ** 2);
  for (const [i, u] of NODES.entries()) {
    for (const [k, v] of NODES.entries()) {
      const { x, y } = exact(u, v);
      coefficients.set([x, y], 2 * (i * COUNT + k));
    }
  }
  for (const axis of [0, 1]) {
    for (let i = 0; i < COUNT; i++) divideDifferences(coefficients, 2 * i * COUNT + axis, 2);
    for (let k = 0; k < COUNT; k++) divideDifferences(coefficients, 2 * k + axis, 2 * COUNT);
  }
  const isClose = (u: number, v: number): boolean => {
    const [ours, right] = [evaluate(coefficients, u, v), exact(u, v)];
    return Math.abs(ours.x - right.x) <= tolerance && Math.abs(ours.y - right.y) <= tolerance;
  };
  return BETWEEN_NODES.every((u) => BETWEEN_NODES.every((v) => isClose(u, v))) ? coefficients : undefined;
}

interface Tile {
  readonly key: number;
  uses: number;
  coefficients: Float64Array | undefined;
}

export interface Tiling {
  /** The side of a tile, in the source's units. */
  readonly size: number;
  /** In the target's units. */
  readonly margin: number;
  readonly decimals: number;
}

/** Gives what a smooth conversion gives after rounding, mostly without calling it. */
export class Tiles {
  private readonly tiles = new Map<number, Tile>();
  private last: Tile | undefined;
  private readonly scale: number;
  /** How far from a rounded number a value may be, in units of the last decimal, and surely be rounded to it. */
  private readonly sure: number;

  constructor(
    private readonly exact: Convert,
    private readonly tiling: Tiling,
  ) {
    this.scale = 10 ** tiling.decimals;
    this.sure = 0.5 - tiling.margin * this.scale;
  }

  private tileAt(column: number, row: number): Tile {
    const key = column * 2 * FARTHEST_TILE + row;
    let tile = this.last?.key === key ? this.last : this.tiles.get(key);
    if (!tile) {
      if (this.tiles.size === MOST_TILES) this.tiles.clear();
      tile = { key, uses: 0, coefficients: undefined };
      this.tiles.set(key, tile);
    }
    this.last = tile;
    if (!tile.coefficients && ++tile.uses === USES_BEFORE_FITTING) tile.coefficients = this.fitAt(column, row);
    return tile;
  }

  private fitAt(column: number, row: number): Float64Array | undefined {
    const { size, margin } = this.tiling;
    return fitted(
      (u, v) => this.exact({ x: (column + (u + 1) / 2) * size, y: (row + (v + 1) / 2) * size }),
      margin / SAFETY,
    );
  }

  /** The rounded result, or undefined where only the exact conversion can tell. */
  rounded(position: Position): Position | undefined {
    const { scale, sure } = this;
    const across = position.x / this.tiling.size;
    const along = position.y / this.tiling.size;
    if (!(sure > 0 && Math.abs(across) + Math.abs(along) < FARTHEST_TILE)) return undefined;
    const column = Math.floor(across);
    const row = Math.floor(along);
    const { coefficients } = this.tileAt(column, row);
    if (!coefficients) return undefined;
    const near = evaluate(coefficients, 2 * (across - column) - 1, 2 * (along - row) - 1);
    const x = Math.floor(near.x * scale + 0.5);
    const y = Math.floor(near.y * scale + 0.5);
    const isSure = Math.abs(near.x * scale - x) < sure && Math.abs(near.y * scale - y) < sure;
    return isSure ? { x: x / scale + 0, y: y / scale + 0 } : undefined;
  }
}
