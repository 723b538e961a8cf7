import { type Ref, refOfKey } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import type { Pair } from './database.js';
import { SPACE } from './keys.js';
import { firstOf, type Keys } from './staging.js';

/*
 * An extent is filed under its size class and the Z-order code of its south-west corner. The code interleaves the
 * bits of two 32-bit floats, so the index needs no bounds and no unit: degrees and millimetres work alike.
 */
const CLASS_DIGITS = 2;
const CODE_DIGITS = 16;
const SMALLEST_POWER = -16;
const LARGEST_CLASS = 255;
/** A cell with no more entries than this is read whole rather than split. */
const SPARSE = 128;

const float = new Float32Array(1);
const bits = new Uint32Array(float.buffer);

/** Maps a coordinate to an unsigned 32-bit integer that sorts in the same order. */
function rank(value: number): number {
  float[0] = value + 0;
  const raw = bits[0] as number;
  return (raw >>> 31 ? ~raw : raw | 0x80000000) >>> 0;
}

const HEX = Uint8Array.from('0123456789abcdef', (digit) => digit.charCodeAt(0));
/** The character codes of the cell that is being made. Joining its digits one by one would allocate a string for each. */
const digits: number[] = new Array(CLASS_DIGITS + CODE_DIGITS).fill(0);

/** No extent in a class is wider or higher than this. */
function reachOf(sizeClass: number): number {
  if (sizeClass === 0) return 0;
  return sizeClass === LARGEST_CLASS ? Infinity : 4 ** (sizeClass + SMALLEST_POWER);
}

const classDigits = (sizeClass: number): string => sizeClass.toString(16).padStart(CLASS_DIGITS, '0');

export function cellOf(box: Box): string {
  const size = Math.max(box[2] - box[0], box[3] - box[1]);
  const power = Math.floor(Math.log2(size) / 2 + 1e-9) + 1;
  const sizeClass = size === 0 ? 0 : Math.min(LARGEST_CLASS, Math.max(1, power - SMALLEST_POWER));
  const x = rank(box[0]);
  const y = rank(box[1]);
  digits[0] = HEX[sizeClass >> 4] as number;
  digits[1] = HEX[sizeClass & 15] as number;
  for (let i = CLASS_DIGITS, shift = 30; shift >= 0; i++, shift -= 2)
    digits[i] = HEX[((x >>> shift) & 3) * 4 + ((y >>> shift) & 3)] as number;
  return String.fromCharCode(...digits);
}

function cornerWithin(key: string, window: Box): boolean {
  let x = 0;
  let y = 0;
  for (let i = 0; i < CODE_DIGITS; i++) {
    const digit = Number.parseInt(key.charAt(1 + CLASS_DIGITS + i), 16);
    x = x * 4 + (digit >> 2);
    y = y * 4 + (digit & 3);
  }
  return x >= window[0] && x <= window[2] && y >= window[1] && y <= window[3];
}

/** Walks the cells of one class, splitting a cell only where it is crowded and lies partly outside the window. */
async function* search(
  keys: Keys,
  window: Box,
  prefix: string,
  x: number,
  y: number,
  side: number,
): AsyncIterable<Pair[]> {
  const [west, south, east, north] = window;
  if (x > east || y > north || x + side <= west || y + side <= south) return;
  if (x >= west && y >= south && x + side - 1 <= east && y + side - 1 <= north) return yield* keys.scan({ prefix });
  if (side <= 4 * (Math.max(east - west, north - south) + 1)) {
    const pairs = await firstOf(keys, prefix, SPARSE + 1);
    if (pairs.length <= SPARSE) return yield pairs.filter(([key]) => cornerWithin(key, window));
  }
  const step = side / 4;
  for (let digit = 0; digit < 16; digit++) {
    yield* search(keys, window, prefix + digit.toString(16), x + (digit >> 2) * step, y + (digit & 3) * step, step);
  }
}

export async function* near(keys: Keys, [west, south, east, north]: Box): AsyncIterable<Ref[]> {
  for (let sizeClass = 0; sizeClass <= LARGEST_CLASS; sizeClass++) {
    const [next] = await firstOf(keys, SPACE.cell, 1, SPACE.cell + classDigits(sizeClass));
    if (!next) return;
    sizeClass = Number.parseInt(next[0].slice(1, 1 + CLASS_DIGITS), 16);
    const reach = reachOf(sizeClass);
    const window: Box = [rank(west - reach), rank(south - reach), rank(east), rank(north)];
    for await (const pairs of search(keys, window, SPACE.cell + classDigits(sizeClass), 0, 0, 2 ** 32)) {
      if (pairs.length > 0) yield pairs.map(([key]) => refOfKey(key.slice(1 + CLASS_DIGITS + CODE_DIGITS)));
    }
  }
}
