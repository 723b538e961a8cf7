import iconv from 'iconv-lite';

const attributes = (fields) => Object.entries(fields).map(([name, value]) => `D,${name},D,${value}`);

/** Among the fields, `st` is ST_OBJ. */
export function swingRecord(type, kind, id, lines, { st = 11, ...fields } = {}) {
  return [`${type},,${kind},${id},,${st};`, ...lines, ...attributes(fields), 'X;'].join('\n');
}

const position = (corner) =>
  Array.isArray(corner) ? `P,G,${corner[1]},${corner[0]},${corner[2] ?? ''};` : `P,P,PKT,${corner};`;

/** East first, like the model. */
export const mark = (id, at, fields) => swingRecord('RP', 'PKT', id, [position(at)], fields);

/** A corner is the ID of a mark, or a position. */
export const parcel = (id, corners, fields) =>
  swingRecord('RO', 'DZ', id, ['GL;', ...corners.map(position), 'PZ;', 'GX;'], fields);

export const note = (id, fields, lines = []) => swingRecord('RD', 'DOK', id, lines, fields);

export const swingWith = (header, ...records) =>
  iconv.encode(
    ['SWING.w.3.00.(C)2002;', ...header, 'SO;', ...records.flat(), 'SX;', 'SWINGX;', ''].join('\n'),
    'iso-8859-2',
  );

/** A SWING file whose first record is on line 3. */
export const swing = (...records) => swingWith([], ...records);
