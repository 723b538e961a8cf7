import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyNumbersIn, plainNumbersIn } from '../../../src/codecs/gml/coordinates.js';
import { asNote, treeInText } from '../../../src/codecs/gml/tree-text.js';

const name = fc.constantFrom('a', 'gml:pos', 'Höhe');
const value = fc.oneof(
  { arbitrary: fc.constantFrom('', '1', 'EPSG:1', '"ž\n', '#,'), weight: 12 },
  { arbitrary: fc.constantFrom('1 2', 'a=b', '|', '(', ')', ';'), weight: 1 },
);
const attributes = fc.array(fc.tuple(name, value), { maxLength: 2 }).map((pairs) => pairs.flat());
const tree = fc.memo((depth) =>
  fc.oneof(
    fc.tuple(name, attributes, value, fc.constant([])),
    fc.tuple(
      name,
      attributes,
      fc.constantFrom('', '', '', 'x'),
      depth > 1 ? fc.array(tree(), { maxLength: 3 }) : fc.constant([]),
    ),
  ),
);

test('a note gives its element back, and most notes are one text', () => {
  const samples = fc.sample(tree(4), { numRuns: 300, seed: 1 });
  const notes = samples.map(asNote);
  expect(notes.map((note) => (typeof note === 'string' ? treeInText(note) : note))).toEqual(samples);
  expect(notes.filter((note) => typeof note === 'string').length).toBeGreaterThan(150);
});

test.each(['', 'a(', 'a)', 'a;b', 'a(b))(c', '(a)', `${'a('.repeat(1e4)}a${')'.repeat(1e4)}`])(
  'a damaged note is no element (%#)',
  (note) => expect(treeInText(note)).toBeUndefined(),
);

test('the quick reading of coordinates gives the same numbers as the general one, or declines', () => {
  const piece = fc.constantFrom(
    ' ',
    ' ',
    '\n',
    '-',
    '.',
    '0',
    '5',
    '17',
    '5300033.34',
    '9007199254740993',
    '1e3',
    ',',
    '+',
  );
  const texts = fc.sample(fc.array(piece, { maxLength: 7 }), { numRuns: 2000, seed: 1 }).map((all) => all.join(''));
  const taken = texts.filter((text) => plainNumbersIn(text));
  expect(taken.map(plainNumbersIn)).toEqual(taken.map(anyNumbersIn));
  expect(taken.length).toBeGreaterThan(400);
});
