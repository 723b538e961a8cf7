import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { gas, pipe, point } from '../../support/gas.js';
import { makeHome } from '../../support/home.js';

const textOf = (file) => readFileSync(file, 'latin1');

/** How each format's own software changes a value, and how it saves a file without what it does not know. */
const FORMATS = {
  geojson: {
    agreement: '{ format: geojson }',
    edit: (text, name, value) => text.replace(new RegExp(`"${name}":"\\w*"`), `"${name}":"${value}"`),
    saveAs: (text) => text.replace(/,"geodelta":\{.*?\}/, ''),
    unstamped: (text) => text.replaceAll(/,"_stamp":".*?"/g, ''),
  },
  gas: {
    agreement: '{ stamp: Version }',
    edit: (text, name, value) => text.replace(new RegExp(`n="${name}" v="\\w*"`), `n="${name}" v="${value}"`),
    saveAs: (text) => text.replace(/<!--.*?-->/, '').replaceAll('ecw>', 'ec>'),
    unstamped: (text) => text.replaceAll(/<p n="Version" v=".*?"\/>/g, ''),
  },
};

describe.each(Object.entries(FORMATS))('stamps in %s', (_, { agreement, edit, saveAs, unstamped }) => {
  /** q has been sent A=a and then A=op, and has confirmed neither. */
  async function twoFiles() {
    const home = await makeHome(`crs: EPSG:4326\npartners: { q: ${agreement} }`);
    const files = [];
    for (const A of ['a', 'op']) {
      await home.load(gas(pipe(1, { A, B: 'b', g: point(14, 50) })));
      files.push(textOf((await home.hub.send('q')).file));
    }
    return [home, ...files];
  }

  test('show which file an edit was made in, so that it is no conflict and has no echo', async () => {
    const [home, , second] = await twoFiles();
    expect((await home.from('q', unstamped(edit(second, 'A', 'x')), { dryRun: true })).outcome).toBe('held');
    expect((await home.from('q', edit(second, 'A', 'x'))).outcome).toBe('applied');
    expect((await home.hub.send('q')).file).toBeNull();
    expect((await home.from('q', edit(second, 'A', 'a'))).outcome).toBe('applied');
  });

  test('show that a file is older than the last confirmed one', async () => {
    const [home, first] = await twoFiles();
    await home.hub.ack('q', 2);
    expect((await home.from('q', edit(first, 'B', 'x'))).leftAlone).toMatchObject([{ fields: ['A'] }]);
    expect(await home.state()).toEqual({ 'pipe 1': { A: 'op', B: 'x' } });
  });

  test('tell the loan after "save as", and the fed copy from a loan', async () => {
    const [home, , fed] = await twoFiles();
    const first = saveAs(textOf((await home.hub.checkout('q')).writable));
    expect((await home.from('q', edit(fed, 'B', 'fed'))).transaction).toBeUndefined();
    expect((await home.from('q', first)).transaction).toBe('T1');
    await home.load(gas(pipe(1, { c: 'u', A: 'later' })));
    await home.hub.checkout('q');
    expect(await home.from('q', `${first}\n`)).toMatchObject({ outcome: 'unchanged', keptOpen: true });
  });

  test('are never data, whoever delivers them, and say nothing on a copied row', async () => {
    const [home, first] = await twoFiles();
    await home.load(first.replace(/("_id":"|n="ID" v=")1"/, '$17"'));
    await home.from('q', first.replace(/("_id":"|n="ID" v=")1"/, '$18"'));
    expect(await home.state()).toEqual({
      'pipe 1': { A: 'op', B: 'b' },
      'pipe 7': { A: 'a', B: 'b' },
      'pipe 8': { A: 'a', B: 'b' },
    });
  });
});
