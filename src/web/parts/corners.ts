import type { Xy } from '../map/figures.js';

/**
 * East and north from one typed line, or undefined if it is not two numbers. A comma is a decimal comma where
 * something else separates the numbers, as in `-743050,5 -1043400,25`, and else it separates them.
 */
export function parseCorner(line: string): Xy | undefined {
  const text = line.trim().replaceAll('−', '-');
  const apart = text.split(/\s*;\s*|,?\s+/);
  const parts = apart.length > 1 ? apart.map((part) => part.replace(',', '.')) : text.split(',');
  const isNumber = (part: string): boolean => /^[+-]?\d+(\.\d+)?$/.test(part);
  return parts.length === 2 && parts.every(isNumber) ? (parts.map(Number) as Xy) : undefined;
}

export const linesOf = (text: string): string[] => text.split('\n').filter((line) => line.trim());

/** Adds a line and leaves the others as they were typed. The second click of a double click adds nothing. */
export function withCorner(text: string, corner: Xy): string {
  const lines = linesOf(text);
  return String(parseCorner(lines.at(-1) ?? '')) === String(corner) ? text : [...lines, corner.join(' ')].join('\n');
}

export const withoutLastCorner = (text: string): string => linesOf(text).slice(0, -1).join('\n');
