import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';

// Tells whether a text is what a wrong encoding makes of another one.

const require = createRequire(import.meta.url);

/** What a decoder puts for bytes that it cannot read. */
const REPLACEMENT = '\uFFFD';
const NOT_ASCII = /[^\0-\x7f]/gu;

/** Every wrong encoding leaves a question mark, or something other than ASCII. */
const MAY_BE_GARBLED = /[?\x80-\uffff]/;

/** The encodings that programs assume when a file in UTF-8 does not name its own. */
const SINGLE_BYTE = ['windows-1250', 'windows-1252', 'latin1', 'iso-8859-2', 'cp852', 'cp437', 'windows-1251'];

/**
 * Pairs of a file's encoding and the one that it is mistaken for. The opposite pairs are not listed, since they are
 * what a repair of such a text looks like.
 */
const MISTAKES = [
  ['windows-1250', 'windows-1252'],
  ['windows-1250', 'latin1'],
  ['windows-1250', 'cp852'],
  ['windows-1252', 'cp850'],
  ['iso-8859-2', 'latin1'],
  ['iso-8859-2', 'windows-1250'],
] as const;

const countOf = (text: string, part: string): number => text.split(part).length - 1;

const iconv = (): typeof import('iconv-lite') => require('iconv-lite');

const misread = (text: string, written: string, read: string): string =>
  iconv().decode(iconv().encode(text, written), read);

/** What the first byte of a Latin letter in UTF-8 looks like in these encodings, and the character after it. */
const LATIN = ['windows-1250', 'windows-1252', 'latin1', 'iso-8859-2'];
const MISREAD_PAIR = /[ÃÄÅĂĹ][^\0-\x7f]/u;
/** Real words have such pairs too, as the Slovak PÄŤ does. These are the ones whose case or signs fit no word. */
const PAIR_OF_NO_WORD = /\p{Ll}[ÃÄÅĂĹ]|[ÃÄÅĂĹ][^\0-\x7f\p{Lu}\p{Ll}]|[ÃÄÅĂĹ]\p{Lu}\p{Ll}|\p{L}[ÃÄÅĂĹ]\p{Ll}/u;

/** Whether a text is UTF-8 that was read as a single-byte encoding: all of it turns back into valid UTF-8. */
function isMojibake(text: string): boolean {
  if (!MISREAD_PAIR.test(text) || !PAIR_OF_NO_WORD.test(text)) return false;
  return LATIN.some((encoding) => {
    // Windows reads the bytes that a code page leaves unused as the control characters of the same number.
    const bytes = iconv().encode(text, encoding);
    for (const { index } of text.matchAll(/[\x80-\x9f]/g)) bytes[index] = text.charCodeAt(index);
    return isUtf8(bytes) && countOf(bytes.toString(), '?') === countOf(text, '?');
  });
}

/** Whether a text shows by itself that it has been through a wrong encoding. */
export const looksGarbled = (text: string): boolean => text.includes(REPLACEMENT) || isMojibake(text);

/** Whether `now` is `was` with question marks for some letters. A program may write one for each byte of a letter. */
function hasMarksForLetters(was: string, now: string): boolean {
  const lettersIn = (text: string): number => text.match(NOT_ASCII)?.length ?? 0;
  if (countOf(now, '?') <= countOf(was, '?') || lettersIn(now) >= lettersIn(was)) return false;
  // Programs spell the other letters as they are, or without their accents.
  const skeleton = (text: string): string => text.replace(/(?:[^\0-\x7f]|\?)+/gu, '?');
  return skeleton(was) === skeleton(now) || (was.length === now.length && isBestFit(was, now));
}

const isBestFit = (was: string, now: string): boolean =>
  was.split('').every((letter, i) => letter === now[i] || letter > '\x7f');

export function isGarbled(was: string, now: string): boolean {
  if (!MAY_BE_GARBLED.test(now)) return false;
  if (countOf(now, REPLACEMENT) > countOf(was, REPLACEMENT)) return true;
  if (isMojibake(now) && !looksGarbled(was)) return true;
  const letters = [...new Set(was.match(NOT_ASCII))];
  if (letters.length === 0) return false;
  if (hasMarksForLetters(was, now)) return true;
  if (now.search(NOT_ASCII) < 0) return false;
  // A letter in UTF-8 turns into a pair of characters that nobody types, so it shows even in a text that was edited.
  const isMisread = (pair: string): boolean => now.includes(pair) && !was.includes(pair);
  const lost = letters.filter((letter) => !now.includes(letter));
  if (lost.some((letter) => SINGLE_BYTE.some((read) => isMisread(misread(letter, 'utf-8', read))))) return true;
  return was !== now && was.length === now.length && MISTAKES.some(([a, b]) => misread(was, a, b) === now);
}
