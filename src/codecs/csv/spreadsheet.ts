/**
 * What a spreadsheet does to a cell that nobody has touched. It takes whatever looks like a number or a date for one,
 * and saves that in the user's language: 007 as 7, 1.50 as 1,5, 12/3 as 12.III, and 12000000000000007 as 1,2E+16.
 */
import { charsetOf, isAsciiText, WINDOWS_1250 } from '../text/charset.js';

/** In English, German, Polish and Czech, where Excel has Roman numerals. */
const MONTHS = [
  'jan|jän|sty|led|i',
  'feb|lut|úno|ii',
  'mar|mrz|mär|bře|iii',
  'apr|kwi|dub|iv',
  'may|mai|maj|kvě|v',
  'jun|cze|čvn|vi',
  'jul|lip|čvc|vii',
  'aug|sie|srp|viii',
  'sep|wrz|zář|ix',
  'oct|okt|paź|říj|x',
  'nov|lis|xi',
  'dec|dez|gru|pro|xii',
].map((names) => names.split('|'));
const MONTH = `(${MONTHS.flat().join('|')})`;
const DAY_AND_MONTH = new RegExp(`^(\\d\\d?)(?:\\. ?|[-/ ])${MONTH}$`, 'i');
const MONTH_AND_NUMBER = new RegExp(`^${MONTH}[-./ ]?(\\d{1,4})$`, 'i');
const DATE = /^(\d{1,4})([-./]) ?(\d{1,4})(?:\2 ?(\d{1,4})|\.)?(?: (\d\d?):(\d\d)(?::\d\d(?:\.\d+)?)?)?$/;
const TIME = /^(\d{1,4}):(\d{1,4})(?::(\d\d?))?$/;
const NUMBER = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
/** The general format has neither leading nor trailing zeros. */
const GENERAL = /^-?(?:0|[1-9]\d*)(?:[.,]\d*[1-9])?(?:E[+-]\d\d+)?$/;
const ROUNDED_WHOLE = /^-?\d(?:[.,]\d{1,5})?E\+(?:1[1-9]|[2-9]\d|\d{3})$/;
const BOOLEANS = [/^(?:true|pravda|prawda|wahr)$/i, /^(?:false|nepravda|fałsz|falsch)$/i];
/** The general format shows 11 characters, sign and decimal point apart. */
const SHOWN_DIGITS = 9;

const toNumber = (text: string): number => Number(text.replace(',', '.'));
const monthOf = (name: string): number => MONTHS.findIndex((names) => names.includes(name.toLowerCase())) + 1;

/** Whether the general format shows `found` for this number. */
export function isShownFor(found: number, number: number): boolean {
  if (found === number) return true;
  const decimals = Math.max(0, SHOWN_DIGITS - Math.trunc(Math.abs(number)).toFixed().length);
  const rounds = (extra: number): boolean =>
    Math.abs(number) < 1e11 && Number(number.toFixed(decimals + extra)) === found;
  return rounds(0) || rounds(1) || Number(number.toPrecision(15)) === found;
}

/** A column with fixed decimals shows 101 as 101,00, and pandas writes 101.0 once the column has an empty cell. */
export const withoutZeroDecimals = (text: string): string => text.replace(/^(-?\d+)[.,]0{1,2}$/, '$1');

function isNumberFor(found: string, original: string): boolean {
  const text = original.trim();
  // German Excel takes the point of 717179.648 for one between thousands.
  if (/^-?\d{1,3}(?:\.\d{3}){2,}$/.test(found)) return found.replaceAll('.', '') === text.replace('.', '');
  if (!NUMBER.test(text)) return false;
  if (found === text.replace('.', ',') || found === text.replace(',', '.')) return true;
  if (withoutZeroDecimals(found) === text) return true;
  if (!GENERAL.test(found)) return false;
  const [now, before] = [toNumber(found), toNumber(text)];
  // Beyond 15 digits, a spreadsheet keeps only zeros.
  if (/^\d{16,}$/.test(found)) return found === text.replace(/^0+/, '').replace(/(?<=\d{15})\d/g, '0');
  if (!found.includes('E')) return isShownFor(now, before);
  return now === before || [5, 6, 15].some((digits) => Number(before.toPrecision(digits)) === now);
}

/** A year of two digits. A part that the text does not give is undefined. */
type Reading = readonly [day: number | undefined, month: number, year: number | undefined];

