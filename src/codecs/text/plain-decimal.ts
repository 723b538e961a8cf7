import { exactDecimal } from './decimal.js';

/**
 * The number in a part of a text, if that has only digits, a minus before them and a point among them. NaN for any other
 * spelling, which the caller leaves to `parseDecimal`.
 */
export function plainDecimal(text: string, start: number, end: number): number {
  const negative = start < end && text.charCodeAt(start) === 0x2d;
  const first = negative ? start + 1 : start;
  let digits = 0;
  let point = -1;
  for (let at = first; at < end; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (digit === 0x2e - 0x30 && point < 0 && at > first) point = at;
    else return Number.NaN;
  }
  return first < end ? exactDecimal(negative, digits, point < 0 ? 0 : end - point - 1) : Number.NaN;
}
