import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { read } from './support.js';

/** By the entity's type as the file has it on the feature's line, how many features there are. */
async function countsIn(name) {
  const bytes = readFileSync(corpus('dxf', name));
  const lines = bytes.toString('latin1').split('\n');
  const result = await read(bytes);
  const counts = {};
  for (const { line } of result.entries) counts[lines[line - 1].trim()] = (counts[lines[line - 1].trim()] ?? 0) + 1;
  expect(result.problems.filter(({ code }) => code !== 'curves-approximated')).toEqual([]);
  return { counts, ...result };
}

describeCorpus('real drawings', () => {
  test('a cadastral map without a header or handles', async () => {
    const { counts, shapes } = await countsIn('cz-cadastre-740551.dxf');
    expect(counts).toEqual({ POINT: 6884, TEXT: 8229, LINE: 10_432, ARC: 848, POLYLINE: 39 });
    expect(shapes.map(({ text }) => text)).toContain('Ovčí rybník');
  });

  test('an array of blocks with attributes', async () => {
    const { counts, features, shapes } = await countsIn('multi_insert_with_attribs.dxf');
    expect([counts, shapes.length]).toEqual([{ INSERT: 1 }, 25]);
    expect(features[0].properties.map(([name]) => name)).toEqual(['NAME', 'XPOS', 'YPOS', 'block']);
  });

  test.each([
    ['duplicate_handles.dxf', 145],
    ['empty_handles.dxf', 8],
  ])('%s', async (name, count) => {
    const { features } = await countsIn(name);
    expect(new Set(features.map(({ kind, id }) => `${kind} ${id}`)).size).toBe(count);
  });
});
