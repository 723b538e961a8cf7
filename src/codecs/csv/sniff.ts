const LINES = 30;
const DELIMITER = /[;,\t|]/;
/** Names that only a table of geodata has. */
const TELLING = /^(?:_id|_kind|wkt|wkt_geom)$/;

/** A point's number and two coordinates of a national grid. */
export const SURVEYED_POINT = /^\s*[\w./-]+[ \t;,]+-?\d{4,8}[.,]\d+[ \t;,]+-?\d{4,8}[.,]\d+(?:[\s;,]|$)/;

/** The names of the columns of east and north that need no agreement. */
export const COORDINATE_NAMES = [
  ['x', 'y'],
  ['easting', 'northing'],
  ['lon', 'lat'],
  ['lng', 'lat'],
  ['longitude', 'latitude'],
] as const;

export function isGeodataHeader(cells: readonly string[]): boolean {
  const names = cells.map((cell) => cell.trim().toLowerCase());
  return (
    names.some((name) => TELLING.test(name)) ||
    (names.includes('id') && names.length > 1) ||
    COORDINATE_NAMES.some((pair) => pair.every((name) => names.includes(name)))
  );
}

/** Text that starts like neither XML nor JSON. */
export const mayBeCsv = (head: string): boolean => !/^\s*[<{]/.test(head) && !head.slice(0, 100).includes('\0');

/** Almost any text can be read as CSV. So content alone counts only if it shows geodata; the file's name tells the rest. */
export function sniffCsv(head: string): boolean {
  if (!mayBeCsv(head) || /^\s*\[/.test(head)) return false;
  const lines = head.split(/\r\n?|\n/, LINES);
  return lines.some((line) => SURVEYED_POINT.test(line) || isGeodataHeader(line.replaceAll('"', '').split(DELIMITER)));
}
