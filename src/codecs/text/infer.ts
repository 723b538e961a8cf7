import { charsetOf, definesByte, ISO_8859_2, WINDOWS_1250 } from './charset.js';
import type { Survey } from './survey.js';

/** A reason to refuse or to warn, with the offset of a byte that shows it. */
export interface Finding {
  readonly cause: 'mixed' | 'undecided' | 'invalid' | 'doubtful' | 'stray';
  readonly offset: number;
}

export type Verdict =
  | { readonly encoding: string; readonly finding?: Finding }
  | { readonly encoding?: undefined; readonly finding: Finding };

/** The bytes that are different characters in windows-1250 and ISO-8859-2, apart from 0x80 to 0x9F. */
const DIFFERING = [0xa1, 0xa5, 0xa6, 0xa9, 0xab, 0xac, 0xae, 0xb1, 0xb5, 0xb6, 0xb7, 0xb9, 0xbb, 0xbc, 0xbe];
/** Control codes in every ISO-8859 page, and letters or punctuation in the Windows ones. */
const C1 = Array.from({ length: 32 }, (_, i) => 0x80 + i);
/** Ś Š Ť Ź Ž ś š ť ź ž in windows-1250. */
const C1_LETTERS = [0x8a, 0x8c, 0x8d, 0x8e, 0x8f, 0x9a, 0x9c, 0x9d, 0x9e, 0x9f];
/** ě ř ů Ě Ř Ů */
const CZECH = [0xec, 0xf8, 0xf9, 0xcc, 0xd8, 0xd9];
/** ł ę ż ń Ł Ę Ż */
const POLISH = [0xb3, 0xea, 0xbf, 0xf1, 0xa3, 0xca, 0xaf];
/** š ž in ISO-8859-2; ą ľ in windows-1250. */
const CZECH_IN_ISO = [0xb9, 0xbe];
/** ą Ą in windows-1250; š Ľ in ISO-8859-2. */
const POLISH_IN_WINDOWS = [0xb9, 0xa5];

function firstOf({ high }: Survey, bytes: readonly number[]): number | undefined {
  const offsets = bytes.flatMap((byte) => high.get(byte) ?? []);
  return offsets.length > 0 ? Math.min(...offsets) : undefined;
}

const has = (survey: Survey, bytes: readonly number[]): boolean => firstOf(survey, bytes) !== undefined;

/** Weaker than the clues of single words, because one file may hold names from several languages. */
function byLanguage(survey: Survey): string | undefined {
  const czech = has(survey, CZECH);
  if (czech === has(survey, POLISH)) return undefined;
  if (czech) return has(survey, CZECH_IN_ISO) ? ISO_8859_2 : undefined;
  return has(survey, POLISH_IN_WINDOWS) ? WINDOWS_1250 : undefined;
}

function centralEuropean(survey: Survey, declared: string | undefined, usual: string): Verdict {
  const stray = firstOf(survey, C1);
  if (stray !== undefined) {
    // One pasted quotation mark or euro sign must not outvote the words of the whole file.
    const letters = C1_LETTERS.filter((byte) => survey.high.has(byte)).length;
    const isIso = survey.iso.count > 2 * (survey.windows.count + letters);
    return isIso ? { encoding: ISO_8859_2, finding: { cause: 'stray', offset: stray } } : { encoding: WINDOWS_1250 };
  }
  const offset = firstOf(survey, DIFFERING);
  if (offset === undefined) return { encoding: declared ?? usual };
  const { iso, windows } = survey;
  if (iso.count > 2 * windows.count) return { encoding: ISO_8859_2 };
  if (windows.count > 2 * iso.count) return { encoding: WINDOWS_1250 };
  const likely = iso.count === 0 ? byLanguage(survey) : undefined;
  if (!declared) return likely ? { encoding: likely } : { finding: { cause: 'undecided', offset } };
  const doubted = iso.count > 0 || (likely !== undefined && likely !== declared);
  return { encoding: declared, finding: doubted ? { cause: 'doubtful', offset } : undefined };
}

function codePageOf(survey: Survey, declared: string | undefined, usual: string): Verdict {
  const expected = declared ?? usual;
  if (expected === WINDOWS_1250 || expected === ISO_8859_2) return centralEuropean(survey, declared, usual);
  return { encoding: expected === 'iso-8859-1' && has(survey, C1) ? 'windows-1252' : expected };
}

/** Holds the bytes to one encoding. */
export function confirm(survey: Survey, encoding: string): Verdict {
  const undefinedBytes = () => [...survey.high.keys()].filter((byte) => !definesByte(charsetOf(encoding), byte));
  const notUtf8 = survey.notUtf8.count > 0 ? survey.notUtf8.offset : undefined;
  const offset = encoding === 'utf-8' ? notUtf8 : firstOf(survey, undefinedBytes());
  return offset === undefined ? { encoding } : { finding: { cause: 'invalid', offset } };
}

/**
 * The encoding of a file that is not all ASCII.
 * @param declared The code page that the file names, if it names one.
 * @param usual The code page that its format suggests.
 */
export function infer(survey: Survey, declared: string | undefined, usual: string): Verdict {
  const { notUtf8, likelyUtf8, surelyUtf8 } = survey;
  if (notUtf8.count === 0 && likelyUtf8.count > 0) return { encoding: 'utf-8' };
  if (notUtf8.count > 0 && (likelyUtf8.count > notUtf8.count || (!declared && surelyUtf8.count > 0))) {
    return { finding: { cause: 'mixed', offset: notUtf8.offset } };
  }
  const verdict = codePageOf(survey, declared, usual);
  if (!verdict.encoding) return verdict;
  const confirmed = confirm(survey, verdict.encoding);
  if (!confirmed.encoding) return confirmed;
  // A few words that were garbled before they reached the file are that file's data.
  return surelyUtf8.count > 0 ? { ...verdict, finding: { cause: 'doubtful', offset: surelyUtf8.offset } } : verdict;
}
