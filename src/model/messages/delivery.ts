const TYPES = {
  integer: 'a whole number',
  number: 'a number with a decimal point',
  date: 'a date',
  boolean: '0, 1, true or false',
  text: 'text',
};
type ValueType = keyof typeof TYPES;

const MISTAKES = {
  degrees: 'degrees',
  swapped: 'swapped',
  sign: 'of the wrong sign',
  millimetres: 'in millimetres',
  centimetres: 'in centimetres',
  metres: 'in metres, where millimetres are agreed',
};

/** The likely reason why coordinates lie outside their CRS. A list names mistakes that were made together. */
export type Mistakes = readonly (keyof typeof MISTAKES)[] | 'not-degrees' | 'other-crs';

function guess(mistakes: Mistakes): string {
  if (mistakes === 'other-crs') return 'The file seems to be in another CRS';
  if (mistakes === 'not-degrees') return 'The coordinates seem not to be degrees';
  return `The coordinates seem to be ${mistakes.map((mistake) => MISTAKES[mistake]).join(' and ')}`;
}

const outside = (at: string, crs: string, mistakes: Mistakes): string =>
  `it lies at ${at}, far outside the area of ${crs}. ${guess(mistakes)}. Check the crs and units of the agreement`;

/** A numbered file waits either for a number that is missing, or for an earlier file that is held. */
export type Wait =
  { readonly number: number; readonly next: number } | { readonly file: string; readonly heldAs: string };

const reasonOf = (wait: Wait): string =>
  'next' in wait
    ? `this is number ${wait.number}, but number ${wait.next} has not been accepted yet`
    : `${wait.file} goes before it, and is held as ${wait.heldAs}`;

const some = (names: readonly string[], others: number): string =>
  names.length === 0 ? `${others} outside your scope` : names.join(', ') + (others > 0 ? ` and ${others} more` : '');

/** What the hub finds wrong with the records of a delivery. */
export const delivery = {
  'changed-between-loans': ({ fields }: { fields: readonly string[] }) =>
    `this replaces ${fields.join(', ')}, which someone else changed after your last check-out. If you worked in that one's file, check the result`,
  'crs-unknown.read': ({ storeCrs }: { storeCrs: string }) =>
    `its coordinates are taken as they are: they cannot be converted to ${storeCrs}`,
  'dangling-link.deleted': ({ users, others }: { users: readonly string[]; others: number }) =>
    `it is deleted, but is still linked from ${some(users, others)}`,
  'dangling-link.target': ({ target }: { target: string }) => `it links to ${target}, which does not exist`,
  'dangling-reference': ({ kind, id }: { kind: string; id: string }) =>
    `it is drawn through ${kind} ${id}, but there is no such point. Deliver the point with it`,
  'doubled-kind': ({ kind, id }: { kind: string; id: string }) =>
    `its kind is new to the hub, but it looks like a copy of ${kind} ${id}. If the file has lost or changed its kinds, correct them and deliver it again`,
  'drops-held-edit.dropped': ({ file, fields }: { file: string; fields: readonly string[] }) =>
    `the held file ${file} changes ${fields.join(', ') || 'it'}, but this file does not, and replaces it`,
  'drops-held-edit.refused': ({ file, fields }: { file: string; fields: readonly string[] }) =>
    `the held file ${file} changes ${fields.join(', ') || 'it'}, but this file, which would replace it, does not. Deliver one file with all of your changes`,
  'duplicate-key.repeated': ({ line }: { line: string }) =>
    `this key already stands at line ${line}. Give each feature one record`,
  'duplicate-key.taken': 'another feature has this key. Mark the record as an update, or give it a new key',
  'hidden-ignored': 'it has fields that the agreement hides from the sender, and those are ignored',
  'id-collision': ({ id }: { id: string }) =>
    `another feature has this ID, so both are kept. You keep your ID, and will see the other as ${id}`,
  'id-reassigned': ({ id }: { id: string }) =>
    `since it was lent, you have renumbered it or used its ID for a new feature, so the lent one is now ${id}. Give this record that ID`,
  'invalid-geometry.few-corners': 'its geometry is not valid: a ring has under 3 corners',
  'invalid-geometry.open-ring': ({ at }: { at: string }) => `its geometry is not valid: ring is not closed at ${at}`,
  'invalid-geometry.topology': ({ cause, at }: { cause: string; at: string }) =>
    `its geometry is not valid: ${cause} at ${at}`,
  'marks-in-snapshot': ({ deletes, delivered }: { deletes: number; delivered: number }) =>
    `it has the marks of a change file, but is declared a snapshot, and so deletes what it lacks (${deletes} of ${delivered} features). If that is not meant, deliver the whole file`,
  'missing-property': ({ name }: { name: string }) => `${name} is required`,
  'no-end': ({ attempts }: { attempts: number }) =>
    `the file could not be merged in ${attempts} attempts. Deliver it in smaller parts`,
  'older-edition': ({ version, delivered }: { version: number | undefined; delivered: number | undefined }) =>
    `this file is version ${version}, but version ${delivered} has been delivered. Correct that one`,
  'out-of-sequence.refused': ({ wait }: { wait: Wait }) =>
    `${reasonOf(wait)}. Deliver the files in order, or use --force`,
  'out-of-sequence.waiting': ({ wait }: { wait: Wait }) => reasonOf(wait),
  'outside-crs.own': ({ at, crs, mistakes }: { at: string; crs: string; mistakes: Mistakes }) =>
    outside(at, crs, mistakes),
  'outside-crs.store': ({ at, mistakes }: { at: string; mistakes: Mistakes }) =>
    outside(at, "the store's CRS", mistakes),
  'point-in-use.delivery': ({ users, others }: { users: readonly string[]; others: number }) =>
    `it cannot be deleted while it is used by ${some(users, others)}. Change or delete those too`,
  'unknown-id.delivery': ({ mark }: { mark: string | undefined }) =>
    `there is no such feature to ${mark}. Check its kind and ID`,
  'untranslated.field': ({ name, agreed }: { name: string; agreed: string }) =>
    `the agreed name of ${name} is ${agreed}`,
  'untranslated.kind': ({ agreed }: { agreed: string }) => `the agreed name of this kind is ${agreed}`,
  'value-not-allowed': ({ name, choices, value }: { name: string; choices: string; value: string }) =>
    `${name} must be one of ${choices}, not ${value}`,
  'wrong-geometry': ({ allowed, found }: { allowed: readonly string[]; found: readonly string[] }) =>
    `its geometry must be ${allowed.join(' or ')}, not ${found.join(' and ') || 'none'}`,
  'wrong-type': ({ name, type, value }: { name: string; type: ValueType; value: string }) =>
    `${name} must be ${TYPES[type]}, not ${value}`,
};
