import type { Circle, Position } from '../../model/geometry.js';
import { formatDecimal, parseDecimal, roundTo } from '../../model/number.js';
import { refused } from '../../model/problem.js';
import { exactDecimal } from '../text/decimal.js';
import type { Tree } from '../xml/tree.js';
import { type Axes, axesOf, isInDegrees, isNorthFirst, srsOf } from './crs.js';
import { attribute } from './vocabulary.js';

const SPACE = /\s+/;

export const isCoordinates = (name: string): boolean =>
  name === 'gml:posList' || name === 'gml:pos' || name === 'gml:coordinates';

export function numberOf(word: string): number {
  const value = parseDecimal(word);
  if (value !== undefined) return value;
  throw refused('bad-number.gml', { text: word.slice(0, 40) });
}

/** Reads a list of plain decimals such as `-12.5` without cutting it into words. Undefined for any other text. */
export function plainNumbersIn(text: string): number[] | undefined {
  const numbers: number[] = [];
  for (let at = 0; at < text.length; at++) {
    let code = text.charCodeAt(at);
    if (code === 0x20 || code === 0x0a || code === 0x09) continue;
    const negative = code === 0x2d;
    if (negative) at++;
    const first = at;
    let digits = 0;
    let point = -1;
    for (; at < text.length; at++) {
      code = text.charCodeAt(at);
      if (code >= 0x30 && code <= 0x39) digits = digits * 10 + (code - 0x30);
      else if (code === 0x2e && point < 0) point = at;
      else if (code === 0x20 || code === 0x0a || code === 0x09) break;
      else return undefined;
    }
    if (at - first === (point < 0 ? 0 : 1)) return undefined;
    const value = exactDecimal(negative, digits, point < 0 ? 0 : at - point - 1);
    numbers.push(Number.isNaN(value) ? numberOf(text.slice(negative ? first - 1 : first, at)) : value);
  }
  return numbers;
}

export function anyNumbersIn(text: string): number[] {
  const trimmed = text.trim();
  if (trimmed === '') return [];
  // Spaces part these numbers, so a comma between digits can only be a decimal one.
  return trimmed.split(SPACE).map((word) => numberOf(word.includes('.') ? word : word.replace(',', '.')));
}

function positionsFrom(numbers: readonly number[], dimension: number, axes: Axes): Position[] {
  if ((dimension !== 2 && dimension !== 3) || numbers.length % dimension !== 0) {
    throw refused('bad-dimension', { count: numbers.length });
  }
  const east = isNorthFirst(axes) ? 1 : 0;
  const positions: Position[] = [];
  for (let i = 0; i < numbers.length; i += dimension) {
    const x = numbers[i + east] as number;
    const y = numbers[i + 1 - east] as number;
    positions.push(dimension === 2 ? { x, y } : { x, y, z: numbers[i + 2] as number });
  }
  return positions;
}

/** `gml:coordinates` has commas within a position and spaces between two, unless the element names other separators. */
function tuples(tree: Tree, axes: Axes): Position[] {
  const [between, within, decimal] = [attribute(tree, 'ts'), attribute(tree, 'cs') || ',', attribute(tree, 'decimal')];
  const parts = tree[2].split(within).map((part) => part.trim());
  const text = within.trim() ? parts.join(within) : tree[2].trim();
  return text
    .split(between?.trim() ? between : SPACE)
    .filter((tuple) => tuple.trim() !== '')
    .flatMap((tuple) => {
      const words = tuple.trim().split(within);
      const numbers = words.map((word) => numberOf(decimal ? word.replace(decimal, '.') : word));
      return positionsFrom(numbers, numbers.length, axes);
    });
}

/** How far apart the positions lie in the plane, if each has so many numbers. */
function spread(numbers: readonly number[], dimension: number): number {
  let farthest = 0;
  for (let i = dimension; i < numbers.length; i += dimension) {
    for (let axis = 0; axis < 2; axis++) {
      farthest = Math.max(farthest, Math.abs((numbers[i + axis] as number) - (numbers[axis] as number)));
    }
  }
  return farthest;
}

/**
 * The dimension of a list that states none is that of its CRS, or of the bounding box. Six numbers fit both, and the
 * wrong reading mixes eastings, northings and heights, which scatters the positions. Where the expected reading does
 * that and the other does not, the file contradicts itself.
 */
function unstatedDimension(numbers: readonly number[], axes: Axes): number {
  const ofCrs = axes.srsName !== undefined && srsOf(axes.srsName).compound ? 3 : 2;
  const expected = numbers.length % 3 === 0 ? (axes.boxDimension ?? ofCrs) : 2;
  if (numbers.length % 6 !== 0) return expected;
  const other = expected === 2 ? 3 : 2;
  const wide = spread(numbers, expected);
  const narrow = spread(numbers, other);
  if (narrow === 0 || wide < Math.max(10, 100 * narrow)) return expected;
  if (other === ofCrs) return other;
  throw refused('bad-dimension.in-doubt', { expected, other });
}

/** The positions in one `pos`, `posList`, `coordinates` or corner. */
export function positionsIn(tree: Tree, outer: Axes): Position[] {
  const axes = axesOf(tree, outer);
  if (tree[0] === 'gml:coordinates') return tuples(tree, axes);
  const numbers = plainNumbersIn(tree[2]) ?? anyNumbersIn(tree[2]);
  if (numbers.length === 0) return [];
  if (tree[0] !== 'gml:posList') return positionsFrom(numbers, numbers.length, axes);
  const stated = axes.dimension ?? attribute(tree, 'dimension');
  if (stated !== undefined) return positionsFrom(numbers, Number(stated), axes);
  const count = Number(attribute(tree, 'count'));
  return positionsFrom(numbers, count > 0 ? numbers.length / count : unstatedDimension(numbers, axes), axes);
}

/** Leaves out the digits of a radius that converting it there and back would change. */
const RADIUS_DIGITS = 12;

/** The length of a degree of latitude on the ellipsoid of WGS 84. */
function metresInDegree({ y }: Position): number {
  const latitude = (y * Math.PI) / 180;
  return 111_132.954 - 559.822 * Math.cos(2 * latitude) + 1.175 * Math.cos(4 * latitude);
}

/** GML gives a radius in metres, and the model in the units of the CRS, which may be degrees of latitude. */
export function radiusFrom(metres: number, centre: Position, axes: Axes): number {
  return isInDegrees(axes) ? Number((metres / metresInDegree(centre)).toPrecision(RADIUS_DIGITS)) : metres;
}

/** The inverse of `radiusFrom`, with as few digits as give the same radius. */
export function radiusInMetres({ centre, radius }: Circle, axes: Axes): number {
  if (!isInDegrees(axes)) return radius;
  const metres = radius * metresInDegree(centre);
  const spellings = Array.from({ length: 9 }, (_, decimals) => roundTo(metres, decimals));
  return spellings.find((spelling) => radiusFrom(spelling, centre, axes) === radius) ?? metres;
}

export function numberText(value: number): string {
  if (Number.isFinite(value)) return formatDecimal(value);
  throw refused('unwritable-number.not-finite', { value: String(value) });
}

export function positionText({ x, y, z }: Position, axes: Axes, separator = ' '): string {
  const plane = isNorthFirst(axes)
    ? numberText(y) + separator + numberText(x)
    : numberText(x) + separator + numberText(y);
  return z === undefined ? plane : plane + separator + numberText(z);
}
