/** The powers of ten that a double holds exactly. */
export const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/**
 * The value of a decimal from its digits, taken as one integer, and the number of them after the point: -12.5 is
 * (true, 125, 1). It is exact, because one division of two exactly held integers rounds only once. Where either is too
 * large to be held exactly, it gives NaN, and the caller falls back on `parseDecimal`.
 *
 * Callers gather the digits themselves, from bytes or from a string. Copying one into the other made reading slower.
 */
export function exactDecimal(negative: boolean, digits: number, places: number): number {
  if (digits > Number.MAX_SAFE_INTEGER) return Number.NaN;
  const value = digits / (POWERS[places] ?? Number.NaN);
  return negative ? 0 - value : value;
}
