import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { read } from './support.js';

describeCorpus('GPX corpus', () => {
  test('every file has its counts, and the bad one has errors', async () => {
    const rows = readFileSync(corpus('gpx', 'expected.tsv'), 'utf8').trim().split('\n').slice(1);
    expect(rows).not.toEqual([]);
    for (const [name, ...expected] of rows.map((row) => row.split('\t'))) {
      const { features, problems } = await read(readFileSync(corpus('gpx', name)));
      const errors = new Set(problems.filter(({ severity }) => severity === 'error').map(({ code }) => code));
      expect([...errors], name).toEqual(name === 'togeojson-bad.gpx' ? ['bad-position'] : []);
      if (errors.size > 0) continue;
      const of = (kind) => features.filter((feature) => feature.kind === kind);
      const lines = (kind) => of(kind).flatMap(({ geometries }) => geometries[0]?.[1] ?? []);
      const points = (kind) => lines(kind).flatMap(({ vertices }) => vertices);
      const found = [of('wpt'), of('rte'), points('rte'), of('trk'), lines('trk'), points('trk')];
      expect(
        found.map(({ length }) => String(length)),
        name,
      ).toEqual(expected.slice(0, 6));
    }
  });
});
