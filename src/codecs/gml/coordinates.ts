import type { Position } from '../../model/geometry.js';
import { formatDecimal, parseDecimal } from '../../model/number.js';
import { refused } from '../../model/problem.js';
import type { Tree } from '../xml/tree.js';
import { type Axes, axesOf, isNorthFirst, srsOf } from './crs.js';
import { attribute } from './vocabulary.js';

const SPACE = /\s+/;
/** `Number` would also take hexadecimals and the like. */
const SUSPECT = /[^\d\s.eE+-]/;

export const isCoordinates = (name: string): boolean =>
  name === 'gml:posList' || name === 'gml:pos' || name === 'gml:coordinates';

export function numberOf(word: string): number {
  const value = parseDecimal(word);
  if (value !== undefined) return value;
  throw refused('bad-number.gml', { text: word.slice(0, 40) });
}

function numbersIn(text: string): number[] {
  const trimmed = text.trim();
  if (trimmed === '') return [];
  const words = trimmed.split(SPACE);
  // Spaces part these numbers, so a comma between digits can only be a decimal one.
  if (SUSPECT.test(trimmed)) return words.map((word) => numberOf(word.includes('.') ? word : word.replace(',', '.')));
  return words.map((word) => {
    const value = Number(word);
    return Number.isFinite(value) ? value + 0 : numberOf(word);
  });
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

/** The positions in one `pos`, `posList`, `coordinates` or corner. */
export function positionsIn(tree: Tree, outer: Axes): Position[] {
  const axes = axesOf(tree, outer);
  if (tree[0] === 'gml:coordinates') return tuples(tree, axes);
  const numbers = numbersIn(tree[2]);
  if (numbers.length === 0) return [];
  if (tree[0] !== 'gml:posList') return positionsFrom(numbers, numbers.length, axes);
  const stated = axes.dimension ?? attribute(tree, 'dimension');
  if (stated !== undefined) return positionsFrom(numbers, Number(stated), axes);
  const count = Number(attribute(tree, 'count'));
  const high = axes.srsName !== undefined && srsOf(axes.srsName).compound && numbers.length % 3 === 0;
  return positionsFrom(numbers, count > 0 ? numbers.length / count : high ? 3 : 2, axes);
}

export function numberText(value: number): string {
  if (Number.isFinite(value)) return formatDecimal(value);
  throw refused('unwritable-number.not-finite', { value: String(value) });
}

export function positionText({ x, y, z }: Position, axes: Axes, separator = ' '): string {
  const plane = isNorthFirst(axes) ? [y, x] : [x, y];
  return (z === undefined ? plane : [...plane, z]).map(numberText).join(separator);
}
