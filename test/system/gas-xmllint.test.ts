import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { feature } from '../codecs/gas/arbitraries.js';
import { write } from '../codecs/gas/support.js';

const xpath = (query: string, input: Buffer): string =>
  execFileSync('xmllint', ['--nonet', '--xpath', query, '-'], { input, encoding: 'utf8' }).replace(/\n$/, '');

test.each([0, 500])('xmllint accepts a file of %i generated features', async (count) => {
  const entries = fc.sample(feature, count).map((each) => ({ feature: each }));
  const { bytes } = await write(entries, { role: 'writable', transaction: 'a---b>' });
  expect(xpath('count(/ecw/fc/f)', bytes)).toBe(String(count));
});

test('xmllint reads the value that we wrote', async () => {
  const value = ' žluť\t<&">\r\nñ😀\ufffd ';
  const { bytes } = await write([{ feature: { kind: 'a', id: '1', properties: [['p', value]], geometries: [] } }]);
  expect(xpath('string(//p/@v)', bytes)).toBe(value);
});
