import type { Position } from '../../model/geometry.js';
import { formatDecimal, parseDecimal } from '../../model/number.js';
import { exactDecimal } from '../text/decimal.js';

/** Reads `-123.456` from a part of a text without making a string of it. Gives NaN for any other spelling. */
function decimalIn(text: string, start: number, end: number): number {
  const negative = text.charCodeAt(start) === 0x2d;
  const first = negative ? start + 1 : start;
  let digits = 0;
  let point = -1;
  for (let i = first; i < end; i++) {
    const digit = text.charCodeAt(i) - 0x30;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (digit === -2 && point < 0) point = i;
    else return Number.NaN;
  }
  if (end - first < (point < 0 ? 1 : 2)) return Number.NaN;
  return exactDecimal(negative, digits, point < 0 ? 0 : end - point - 1);
}

/** A number that stands alone, so that a comma in it can only be a decimal one. */
export function parseNumber(text: string): number | undefined {
  const quick = decimalIn(text, 0, text.length);
  return Number.isNaN(quick) ? parseDecimal(text.replace(',', '.')) : quick;
}

/** `x;y` or `x;y;z`. Without a semicolon, one comma parts x from y, as in the specification's example of holes. */
export function parsePosition(text: string): Position | undefined {
  const cut = text.indexOf(';');
  if (cut > 0) {
    const x = decimalIn(text, 0, cut);
    const y = decimalIn(text, cut + 1, text.length);
    if (!Number.isNaN(x + y)) return { x, y };
  }
  const parts = text.split(cut < 0 ? ',' : ';', 4);
  const [x, y, z] = parts.map(parseNumber);
  if (x === undefined || y === undefined) return undefined;
  if (parts.length === 2) return { x, y };
  return cut >= 0 && parts.length === 3 && z !== undefined ? { x, y, z } : undefined;
}

export function formatPosition({ x, y, z }: Position): string {
  return (z === undefined ? [x, y] : [x, y, z]).map(formatDecimal).join(';');
}
