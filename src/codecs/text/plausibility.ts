import type { Charset } from './charset.js';

/** The letters beyond ASCII of Czech, Slovak, Polish, German and Hungarian. */
const ALPHABETS = ['áčďéěíňóřšťúůýž', 'áäčďéíĺľňóôŕšťúýž', 'ąćęłńóśźż', 'äöüßé', 'áéíóöőúüű'];
const SPELLINGS = ALPHABETS.map((letters) => new RegExp(`^[a-z${letters}]*$`));
/** Signs that stand at the edge of a word, dashes, and a hard space after a word of one letter. */
const PUNCTUATION = /^[„“‚«»§°±µ×©®€•]+|[“”‘’«»°×…²³©®™€]+$|[–—]|(?<=^\p{L}?)\u00a0/u;
const CAPITAL_INSIDE = /\p{Ll}(?![A-Z])\p{Lu}|(?![a-z])\p{Ll}\p{Lu}{2}|\p{Lu}{2}(?![a-zß])\p{Ll}/u;

const isPlausible = (word: string): boolean =>
  !CAPITAL_INSIDE.test(word) && SPELLINGS.some((spelling) => spelling.test(word.toLowerCase()));

/** How many raw words, read in this encoding, could not be words of one Central European language. */
export function oddWords(words: readonly string[], charset: Charset): number {
  return words.filter((raw) => !charset.decode(raw).split(PUNCTUATION).every(isPlausible)).length;
}