/** Each date that a text may be read as, in some language. */
function readingsOf(text: string): Reading[] {
  const [, day, name] = DAY_AND_MONTH.exec(text) ?? [];
  if (name) return [[Number(day), monthOf(name), undefined]];
  const [, month, number] = MONTH_AND_NUMBER.exec(text) ?? [];
  const [, first = '', sign, second, third] = DATE.exec(text) ?? [];
  const [a, b, c] = [month ? monthOf(month) : Number(first), Number(number ?? second), Number(third)];
  const all: Reading[] = [];
  if (month || (sign && !third)) {
    all.push([b, a, undefined], [1, a, b % 100]);
    if (!month) all.push([a, b, undefined], [1, b, first.length > 2 ? a % 100 : Number.NaN]);
  } else if (sign && first.length > 2) all.push([c, b, a % 100]);
  else if (sign) {
    all.push([a, b, c % 100]);
    if (sign === '/') all.push([b, a, c % 100]);
    if (third && third.length < 3) all.push([c, b, a]);
  }
  return all.filter(([d = 1, m, y]) => d >= 1 && d <= 31 && m >= 1 && m <= 12 && !Number.isNaN(y));
}

/** A date as a spreadsheet shows one that was typed without its day or year, such as 12.III or Mrz 45. */
function isShortDate(text: string): boolean {
  return DAY_AND_MONTH.test(text) || (/^\p{L}+[-. ]\d\d$/u.test(text) && MONTH_AND_NUMBER.test(text));
}

export function isFullDate(text: string): boolean {
  const [, first = '', , , third = ''] = DATE.exec(text) ?? [];
  return third !== '' && (first.length === 4 || third.length === 4) && readingsOf(text).length > 0;
}

function isDateFor(found: string, original: string): boolean {
  if (!isShortDate(found) && !isFullDate(found)) return false;
  const [now, before] = [DATE.exec(found), DATE.exec(original.trim())];
  if (now && (Number(now[5] ?? 0) !== Number(before?.[5] ?? 0) || Number(now[6] ?? 0) !== Number(before?.[6] ?? 0)))
    return false;
  // A date that keeps its form keeps its order too, so 03/12/2024 for 12/03/2024 is an edit.
  if (
    now &&
    before &&
    isFullDate(original) &&
    now[2] === before[2] &&
    (now[1]?.length === 4) === (before[1]?.length === 4)
  )
    return [1, 3, 4].every((i) => Number(now[i]) === Number(before[i])) && found.length !== original.length;
  const fits = (a: number | undefined, b: number | undefined): boolean => a === undefined || b === undefined || a === b;
  const meant = readingsOf(original.trim()).filter(([, , year]) => year === undefined || !DAY_AND_MONTH.test(found));
  return readingsOf(found).some(([d, m, y]) =>
    meant.some(([day, month, year]) => m === month && fits(d, day) && fits(y, year)),
  );
}

/** A scale such as 1:500 is taken for hours and minutes, and may be shown as a share of a day. */
function isTimeFor(found: string, original: string): boolean {
  const secondsOf = (text: string): number => {
    const [, hours, minutes, seconds = 0] = TIME.exec(text) ?? [];
    return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  };
  const before = secondsOf(original);
  return secondsOf(found) === before || (GENERAL.test(found) && Math.abs(toNumber(found) - before / 86_400) < 1e-8);
}

/** Saved in a code page, a text has a question mark for each character that the page lacks. */
function isRecodingOf(found: string, original: string): boolean {
  if (isAsciiText(original)) return false;
  return [WINDOWS_1250, 'windows-1252'].some((page) => {
    const raw = original.replace(/[^\0-\x7f]/g, (character) => charsetOf(page).encode(character) ?? '?');
    return found === charsetOf(page).decode(raw) || found === charsetOf(WINDOWS_1250).decode(raw);
  });
}

/** Whether a spreadsheet may have saved `found` for a cell that held `original` and was not edited. */
export function isSavedFor(found: string, original: string): boolean {
  if (found === '' || original === '') return false;
  const withPlainBreaks = (text: string): string => text.replace(/\r\n?/g, '\n');
  return (
    withPlainBreaks(found) === withPlainBreaks(original) ||
    isNumberFor(found, original) ||
    isDateFor(found, original) ||
    isTimeFor(found, original) ||
    (found === found.toUpperCase() && BOOLEANS.some((words) => words.test(found) && words.test(original))) ||
    isRecodingOf(found, original)
  );
}

/** Whether a spreadsheet may take a text for a number or a date, and save it differently. */
export function mayBeConverted(text: string): boolean {
  if (/^-?(?:0|[1-9]\d{0,10})$/.test(text)) return false;
  const bare = text.trim();
  return NUMBER.test(bare) || TIME.test(bare) || readingsOf(bare).length > 0;
}

/** A form from which what was typed cannot be told any more. */
export function isLossyForm(text: string): boolean {
  return text.length <= 12 && (ROUNDED_WHOLE.test(text) || isShortDate(text));
}
