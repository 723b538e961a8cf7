const TYPES: Readonly<Record<string, string>> = {
  ZN: 'a text',
  FL: 'a number',
  NO: 'a whole number',
  UL: 'a fraction',
  LN: '0 or 1',
  DN: 'a date as yyyy.mm.dd',
  HR: 'a time as hh:mm:ss',
  DH: 'a date and time as yyyy.mm.dd-hh:mm:ss',
};

/** Where a text that cannot be written stands. */
export type Field = 'name' | 'label' | { readonly property: string };

const unwritable = (field: Field, what: string): string =>
  `${typeof field === 'string' ? `a ${field}` : field.property} holds ${what}, so SWING cannot write it. Change the value, or allow transliteration in the agreement.`;
const misplaced = (tag: string, where: string): string =>
  `a line that starts with ${tag} has no place ${where}. Correct or remove it.`;
const mismatch = (cause: string): string => `${cause}. Correct the record or the declaration.`;
const badChecksum = (what: string, from: number, to: number): string =>
  `the checksum of ${what} (lines ${from} to ${to}) does not fit: something there has changed since the file was written. Export and deliver it again. If it was corrected by hand, the operator can take it with --ignore-checksums.`;

export const swing = {
  'ambiguous-idr': ({ first, second, idr }: { first: number; second: number; idr: string }) =>
    `the records at lines ${first} and ${second} both have the IDR ${idr}. Renumber one.`,
  'bad-character': ({ codePoint }: { codePoint: string }) =>
    `this line holds the control character U+${codePoint}, which SWING does not allow. Remove it.`,
  'bad-checksum.file': ({ from, to }: { from: number; to: number }) => badChecksum('the file', from, to),
  'bad-checksum.record': ({ from, to }: { from: number; to: number }) => badChecksum('the record', from, to),
  'bad-checksum.section': ({ section, from, to }: { section: string; from: number; to: number }) =>
    badChecksum(`section ${section}`, from, to),
  'bad-first-line': 'the file does not start with SWING.w.3.00 or SWDE.w.2.00. Deliver a file in one of them.',
  'bad-line.form': ({ tag, forms }: { tag: string; forms: readonly string[] }) =>
    `this ${tag} line does not have the form "${forms.join('" or "')}". Correct it.`,
  'bad-line.too-many-fields': ({ tag, most }: { tag: string; most: number }) =>
    `this ${tag} line has more than its ${most} fields. Remove the rest, and write numbers with a point.`,
  'bad-mesh.repeated': ({ number }: { number: string }) => `two points have the number ${number}. Renumber one.`,
  'bad-mesh.unknown': ({ number }: { number: string }) =>
    `no H line before this triangle has the number ${number}. Correct the number.`,
  'bad-number.swing': ({ text }: { text: string }) => `${text} stands where a number belongs. Correct it.`,
  'bad-number.swing-position': 'this position has more than three fields. Write its numbers with a decimal point.',
  'bad-status': ({ status }: { status: string }) => `ST_OBJ is ${status}. Give two digits from 0 to 2, such as 11.`,
  'decimal-comma.swing': 'the commas in this position were read as decimal points.',
  'empty-link': ({ name }: { name: string }) => `the link ${name} names no target, and is left out.`,
  'misplaced-line.after-end': ({ tag }: { tag: string }) => misplaced(tag, 'after the last line of the file'),
  'misplaced-line.in-curve': ({ tag }: { tag: string }) => misplaced(tag, 'here, between GL and GX'),
  'misplaced-line.in-record': ({ tag, type }: { tag: string; type: string }) =>
    misplaced(tag, `here, in a record of type ${type}`),
  'misplaced-line.in-section': ({ tag, section }: { tag: string; section: string }) =>
    misplaced(tag, `in section ${section}`),
  'misplaced-line.no-record': ({ tag }: { tag: string }) => misplaced(tag, 'outside any record'),
  'misplaced-line.no-section': ({ tag }: { tag: string }) => misplaced(tag, 'outside any section'),
  'misplaced-line.record-end': ({ tag }: { tag: string }) => misplaced(tag, 'in a record, which ends with X; or XC'),
  'misplaced-line.record-start': ({ tag }: { tag: string }) => misplaced(tag, 'at the start of a record'),
  'missing-end.record': ({ line }: { line: number }) =>
    `the record that starts at line ${line} has no end. Add X; before this line.`,
  'missing-end.section': ({ line }: { line: number }) =>
    `the section that starts at line ${line} has no end. Add SX; before this line.`,
  'missing-end.spline': 'the spline has no end. Add OBX; after its control points.',
  'not-a-point': ({ line }: { line: number }) =>
    `the record at line ${line} gives no position of a point. Refer to one that does.`,
  'not-held.swing-comment': ({ written }: { written: string }) =>
    `a comment has characters that ISO-8859-2 lacks, and is written as ${written}.`,
  'not-held.swing-header': ({ item, written }: { item: string; written: string }) =>
    `the header item ${item} has characters that ISO-8859-2 lacks, and is written as ${written}.`,
  'open-ring.swing': 'the ring is not closed. Add PZ; before GX;.',
  'raster-not-carried': ({ image }: { image: string }) =>
    `the raster's reference is kept, but its image ${image} is not carried. Pass that on separately.`,
  'record-too-large.swing-line': ({ limit }: { limit: number }) =>
    `this line is longer than the limit of ${limit} bytes. Check the file, or raise the limit.`,
  'record-too-large.swing-record': ({ limit }: { limit: number }) =>
    `this record is longer than the limit of ${limit} bytes. Check the file, or raise the limit.`,
  'reference-loop': ({ line }: { line: number }) =>
    `the point at line ${line} takes its position from itself. Give it coordinates.`,
  'reference-not-written.link': ({ name, kind }: { name: string; kind: string }) =>
    `the link ${name} leads to a feature of kind ${kind} that has no ID and is not in this file, so it is left out.`,
  'reference-not-written.vertex': ({ kind }: { kind: string }) =>
    `a vertex refers to a point of kind ${kind} that has no ID and is not in this file, so its position is written instead.`,
  'short-segment.swing': 'the line lacks a position to end at. Add one, or remove the line.',
  'truncated.swing': 'the file ends without its last line, SWINGX or SWDEX. Deliver the whole file.',
  'type-mismatch.base': ({ base, declared }: { base: string; declared: string }) =>
    mismatch(`the record is ${base}, but its type is declared as ${declared}`),
  'type-mismatch.count': ({ name, count }: { name: string; count: number }) =>
    mismatch(`${name} has ${count} values, but is declared with one`),
  'type-mismatch.decimals': ({ name, value, decimals }: { name: string; value: string; decimals: string }) =>
    mismatch(`${name} is ${value}, which has more than the declared ${decimals} decimals`),
  'type-mismatch.dictionary': ({ name, value, dictionary }: { name: string; value: string; dictionary: string }) =>
    mismatch(`${name} is ${value}, which is not in the dictionary ${dictionary}`),
  'type-mismatch.form': ({ name, value, type }: { name: string; value: string; type: string }) =>
    mismatch(`${name} is ${value}, which is not ${TYPES[type]}`),
  'type-mismatch.length': ({ name, value, length }: { name: string; value: string; length: number }) =>
    mismatch(`${name} is ${value}, which is longer than the declared ${length} characters`),
  'unknown-idr': ({ idr }: { idr: string }) =>
    `no record of this file has the IDR ${idr}. Add that record, or point to it by TYP and ID.`,
  'unwritable-character.swing-break': ({ field }: { field: Field }) => unwritable(field, 'a line break'),
  'unwritable-character.swing-control': ({ field, code }: { field: Field; code: string }) =>
    unwritable(field, `the control character ${code}`),
  'unwritable-character.swing-lacking': ({
    field,
    character,
    code,
  }: {
    field: Field;
    character: string;
    code: string;
  }) => unwritable(field, `${character} (${code}), which ISO-8859-2 lacks`),
  'unwritable-key.swing': 'a kind, an ID or the name of a field is empty. Give it one.',
  'unwritable-key.swing-point': ({ kind }: { kind: string }) =>
    `a vertex refers to a point of kind ${kind} that has no ID and is not in this file. Include that point.`,
  'beyond-specification.swing-length': ({ length, limit }: { length: number; limit: number }) =>
    `a value has ${length} characters, and SWING allows ${limit}. It is written whole, and other programs may cut or refuse it.`,
  'beyond-specification.swing-name': ({ name }: { name: string }) =>
    `SWING allows only Polish letters, digits and _ - / \\ . in the name ${name}. It is written as it is, and other programs may refuse it. Rename it with translate.`,
  'checksum-ignored': ({ from, to }: { from: number; to: number }) =>
    `the checksum of lines ${from} to ${to} does not fit. They were read all the same, as asked.`,
};
