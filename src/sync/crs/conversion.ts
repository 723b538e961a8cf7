import { createRequire } from 'node:module';
import type { Position } from '../../model/geometry.js';
import type { System } from '../../model/systems.js';

export type Convert = (position: Position) => Position;

const require = createRequire(import.meta.url);

const along = (axis: string | undefined, { x, y }: Position): number =>
  axis === 'e' ? x : axis === 'w' ? -x : axis === 'n' ? y : -y;

/** From east and north to a system's own two numbers. */
export function toAxes({ axes }: System, position: Position): Position {
  return axes === 'en' ? position : { x: along(axes[0], position), y: along(axes[1], position) };
}

export function fromAxes({ axes }: System, position: Position): Position {
  if (axes === 'en') return position;
  const { x, y } = position;
  const signed = (positive: string, negative: string): number =>
    axes[0] === positive ? x : axes[0] === negative ? -x : axes[1] === positive ? y : -y;
  return { x: signed('e', 'w'), y: signed('n', 's') };
}

/** Throws where a proj string cannot be understood. */
export function conversion(from: System, to: System): { forward: Convert; inverse: Convert } {
  if (from.proj === to.proj) {
    return { forward: (p) => toAxes(to, fromAxes(from, p)), inverse: (p) => toAxes(from, fromAxes(to, p)) };
  }
  const proj4 = require('proj4') as typeof import('proj4');
  const converter = proj4(from.proj, to.proj);
  const step =
    (way: 'forward' | 'inverse', start: System, end: System): Convert =>
    (position) => {
      const { x, y } = fromAxes(start, position);
      try {
        const [east = NaN, north = NaN] = converter[way]([x, y]);
        return toAxes(end, { x: east, y: north });
      } catch {
        return { x: NaN, y: NaN };
      }
    };
  const [forward, back] = [step('forward', from, to), step('inverse', to, from)];
  // A datum shift without heights is not exactly reversible: a round trip is off by some millimetres. One correction
  // step removes that.
  const inverse: Convert = (position) => {
    const guess = back(position);
    const again = back(forward(guess));
    return { x: 2 * guess.x - again.x, y: 2 * guess.y - again.y };
  };
  return { forward, inverse };
}
