import { expect, test } from 'vitest';
import { diff, inspect } from '../../../src/index.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { counts, makeHome } from '../../support/home.js';
import { recordsIn } from './support.js';

describeCorpus('Polish GML from real software', () => {
  test.each([
    // The file, its objects that are only open, updated and deleted, its labels, and its faults against the schema.
    ['szkoleniowy-2023.gml', 551, 2, 1, 480, 2],
    ['dane-GESUT.gml', 185, 7, 5, 181, 2],
    ['bdot500-214.gml', 214, 0, 0, 0, 0],
    ['egib-parcel-740.gml', 1, 0, 0, 1, 0],
  ])(
    '%s goes through the store, and comes back with no change',
    async (name, open, updated, deleted, labels, faults) => {
      const path = corpus('pl-gml', name);
      const { problems, ...found } = await inspect(path);
      expect(found).toMatchObject({ format: 'pl-gml', features: open + updated, marks: { updated, deleted } });
      expect(problems.map(({ code }) => code)).toEqual(Array(faults).fill('type-mismatch'));

      const home = await makeHome();
      expect(counts(await home.hub.import(path))).toEqual([open + updated, 0, 0]);
      const exported = await home.exported();
      expect(recordsIn(exported)).toHaveLength(open + updated + labels);
      expect(counts(await diff(path, exported))).toEqual([0, 0, 0]);
      expect(counts(await home.hub.import(exported))).toEqual([0, 0, 0]);
      expect(recordsIn(await home.exported({ history: true }))).toHaveLength(open + 2 * updated + deleted + labels);
    },
  );

  test('of one network at two dates, only what the surveyor edited is a change', async () => {
    const home = await makeHome();
    await home.hub.import(corpus('pl-gml', 'szkoleniowy-2023.gml'));
    const receipt = await home.hub.import(corpus('pl-gml', 'dane-GESUT.gml'));
    expect(receipt).toMatchObject({ outcome: 'applied', inserted: 5, updated: 7, deleted: 5 });
  });
});
