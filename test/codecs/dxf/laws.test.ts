import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dxf } from '../../../src/codecs/dxf/codec.js';
import { endsDxf } from '../../../src/codecs/dxf/sniff.js';
import { sameState } from '../../../src/diff/compare.js';
import { EXACT } from '../../../src/diff/equal.js';
import { feature, foreignFeature } from '../gas/arbitraries.js';
import { acceptedShare } from '../share.js';
import { project, read, write } from './support.js';

const sizes = fc.array(fc.integer({ min: 50, max: 2000 }), { minLength: 1 });
const projected = fc.oneof(feature, foreignFeature).map(project).filter(Boolean);
const SAMPLE = readFileSync('test/fixtures/dxf/survey.dxf', 'latin1');

test('a projection is stable, and loses nothing more', () => {
  fc.assert(
    fc.property(projected, (each) => {
      expect(dxf.project(each, (what) => expect.fail(what))).toEqual(each);
    }),
    { numRuns: 500 },
  );
});

test('projections read back equal in any chunking, and reconciling them changes nothing', async () => {
  const features = fc.uniqueArray(projected, { maxLength: 3, selector: ({ kind, id }) => `${kind}\0${id}` });
  await fc.assert(
    fc.asyncProperty(features, sizes, async (written, chunks) => {
      const text = await write(written);
      const back = await read(text, { sizes: chunks });
      expect(back.problems).toEqual([]);
      expect(back.features).toEqual(written);
      for (const each of written) expect(sameState(dxf.reconcile(each, each), each, EXACT)).toBe(true);
      expect(endsDxf(Buffer.from(text))).toBe(true);
    }),
    { numRuns: 100 },
  );
});

test('any text reads back as it is, as a label, a name and a value, and no line is too long', async () => {
  const unit = fc.constantFrom(
    ...'\\{}%^ ;=+_\n\r\tPdž😀\0',
    '\ud800',
    '%%d',
    '\\U+0041',
    '%41',
    '<>',
    'x'.repeat(120),
  );
  await fc.assert(
    fc.asyncProperty(fc.string({ unit, minLength: 1 }), async (text) => {
      const at = { x: 1, y: 2 };
      const shapes = [
        { type: 'text', at, text },
        { type: 'point', at },
      ];
      const dimension = { type: 'dimension', text, points: [at, { x: 5, y: 2 }].map((at) => ({ at, text: '' })) };
      const each = project({
        kind: 'k',
        id: '1',
        properties: [[text, text]],
        geometries: [[text, [...shapes, dimension]]],
      });
      const file = await write([each]);
      expect((await read(file)).features).toEqual([each]);
      const strings = [...file.matchAll(/^1000\n(.*)/gm)].map(([, value]) => value.length);
      expect(Math.max(...strings)).toBeLessThanOrEqual(255);
    }),
    { numRuns: 100 },
  );
});

test('a drawing that is cut anywhere is refused as truncated, and is not complete', async () => {
  for (let length = 12; length < SAMPLE.trimEnd().length; length += 53) {
    const part = Buffer.from(SAMPLE.slice(0, length), 'latin1');
    const { problems, refused } = await read(part);
    expect([refused, problems.at(-1).code]).toEqual([true, 'truncated']);
    expect(endsDxf(part)).toBe(false);
  }
});

test('a damaged drawing gives problems, or features that can be written again', async () => {
  const accepted = acceptedShare();
  const lines = SAMPLE.split('\n');
  const junk = fc.constantFrom(
    '',
    '0',
    '-1',
    '1',
    '2',
    '1e308',
    '1e-308',
    '99999999',
    'x',
    '10',
    '42',
    '92',
    '210',
    'INSERT',
  );
  const edits = fc.array(fc.tuple(fc.nat(lines.length - 1), junk), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.noBias(edits), async (changes) => {
      const damaged = changes.reduce((all, [at, put]) => all.with(at, put), lines);
      const { refused, features } = await read(Buffer.from(damaged.join('\n'), 'latin1'));
      if (accepted.count(!refused))
        expect(endsDxf(Buffer.from(await write(features.map(project).filter(Boolean))))).toBe(true);
    }),
    { numRuns: 80 },
  );
  accepted.expectAbove(0.2);
});
