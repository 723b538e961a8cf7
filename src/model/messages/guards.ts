/** The points of the compass, anticlockwise from east. */
export const DIRECTIONS = ['e', 'ne', 'n', 'nw', 'w', 'sw', 's', 'se'] as const;
export type Direction = (typeof DIRECTIONS)[number];

const DIRECTION_WORDS: Record<Direction, string> = {
  e: 'east',
  ne: 'north-east',
  n: 'north',
  nw: 'north-west',
  w: 'west',
  sw: 'south-west',
  s: 'south',
  se: 'south-east',
};

const TYPE_WORDS = { point: 'points', line: 'lines', area: 'areas', none: 'features without geometry' };
/** The sublayers into which a GIS program divides a file with mixed geometries. */
export type GeometryType = keyof typeof TYPE_WORDS;

/** `count` of `of` features. `kind` is given where all are of one kind. */
type Some = {
  readonly count: number;
  readonly of?: number;
  readonly kind?: string;
};

type Move = {
  readonly metres: number;
  readonly direction: Direction;
};

type Column = {
  readonly kind: string;
  readonly name: string;
  readonly count: number;
};

/** The first of `count` spoilt values. */
type Spoilt = {
  readonly name: string;
  readonly was: string;
  readonly now: string;
  readonly count: number;
};

const features = (count: number, kind?: string): string =>
  `${count} ${kind === undefined ? '' : `${kind} `}${count === 1 ? 'feature' : 'features'}`;
const some = ({ count, of = count, kind }: Some): string =>
  count < of ? `${count} of ${features(of, kind)}` : `${count > 1 ? 'all ' : ''}${features(count, kind)}`;
const moved = ({ metres, direction }: Move): string =>
  `moved ${metres < 1000 ? `${metres} m` : `${Math.round(metres / 100) / 10} km`} to the ${DIRECTION_WORDS[direction]}`;
const values = (count: number): string => (count === 1 ? '1 value' : `${count} values`);

/** What guards find in a delivery as a whole. The sender reads these, so names and values are those of its own view. */
export const guards = {
  'cleared-column': ({ kind, name, count }: Column) =>
    `${name} is cleared in all ${features(count, kind)} that had it; the column was probably dropped when the file was saved`,
  'datum-shift': (shift: Some & Move) =>
    `${some(shift)} ${moved(shift)}; the file was probably converted with another datum shift`,
  'datum-shift.drawn': ({ drawn, ...shift }: Some & Move & { drawn: number }) =>
    `${some(shift)} ${moved(shift)}, which would misplace what was drawn in ${features(drawn)}; the file was probably converted with another datum shift`,
  'far-move': ({ others, ...move }: Move & { others: number }) =>
    `it has ${moved(move)}${others > 0 ? `, and ${features(others)} more went implausibly far` : ', which is implausibly far'}; check the coordinates`,
  'foreign-loan': "this file belongs to another partner's check-out; it was probably put into the wrong inbox",
  'garbled-text.column': ({ kind, name, now }: { kind: string; name: string; now: string }) =>
    `the column ${name} of ${kind} has become ${now}; the file was probably read or saved in the wrong encoding`,
  'garbled-text.new': ({ name, now, count }: Omit<Spoilt, 'was'>) =>
    `letters are lost or garbled in ${values(count)}, such as ${name} ${now}; the file was probably read or saved in the wrong encoding`,
  'garbled-text.value': ({ name, was, now, count }: Spoilt) =>
    `letters are garbled in ${values(count)}, such as ${name}, where ${was} has become ${now}; the file was probably read or saved in the wrong encoding`,
  'hidden-column': ({ kind, name }: Omit<Column, 'count'>) =>
    `the new column ${name} of ${kind} seems to repeat one that an agreement hides, and would be sent on under this name`,
  'joined-list': ({ name, was, now, count }: Spoilt) =>
    `${count === 1 ? 'a list is' : `${count} lists are`} joined into one text, such as ${name}, where ${was} has become ${now}; the file probably went through a format without lists`,
  'mass-delete': ({ count, of }: { count: number; of: number }) =>
    `the file would delete ${count} of ${of} features, since it lacks them; it may have been cut short`,
  'missing-kind.kind': ({ kind, count }: { kind: string; count: number }) =>
    `the file has no ${kind} at all, and so would delete ${features(count)} of that kind; probably only some of its layers were saved`,
  'missing-kind.type': ({ type, count }: { type: GeometryType; count: number }) =>
    `the file has no ${TYPE_WORDS[type]} at all, and so would delete ${count} of them; probably only one sublayer was saved`,
  'new-column.alone': ({ kind, name, count }: Column) =>
    `the column ${name} is new to ${kind}, and is filled in ${features(count)}`,
  'new-column.beside': ({ kind, name, known }: Omit<Column, 'count'> & { known: string }) =>
    `the column ${name} is new to ${kind}, which already has ${known}; it is probably misspelt`,
  'new-kind.alone': ({ kind, count }: { kind: string; count: number }) =>
    `the kind ${kind} is new to the hub, and comes with ${features(count)}`,
  'new-kind.beside': ({ kind, known }: { kind: string; known: string }) =>
    `the kind ${kind} is new to the hub, which already has ${known}; it is probably misspelt`,
  'truncated-column': ({ kind, name, count, now }: Column & { now: string }) =>
    `${name} is cleared in ${some({ count, kind })}, while a column ${now} appears; the file probably went through a format that shortens names`,
  'uniform-shift': (shift: Some & Move) =>
    `${some(shift)} ${moved(shift)}; they were probably dragged together, or converted and back`,
  'wrong-format': ({ format, agreed, count }: { format: string; agreed: string; count: number }) =>
    `this snapshot is in the format ${format}, not in the agreed ${agreed}, and would delete ${features(count)}; it was probably put into the wrong inbox`,
};
