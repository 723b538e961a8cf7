import { readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { convert } from '../../src/index.js';
import { GUARD_NAMES } from '../../src/sync/config/guard-levels.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { makeHome } from '../support/home.js';

const MOST_BYTES = 50_000;
const PARTNERS = 'partners: { master: { delivers: snapshot }, sub: { format: geojson, returns: whole } }';

function smallFiles(folder) {
  const all = readdirSync(corpus(folder), { recursive: true }).map((name) => corpus(folder, name));
  return all.filter((file) => /\.(xml|gml|gpx|sw[gd]|gpkg|dxf)$/i.test(file) && statSync(file).size <= MOST_BYTES);
}

describeCorpus('real files', () => {
  test('raise no guard as a snapshot, written anew, or lent and returned', async () => {
    const findings = [];
    let tried = 0;
    for (const file of ['gas', 'gpx', 'okstra', 'swing', 'geopackage', 'dxf'].flatMap(smallFiles)) {
      const home = await makeHome(`guards: hold\n${PARTNERS}`);
      if ((await home.hub.import(file, { from: 'master' })).outcome !== 'applied') continue;
      tried++;
      const { file: rewritten } = await convert(file, { output: home.file('', `again${/\.\w+$/.exec(file)}`) });
      const { writable } = await home.hub.checkout('sub');
      for (const [from, path] of [
        ['master', rewritten],
        ['sub', writable],
      ]) {
        const { problems } = await home.hub.import(path, { from, dryRun: true });
        findings.push(
          ...problems.filter(({ code }) => GUARD_NAMES.includes(code)).map(({ message }) => `${file}: ${message}`),
        );
      }
      await home.hub.close();
    }
    expect(findings).toEqual([]);
    expect(tried).toBeGreaterThan(5);
  });
});
