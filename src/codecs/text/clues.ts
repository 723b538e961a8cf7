import { charsetOf, ISO_8859_2, UTF_8, WINDOWS_1250 } from './charset.js';

/** What one raw word, a run of ASCII letters and high bytes, says about its encoding. */
export interface Clues {
  /** It is not UTF-8. */
  readonly notUtf8: boolean;
  /** It is UTF-8, and more likely so than a code page. */
  readonly likelyUtf8: boolean;
  /** It is everyday text in UTF-8 and nonsense in a code page. */
  readonly surelyUtf8: boolean;
  /** It makes sense in ISO-8859-2 and not in windows-1250. */
  readonly iso: boolean;
  /** The reverse. */
  readonly windows: boolean;
}

const WORDS = /[A-Za-z\x80-\xff]+/g;
const SEQUENCES =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}/g;
const HIGH = /[\x80-\xff]/;
const LETTERS = /^[\p{Lu}\p{Ll}]+$/u;
/** Western and Central European letters, Greek, Cyrillic, punctuation and signs. */
const EVERYDAY = /[\u00a0-\u0148\u0150-\u017e\u0218-\u021b\u0391-\u03c9\u0401-\u045f\u2010-\u22ff]/;

/**
 * The rules see a word as windows-1250 shows it. There the letters Ą Ľ Ś Š Ť Ź Ž ą ľ ś š ť ź ž of ISO-8859-2 appear
 * as ˇ Ą ¦ © « ¬ ® ± µ ¶ ą » Ľ ľ.
 */
const ISO_RULES = [
  // A sign where only a letter can stand.
  /[\p{Lu}\p{Ll}][ˇ¦¬¶©«]|[ˇ¦¬¶®»][\p{Lu}\p{Ll}]|©\p{Ll}|\p{Ll}[±µ]|\p{Lu}[±µ][\p{Lu}\p{Ll}]|^©\p{Lu}{3}/u,
  // Polish ą follows a consonant or i, and no vowel follows it. Czech and Slovak have no ą at all.
  /(?:^|[aeouy])ą\p{L}|[aeouy]ą|ą[aeiouy]|^Ą\p{L}/u,
  /^(?=.*ą).*[áéíýúůěčřňď]/u,
  // Slovak ľ is not written before e or i, nor in a Czech word, nor as a capital inside a word.
  /ľ[eiíé]|\p{Ll}Ľ/u,
  /^(?=.*ľ).*[ěřů]/u,
];
const WINDOWS_RULES = [
  /^[©®±µ«»·]$|^µ[mgsl]$|^«.*»$/u,
  /^(?=.*[ąĄ]).*[łężńćŁĘŻŃĆ]/u,
  /[bcdgjstwzBCDGJSTWZ]ą/u,
  /^Ľ[aou]|eľ[ks]/u,
];

export function cluesOf(raw: string): Clues {
  const windows1250 = charsetOf(WINDOWS_1250);
  const notUtf8 = HIGH.test(raw.replace(SEQUENCES, ''));
  let likelyUtf8 = false;
  let surelyUtf8 = false;
  // Being valid is not enough: the ÝŠ of VÝŠKA and the ášť of plášť in windows-1250 are valid UTF-8 too.
  for (const [sequence] of notUtf8 ? [] : raw.matchAll(SEQUENCES)) {
    const everyday = EVERYDAY.test(UTF_8.decode(sequence));
    const nonsense = !LETTERS.test(windows1250.decode(sequence));
    likelyUtf8 ||= everyday || (nonsense && !LETTERS.test(charsetOf(ISO_8859_2).decode(sequence)));
    surelyUtf8 ||= everyday && nonsense;
  }
  const word = /[\xa1-\xbe]/.test(raw) ? windows1250.decode(raw) : '';
  const windows = WINDOWS_RULES.some((rule) => rule.test(word));
  return { notUtf8, likelyUtf8, surelyUtf8, windows, iso: !windows && ISO_RULES.some((rule) => rule.test(word)) };
}

/** True where raw windows-1250 text would be taken for another encoding, so that a writer can spell it otherwise. */
export function misleads(raw: string): boolean {
  if (!/[\xa1-\xbe]|[\xc2-\xf4][\x80-\xbf]/.test(raw)) return false;
  return (raw.match(WORDS) ?? []).map(cluesOf).some((clues) => clues.likelyUtf8 || clues.iso);
}
