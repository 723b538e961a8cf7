import { expect } from 'vitest';

/** Vertices from x, y, x, y, ... */
export const positions = (...numbers) => numbers.flatMap((x, i) => (i % 2 ? [] : [{ x, y: numbers[i + 1] }]));

export const point = (x, y) => ({ type: 'point', at: { x, y } });
export const line = (...numbers) => ({ type: 'line', vertices: positions(...numbers) });
export const circle = (x, y, radius) => ({ type: 'circle', centre: { x, y }, radius });
export const area = (...rings) => ({ type: 'area', rings });

export const square = (x, y, size, role) => ({
  ...line(x, y, x + size, y, x + size, y + size, x, y + size, x, y),
  role,
});

export function joined([x, y], join, end) {
  return { type: 'line', vertices: [{ x, y, join }, ...positions(...end)] };
}

export const arc = (from, [x, y], to) => joined(from, { type: 'arc', via: { x, y } }, to);

export const about = (numbers, digits = 6) => numbers.map((number) => expect.closeTo(number, digits));
