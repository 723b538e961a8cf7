import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeHome } from '../../support/home.js';

const name = fc.constantFrom('b', 'a', 'ab', 'Z', '10', '9', 'ž', '\u{1d49c}', '\uff21');
const features = fc.uniqueArray(fc.tuple(name, name), { minLength: 2, maxLength: 12, selector: String });

const fileOf = (list, value) =>
  `<?xml version="1.0" encoding="utf-8"?><ec>${list
    .map(
      ([kind, id]) =>
        `<fc k="${kind}"><f><k n="ID" v="${id}"/><p n="A" v="${value}"/><g n="g"><po c="1;1"/></g></f></fc>`,
    )
    .join('')}</ec>`;

// A partner without an area gets its first feed straight from a scan. One with an area gets it through a table of keys.
test('a first feed from a scan, and the feed after it, are those that a table of keys gives', async () => {
  const law = async (first, second) => {
    const home = await makeHome('partners: { scanned: {}, listed: { bbox: [0, 0, 10, 10] } }');
    for (const [round, list] of [first, second].entries()) {
      await home.load(fileOf(list, round), { snapshot: true, force: true });
      const [scanned, listed] = [await home.hub.send('scanned'), await home.hub.send('listed')];
      expect(readFileSync(scanned.file, 'latin1')).toBe(readFileSync(listed.file, 'latin1'));
    }
    expect((await home.hub.verify()).problems).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(features, features, law), { numRuns: 5 });
});
