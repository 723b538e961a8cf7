/** UTF-16 puts surrogates before the characters from U+E000 on, and UTF-8 puts them after. */
const rank = (code: number): number => (code >= 0xd800 && code < 0xe000 ? code + 0x10000 : code);

/** Compares two texts in the order of their UTF-8 bytes, which is the order of the stores' keys. */
export function byBytes(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++)
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return rank(a.charCodeAt(i)) - rank(b.charCodeAt(i));
  return a.length - b.length;
}
