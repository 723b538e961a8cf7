/** The types of columns. Values are text in the model, so each type has one spelling in which it survives a column. */

export const COLUMN_TYPES = ['real', 'integer', 'boolean', 'datetime', 'date', 'blob', 'text'] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];

const INTEGER = /^(?:0|-?[1-9]\d*)$/;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(\.\d+)?)?)? ?(?:Z|([+-]\d\d):?(\d\d)?)?$/;

function isDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;
}

/**
 * A time in UTC, as in 2024-03-01T09:30:00Z, with a fraction of a second only where there is one. A time without a zone
 * is taken as UTC, as the GeoPackage standard has it. Undefined for a text that is no time.
 */
export function instantOf(text: string): string | undefined {
  const [, date, time = '00:00', seconds = '00', fraction = '', hours = '+00', minutes = '00'] =
    INSTANT.exec(text) ?? [];
  if (!date || !isDate(date)) return undefined;
  const utc: string | null = new Date(`${date}T${time}:${seconds}${hours}:${minutes}`).toJSON();
  if (utc?.length !== 24) return undefined;
  return `${utc.slice(0, 19)}${Number(fraction) > 0 ? fraction.replace(/0+$/, '').padEnd(4, '0') : ''}Z`;
}

/** Whether a column of each type gives a value back as it is, with the help of `_spelling` for numbers such as 1.10. */
export const FITS: Record<ColumnType, (text: string) => boolean> = {
  integer: (text) => INTEGER.test(text) && (text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text)),
  real: (text) =>
    /^-?\d+$/.test(text) ? String(Number(text)) === text : NUMBER.test(text) && Number.isFinite(Number(text)),
  boolean: (text) => text === 'true' || text === 'false',
  date: isDate,
  datetime: (text) => instantOf(text) === text,
  // Hexadecimal, as GDAL shows bytes.
  blob: (text) => text.length % 2 === 0 && /^[0-9A-F]*$/.test(text),
  text: () => true,
};
