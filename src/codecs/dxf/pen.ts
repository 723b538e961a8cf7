import type { Position } from '../../model/geometry.js';
import { COLOUR, TRUE_COLOUR } from './tables.js';

export const tag = (code: number, value: string | number): string => `${String(code).padStart(3)}\n${value}\n`;

/** Takes codes and values in turn. */
export function tags(...list: readonly (string | number)[]): string {
  let text = '';
  for (let i = 0; i < list.length; i += 2) text += tag(list[i] as number, list[i + 1] as string | number);
  return text;
}

export const flatPoint = (code: number, { x, y }: Position): string => tag(code, x) + tag(code + 10, y);
export const point = (code: number, at: Position): string => flatPoint(code, at) + tag(code + 20, at.z ?? 0);
export const subclass = (name: string): string => tag(100, `AcDb${name}`);

/** Takes an index, or `#rrggbb`. */
export function colourTag(colour: string): string {
  return colour.startsWith('#') ? tag(TRUE_COLOUR, Number.parseInt(colour.slice(1), 16)) : tag(COLOUR, colour);
}

/** Every record has a handle, a hexadecimal number by which others refer to it. */
export class Handles {
  private count = 0;

  next(): string {
    return (++this.count).toString(16).toUpperCase();
  }
}
