import fc from 'fast-check';

const coordinate = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer().map((n) => n / 1000),
  // On and beside the lines of every grid, which start at -1.
  fc
    .tuple(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -40, max: 110 }), fc.constantFrom(0, 1e-16, -1e-16))
    .map(([steps, level, off]) => steps * 2 ** level * (1 + off) - 1),
);

const span = fc.oneof(
  fc.tuple(coordinate, coordinate).map((ends) => ends.sort((a, b) => a - b)),
  fc.tuple(coordinate, fc.constantFrom(0, 1e-9, 0.25, 1, 1000)).map(([start, size]) => [start, start + size]),
);

/** Boxes of every size and place that a double can hold. */
export const anyBox = fc.tuple(span, span).map(([[west, east], [south, north]]) => [west, south, east, north]);

export const meet = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
