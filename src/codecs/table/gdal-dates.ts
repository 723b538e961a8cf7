const STARTS_AS_MOMENT = /^ *[+-]?\d+[-/:]/;
const DATE = /^ *([+-]?\d{1,5})[-/](\d+)[-/](\d+)(?:$|Z|[T ] *)/;
const TIME = /^ *(\d+):(\d+)(?::(\d+(?:\.\d*)?))?(Z)? *(?:([+-])(\d\d?):?(\d\d)?)?/;

/** The form in which GDAL writes a date, a time or both. */
export const GDAL_MOMENT = /^(?:-?\d{3,5}-\d\d-\d\d(?:T|$))?(?:\d\d:\d\d:\d\d(?:\.\d{3})?(?:Z|[+-]\d\d:\d\d)?)?$/;

const pad = (value: number | string, length = 2): string => String(Number(value)).padStart(length, '0');

function timeOf(text: string, zoned: boolean): string | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [, hour = '', minute = '', second = '0', utc, sign, zoneHours = '0', zoneMinutes = '0'] = match;
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 61) return undefined;
  const seconds = Math.fround(Number(second)).toFixed(3).padStart(6, '0').replace('.000', '');
  const offset = sign ? `${sign}${pad(zoneHours)}:${pad(zoneMinutes)}`.replace(/.00:00/, 'Z') : utc;
  return `${pad(hour)}:${pad(minute)}:${seconds}${(zoned && offset) || ''}`;
}

/**
 * What GDAL writes for a text that it takes for a date or a time, with midnight left out. It takes much: the parcel
 * number 12/3/4 is 2012-03-04. Undefined for any other text.
 */
export function momentOf(text: string): string | undefined {
  if (!STARTS_AS_MOMENT.test(text)) return undefined;
  const match = DATE.exec(text);
  if (!match) return timeOf(text, false);
  const [whole, digits = '', month = '', day = ''] = match;
  if (Number(month) < 1 || Number(month) > 12 || Number(day) < 1 || Number(day) > 31) return undefined;
  const year = Number(digits);
  const century = digits.length > 2 || year < 0 ? 0 : year < 30 ? 2000 : 1900;
  const date = `${pad(year + century, 4)}-${pad(month)}-${pad(day)}`;
  const time = whole === text ? '00:00:00' : timeOf(text.slice(whole.length), true);
  return time && (time === '00:00:00' ? date : `${date}T${time}`);
}
