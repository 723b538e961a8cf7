import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gas } from '../../../src/codecs/gas/codec.js';
import { Pen } from '../../../src/codecs/gas/pen.js';
import type { Feature } from '../../../src/model/feature.js';
import { formatDecimal } from '../../../src/model/number.js';
import { acceptedShare } from '../share.js';
import { feature, foreignFeature, name } from './arbitraries.js';
import { fixture, read, write } from './support.js';

const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });
const written = async (features: readonly Feature[]) =>
  (await write(features.map((each) => ({ feature: each })))).bytes;
const project = (value: Feature) => gas.project(value, () => {}) as Feature;

test('what gas holds is its own projection, and reads back equal', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(feature, { maxLength: 4 }), async (features) => {
      for (const each of features) expect(gas.project(each, (what) => expect.fail(what))).toBe(each);
      const back = await read(await written(features));
      expect(back.features).toEqual(features);
      expect(back.problems.filter(({ code }) => code !== 'encoding-doubtful')).toEqual([]);
    }),
    { numRuns: 500 },
  );
});

test('a projection is stable, and reads back equal', async () => {
  await fc.assert(
    fc.asyncProperty(foreignFeature.map(project), async (projected) => {
      expect(project(projected)).toBe(projected);
      expect((await read(await written([projected]))).features).toEqual([projected]);
    }),
    { numRuns: 300 },
  );
});

test('neither the chunking nor the parser changes the result', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(feature, { maxLength: 4 }), sizes, async (features, chunks) => {
      const bytes = await written(features);
      const whole = await read(bytes);
      expect(await read(bytes, chunks)).toEqual(whole);
      // A comment sends a record through fast-xml-parser.
      const commented = Buffer.from(bytes.toString('latin1').replaceAll('</f>', '<!----></f>'), 'latin1');
      expect(await read(commented)).toEqual(whole);
    }),
  );
});

test('the tuned path reads a slightly damaged record as the general one does, or leaves it alone', async () => {
  const records = [
    '<f c="u"><k n="ID" v="7"/><p n="Ulice" v="Mlýnská 1"/><p n="DN" v=""/><g n="a"><sec><se><c>-1.50;2</c><c>3;.4</c></se></sec></g></f>',
    '<f> <k n="K" v="8" /><g n="a"><po c="1;-0" o="0.5"/></g><g n="b"><reg><lr><se><c>0;0</c><c>1;0</c><c>0;1</c><c>0;0</c></se></lr></reg></g></f>',
  ];
  const junk = fc.constantFrom('', ...' \t\n-+.,;01e"\'&<>/ař'.split(''), '&amp;', '9'.repeat(20), '<p n="DN" v="2"/>');
  const damage = fc.tuple(fc.constantFrom(...records), fc.nat(), fc.nat(2), junk);
  await fc.assert(
    fc.asyncProperty(damage, async ([record, place, length, inserted]) => {
      const at = place % (record.length - '</f>'.length - length);
      const body = record.slice(0, at) + inserted + record.slice(at + length, -'</f>'.length);
      const outcome = async (end) => {
        const { entries, problems } = await read(`<ec><fc k="p">${body}${end}</fc></ec>`);
        return [entries, problems.map(({ code, line }) => [code, line])];
      };
      expect(await outcome('</f>')).toEqual(await outcome('</f >'));
    }),
    { numRuns: 2000 },
  );
});

test('the pen spells a number as everything else does', () => {
  const thousandths = fc.integer({ min: -2e12, max: 2e12 }).map((n) => n / 1000);
  const small = fc.integer({ min: -2000, max: 2000 }).map((n) => n / 1000);
  const degrees = fc.integer({ min: -2e10, max: 2e10 }).map((n) => n / 1e7);
  const pen = new Pen(expect.fail, () => ({}));
  fc.assert(
    fc.property(fc.oneof(thousandths, small, degrees, fc.double({ noNaN: true, noDefaultInfinity: true })), (value) => {
      expect(pen.number(value).take().toString()).toBe(formatDecimal(value));
    }),
    { numRuns: 2000 },
  );
});

test('any transaction ID survives', async () => {
  await fc.assert(
    fc.asyncProperty(fc.oneof(name, fc.constant('---->')), async (transaction) => {
      expect((await read((await write([], { transaction })).bytes)).envelope?.transaction).toBe(transaction);
    }),
  );
});

test('a damaged file gives a result or a problem, the same under any chunking', async () => {
  const original = fixture('network.xml').toString('latin1');
  const junk = fc.oneof(
    fc.constantFrom(
      '',
      '<',
      '>',
      '/',
      '"',
      "'",
      '=',
      '&',
      ';',
      ' ',
      '\r',
      '<!--',
      '-->',
      '<?',
      '?>',
      '<![CDATA[',
      ']]>',
      '<f>',
      '</g>',
      '<x/>',
      '1e308',
    ),
    fc.nat(255).map((byte) => String.fromCharCode(byte)),
  );
  const accepted = acceptedShare();
  const edits = fc.array(fc.tuple(fc.nat(original.length), fc.nat(6), junk), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.noBias(edits), sizes, async (changes, chunks) => {
      const text = changes.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), original);
      const bytes = Buffer.from(text, 'latin1');
      const whole = await read(bytes);
      const chunked = await read(bytes, chunks);
      expect([chunked.refused, chunked.problems]).toEqual([whole.refused, whole.problems]);
      if (accepted.count(!whole.refused)) expect(chunked.entries).toEqual(whole.entries);
    }),
    { numRuns: 3000 },
  );
  accepted.expectAbove(0.02);
});
