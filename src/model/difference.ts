/** Finds where two values differ, so that a difference can be shown to a person. Merging uses `src/diff` instead. */

type Plain = Readonly<Record<string, unknown>>;

const isNested = (value: unknown): value is Plain => typeof value === 'object' && value !== null;

/**
 * The keys that lead to the first place where two values differ, or undefined if they are equal. Pass `skipsNotes` for
 * shapes and links, whose `note` only records how a file spelled them.
 */
export function pathToDifference(a: unknown, b: unknown, skipsNotes: boolean): string[] | undefined {
  if (!isNested(a) || !isNested(b) || Array.isArray(a) !== Array.isArray(b)) return a === b ? undefined : [];
  for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
    if (skipsNotes && key === 'note') continue;
    const rest = pathToDifference(a[key], b[key], skipsNotes && key !== 'detail');
    if (rest) return [key, ...rest];
  }
  return undefined;
}

/** Splits text into words, numbers and single other characters. */
export function tokensOf(text: string): string[] {
  return text.match(/\d+(?:\.\d+)?|[\p{L}\p{M}]{1,40}|[\s\S]/gu) ?? [];
}

/** How many items two lists share at their start, and how many more at their end. */
export function commonEnds<T>(a: ArrayLike<T>, b: ArrayLike<T>): { head: number; tail: number } {
  const shorter = Math.min(a.length, b.length);
  let head = 0;
  while (head < shorter && a[head] === b[head]) head++;
  let tail = 0;
  while (head + tail < shorter && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  return { head, tail };
}

const escaped = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

/**
 * Spells out the characters of a differing part that a reader could not see or tell from `rival`: characters without
 * a shape, accents that are only encoded differently, and spaces where nothing else differs.
 */
export function revealed(part: string, rival: string): string {
  if (part.normalize() === rival.normalize()) return part.replace(/\P{ASCII}/gu, escaped);
  const shown = part.replace(/(?! )[\p{Z}\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, escaped);
  return part.replaceAll(' ', '') === rival.replaceAll(' ', '') ? shown.replaceAll(' ', '␣') : shown;
}
