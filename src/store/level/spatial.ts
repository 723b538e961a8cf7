import { type Ref, refOfKey } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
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
/** How many entries are remembered between searches: some megabytes. */
const MOST_REMEMBERED = 100_000;

const float = new Float32Array(1);
const bits = new Uint32Array(float.buffer);

/** Maps a coordinate to an unsigned 32-bit integer that sorts in the same order. */
function rank(value: number): number {
  float[0] = value + 0;
  const raw = bits[0] as number;
  return (raw >>> 31 ? ~raw : raw | 0x80000000) >>> 0;
}

const HEX = Uint8Array.from('0123456789abcdef', (digit) => digit.charCodeAt(0));
const ZERO = '0'.charCodeAt(0);
const LETTER_A = 'a'.charCodeAt(0);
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
    const code = key.charCodeAt(1 + CLASS_DIGITS + i);
    const digit = code - (code < LETTER_A ? ZERO : LETTER_A - 10);
    x = x * 4 + (digit >> 2);
    y = y * 4 + (digit & 3);
  }
  return x >= window[0] && x <= window[2] && y >= window[1] && y <= window[3];
}

/**
 * Remembers what searches have read of one state of the index. The rules look around the same features several times,
 * and each look would otherwise open a dozen iterators.
 */
class Cells {
  readonly sets: number | undefined;
  private classes: number[] | undefined;
  /** The keys under each prefix. Null: they are more than `SPARSE`. */
  private readonly known = new Map<string, string[] | null>();
  private size = 0;

  constructor(readonly keys: Keys) {
    this.sets = keys.sets;
  }

  /** The size classes that have any extent. */
  async sizeClasses(): Promise<number[]> {
    if (this.classes) return this.classes;
    const found: number[] = [];
    for (let from = 0; from <= LARGEST_CLASS; ) {
      const [next] = await firstOf(this.keys, SPACE.cell, 1, SPACE.cell + classDigits(from));
      if (!next) break;
      const sizeClass = Number.parseInt(next[0].slice(1, 1 + CLASS_DIGITS), 16);
      found.push(sizeClass);
      from = sizeClass + 1;
    }
    this.classes = found;
    return found;
  }

  async ifSparse(prefix: string): Promise<string[] | null> {
    const known = this.known.get(prefix);
    if (known !== undefined) return known;
    const pairs = await firstOf(this.keys, prefix, SPARSE + 1);
    const found = pairs.length > SPARSE ? null : pairs.map((pair) => pair[0]);
    if (this.size > MOST_REMEMBERED) {
      this.known.clear();
      this.size = 0;
    }
    this.known.set(prefix, found);
    this.size += 1 + (found?.length ?? 0);
    return found;
  }
}

const remembered = new WeakMap<Keys, Cells>();

function cellsOf(keys: Keys): Cells {
  const known = remembered.get(keys);
  if (known && known.sets === keys.sets) return known;
  const cells = new Cells(keys);
  remembered.set(keys, cells);
  return cells;
}

/** A square of ranks, and the prefix of the keys whose corners lie in it. */
interface Cell {
  readonly prefix: string;
  readonly x: number;
  readonly y: number;
  readonly side: number;
}

/** Adds those of a cell's sixteen parts that meet the window, the last first. */
function pushParts(stack: Cell[], cell: Cell, window: Box): void {
  const side = cell.side / 4;
  for (let digit = 15; digit >= 0; digit--) {
    const x = cell.x + (digit >> 2) * side;
    const y = cell.y + (digit & 3) * side;
    if (x > window[2] || y > window[3] || x + side <= window[0] || y + side <= window[1]) continue;
    stack.push({ prefix: cell.prefix + digit.toString(16), x, y, side });
  }
}

const refOfEntry = (key: string): Ref => refOfKey(key.slice(1 + CLASS_DIGITS + CODE_DIGITS));

/** Walks the cells of each class, splitting a cell only where it is crowded and lies partly outside the window. */
export async function* near(keys: Keys, box: Box): AsyncIterable<Ref[]> {
  const cells = cellsOf(keys);
  for (const sizeClass of await cells.sizeClasses()) {
    const reach = reachOf(sizeClass);
    const window: Box = [rank(box[0] - reach), rank(box[1] - reach), rank(box[2]), rank(box[3])];
    const [west, south, east, north] = window;
    const stack: Cell[] = [{ prefix: SPACE.cell + classDigits(sizeClass), x: 0, y: 0, side: 2 ** 32 }];
    for (let cell = stack.pop(); cell; cell = stack.pop()) {
      const { prefix, x, y, side } = cell;
      const entries = side <= 4 * (Math.max(east - west, north - south) + 1) ? await cells.ifSparse(prefix) : null;
      if (entries) {
        const refs = entries.filter((key) => cornerWithin(key, window)).map(refOfEntry);
        if (refs.length > 0) yield refs;
      } else if (x >= west && y >= south && x + side - 1 <= east && y + side - 1 <= north) {
        for await (const pairs of keys.scan({ prefix })) yield pairs.map((pair) => refOfEntry(pair[0]));
      } else pushParts(stack, cell, window);
    }
  }
}
