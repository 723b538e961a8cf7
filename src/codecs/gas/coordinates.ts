import type { Position } from '../../model/geometry.js';
import { formatDecimal, parseDecimal } from '../../model/number.js';
import { plainDecimal } from '../text/plain-decimal.js';

/** A number that stands alone, so that a comma in it can only be a decimal one. */
export function parseNumber(text: string): number | undefined {
  const quick = plainDecimal(text, 0, text.length);
  return Number.isNaN(quick) ? parseDecimal(text.replace(',', '.')) : quick;
}

/** `x;y` or `x;y;z`. Without a semicolon, one comma parts x from y, as in the specification's example of holes. */
export function parsePosition(text: string): Position | undefined {
  const cut = text.indexOf(';');
  if (cut > 0) {
    const x = plainDecimal(text, 0, cut);
    const y = plainDecimal(text, cut + 1, text.length);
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
