import type { Ref } from '../../model/feature.js';
import type { Position, Vertex } from '../../model/geometry.js';
import { refused } from '../../model/problem.js';
import { plainDecimal } from '../text/plain-decimal.js';
import { badLine, checkCount, type Fields } from './fields.js';
import { numberOf } from './layouts.js';
import { readName } from './names.js';

/** The three spellings of §53. */
export type Spot =
  | { readonly at: Position; readonly commas?: true }
  | { readonly ref: Ref; readonly at?: undefined }
  | { readonly idr: string; readonly at?: undefined };

const DECIMAL_COMMAS = /^([+-]?\d+),(\d+),([+-]?\d+),(\d+),(?:([+-]?\d+),(\d+))?$/;

/** Most lines of most files, read without cutting them into fields. Undefined for any other line. */
export function plainPosition(line: string): Position | undefined {
  const gap = line.startsWith('P,G,') ? 0 : line.startsWith('P, G, ') ? 1 : -1;
  if (gap < 0) return undefined;
  const north = 4 + 2 * gap;
  const comma = line.indexOf(',', north);
  const end = line.length - 2 - gap;
  if (comma < 0 || !line.endsWith(gap ? ', ;' : ',;') || (gap && line.charAt(comma + 1) !== ' ')) return undefined;
  const y = plainDecimal(line, north, comma);
  const x = plainDecimal(line, comma + 1 + gap, end);
  return Number.isNaN(x + y) ? undefined : { x, y };
}

/** §18: north comes first. */
function positionOf([north, east, height]: readonly (string | undefined)[]): Position {
  const y = numberOf(north);
  const x = numberOf(east);
  return height ? { x, y, z: numberOf(height) } : { x, y };
}

function direct(values: readonly string[]): Spot {
  if (values.length <= 3) return { at: positionOf(values) };
  const match = DECIMAL_COMMAS.exec(values.join(','));
  if (match) return { at: positionOf([1, 3, 5].map((i) => match[i] && `${match[i]}.${match[i + 1]}`)), commas: true };
  throw refused('bad-number.swing-position', {});
}

/** Takes a P, PX, PR or H line. */
export function spotOf(fields: Fields): Spot {
  const { tag } = fields;
  const skipped = tag === 'H' ? 1 : 0;
  const [how, first, second] = fields.values.slice(skipped);
  if (how === 'P' && second) {
    checkCount(fields, skipped + 3);
    return { ref: { kind: first ? readName(first) : 'RP', id: readName(second) } };
  }
  if (how === 'K' && first) {
    checkCount(fields, skipped + 2);
    return { idr: first };
  }
  if (how === 'G') return direct(fields.values.slice(skipped + 1));
  if (tag === 'H' && how !== 'P' && how !== 'K') return direct(fields.values.slice(1));
  const lead = tag === 'H' ? 'H,number' : tag;
  throw badLine(tag, `${lead},${tag === 'H' ? '' : 'G,'}north,east,height;`, `${lead},P,TYP,ID;`, `${lead},K,IDR;`);
}

export function sameSpot(a: Vertex, b: Vertex): boolean {
  if (a.ref || b.ref) return a.ref?.id === b.ref?.id && a.ref?.kind === b.ref?.kind;
  return a.x === b.x && a.y === b.y && a.z === b.z;
}

/** Whether the vertices come back to the first, so that a PZ line has nothing to add. */
export function isClosed(vertices: readonly Vertex[], length = vertices.length): boolean {
  const last = vertices[length - 1];
  return length > 1 && !last?.join && sameSpot(vertices[0] as Vertex, last as Vertex);
}

/** The vertex that a PZ line stands for. */
export function closingVertex({ join: _join, detail: _detail, ...first }: Vertex): Vertex {
  return first;
}
