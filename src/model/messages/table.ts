/** Problems of any format with rows and columns. Keys that end in `.geojson` are stored in receipts under that name. */
export const table = {
  'bad-key': ({ name, value }: { name: string; value: string }) =>
    `${name} is ${value}. Make it one plain text or number.`,
  'bad-mark.geojson': ({ column, mark }: { column: string; mark: string }) =>
    `${column} is "${mark}". Make it insert, update or delete, or leave it empty.`,
  'bad-number.geojson': ({ found }: { found: string }) =>
    `a position has ${found} where it needs a number. Correct it.`,
  'bad-geometry.text': ({ column }: { column: string }) =>
    `${column} has a text for which the geometry has no point or line. Remove that text.`,
  'missing-kind.geojson': ({ column }: { column: string }) =>
    `the file has several kinds, and this feature names none. Fill in ${column}.`,
  'open-ring.geojson': ({ first, last }: { first: string; last: string }) =>
    `ring is not closed (first point ${first}, last ${last}). Repeat the first point at its end.`,
  'ordinates-dropped.heights':
    'heights that only some positions have are left out. Give every position two numbers, or three.',
  'ordinates-dropped.measures': 'measures are left out. Give every position two numbers, or three.',
  'repeated-property': ({ column, name }: { column: string; name: string }) =>
    `"${column}" and another column both give "${name}". Empty one of them.`,
  'short-segment.geojson': ({ least, count }: { least: number; count: number }) =>
    `a line or ring needs ${least} positions, but has ${count}. Draw it again.`,
  'bad-geometry.arc': ({ count }: { count: number }) =>
    `a string of arcs needs 3, 5, 7 or more points, but has ${count}. Draw it again.`,
  'bad-geometry.binary': 'the geometry is damaged, or of a type that is not known. Draw it again.',
  'bad-geometry.part': ({ type }: { type: string }) =>
    `a ${type} stands where a line is needed. Draw the geometry again.`,
  'bad-geometry.wkt': ({ found }: { found: string }) =>
    `the geometry is not valid WKT at "${found}". Write it as in LINESTRING (1.5 2,3 4).`,
  'bad-geometry.wkt-end': ({ length }: { length: number }) =>
    `the geometry breaks off after ${length} characters. Restore the whole text.`,
  'bad-number.angle': ({ column, found }: { column: string; found: string }) =>
    `${column} is "${found}". Make it a number of degrees, or leave it empty.`,
  'unwritable-key.table': 'a row needs a kind and an ID. Give the feature both.',
};
