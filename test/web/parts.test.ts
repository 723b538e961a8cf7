import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { error, warning } from '../../src/model/problem.js';
import { Problems } from '../../src/sync/base/problems.js';
import { parseMoment } from '../../src/sync/base/time.js';
import { parseCorner, withCorner } from '../../src/web/parts/corners.js';
import { deadlineDay, inOwnZone } from '../../src/web/parts/days.js';
import { errorCount } from '../../src/web/parts/problem-count.js';
import { runsOf } from '../../src/web/parts/runs.js';

afterEach(() => vi.unstubAllEnvs());

function inZone(zone, work) {
  vi.stubEnv('TZ', zone);
  return work();
}

const ZONES = ['UTC', 'Europe/Prague', 'America/Los_Angeles', 'Asia/Kathmandu', 'Pacific/Honolulu'];

test.each(ZONES)('a date that was given in %s is shown as that date everywhere', (given) => {
  for (const day of ['2027-03-31', '2027-03-28', '2027-12-31']) {
    const stored = inZone(given, () => parseMoment(day).toISOString());
    expect(ZONES.map((seen) => inZone(seen, () => deadlineDay(stored)))).toEqual(ZONES.map(() => day));
  }
});

test("a typed date is the browser's, and a time is no date", () => {
  inZone('Europe/Prague', () => {
    expect(['2027-03-31', ' 2027-03-31 12:00', '2027-02-30', '14d', ''].map((text) => inOwnZone(text))).toEqual([
      '2027-03-31T21:59:59.999Z',
      '2027-03-31T10:00:00.000Z',
      '2027-02-30',
      '14d',
      undefined,
    ]);
    expect(deadlineDay('2027-03-31T10:00:00.000Z')).toBeUndefined();
  });
  expect(inZone('Pacific/Kiritimati', () => deadlineDay(inOwnZone('2027-03-31')))).toBe('2027-03-31');
});

test.each([
  ['-743050,5 -1043400,25', [-743050.5, -1043400.25]],
  ['14,5; 50,1', [14.5, 50.1]],
  ['14.5,50.1', [14.5, 50.1]],
  ['14.5, 50.1', [14.5, 50.1]],
  ['14,5, 50,1', [14.5, 50.1]],
  ['−1\t2', [-1, 2]],
  ['14,5,50,1', undefined],
  ['1 north', undefined],
  ['1 2 3', undefined],
])('the corner %j', (line, corner) => expect(parseCorner(line)).toEqual(corner));

test('a click keeps what was typed, even if it is no corner', () => {
  expect(withCorner('1,5 2\nnorth\n', [3, 4])).toBe('1,5 2\nnorth\n3 4');
});

test.each([
  [350, 0, { errors: 350, exact: true }],
  [3, 350, { errors: 3, exact: true }],
  [350, 350, { errors: 100, exact: false }],
])('%i errors and %i warnings', (errors, warnings, expected) => {
  const problems = new Problems();
  for (let i = 0; i < errors + warnings; i++) problems.report((i < errors ? error : warning)('marks-ignored', {}));
  expect(errorCount(problems.list())).toEqual(expected);
});

test('only the words that differ are marked', () => {
  const marked = runsOf('line(1;2, 3;4, 5;6)', 'line(1;2.5, 3;4, 5;7)').filter(({ differs }) => differs);
  expect(marked.map(({ text }) => text)).toEqual(['2', '6']);
});

test('marking loses no text, and marks something on one side of any two that differ', () => {
  const texts = fc.array(fc.constantFrom('a', 'constructor', '1', ' ', ',', 'ž')).map((parts) => parts.join(''));
  fc.assert(
    fc.property(texts, texts, (a, b) => {
      const [own, other] = [runsOf(a, b), runsOf(b, a)];
      expect(own.map(({ text }) => text.replaceAll('␣', ' ')).join('')).toBe(a);
      expect([...own, ...other].some(({ differs }) => differs)).toBe(a !== b);
    }),
  );
});
