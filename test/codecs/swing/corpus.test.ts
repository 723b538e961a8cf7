import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Area, Line } from '../../../src/model/geometry.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { differences, firstShape, read, write } from './support.js';

const open = (name: string) => read(readFileSync(corpus('swing', name)));

describeCorpus('SWING files of the corpus', () => {
  test.each([
    ['stacje-2022.swg', 2358, 'EPSG:2180'],
    ['stacje-2023.swg', 2473, 'EPSG:2180'],
    ['spec-basic.swg', 6, undefined],
    ['spec-graphics.swg', 6, undefined],
    ['spec-full.swg', 6, undefined],
    ['cadastre-old.swd', 8, 'EPSG:2178'],
    ['cadastre-new.swd', 8, 'EPSG:2178'],
  ])('%s has %i features, and is the same when written again', async (name, count, crs) => {
    const { features, entries, envelope, problems } = await open(name);
    expect([features.length, envelope.crs, problems]).toEqual([count, crs, []]);
    const again = await read((await write(entries, envelope)).bytes);
    expect([again.envelope, again.problems]).toEqual([envelope, []]);
    expect(again.features).toEqual(
      again.features.map(({ kind, id }) => features.find((f) => f.id === id && f.kind === kind)),
    );
    expect(again.features).toHaveLength(count);
  });

  test.each([
    ['stacje-2022.swg', 'stacje-2023.swg', [116, 4, 1]],
    ['cadastre-old.swd', 'cadastre-new.swd', [1, 1, 1]],
  ])('from %s to %s', async (before, after, counts) => {
    const found = differences((await open(before)).features, (await open(after)).features);
    expect(['insert', 'update', 'delete'].map((op) => found.filter((each) => each.op === op).length)).toEqual(counts);
  });

  test.each(['spec-basic.swg', 'spec-graphics.swg', 'spec-full.swg'])('parcel 100 of %s has 6,300 m²', async (name) => {
    const parcel = (await open(name)).features.find(({ kind }) => kind === 'K1GPE');
    const { vertices } = firstShape<Area>(parcel).rings[0] as Line;
    const twice = vertices.reduce(
      (sum, a, i) => sum + a.x * (vertices[i + 1] ?? a).y - a.y * (vertices[i + 1] ?? a).x,
      0,
    );
    expect(Math.abs(twice) / 2).toBe(6300);
  });
});
