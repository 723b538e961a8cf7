import { expect, test } from 'vitest';
import { openHub } from '../../src/index.js';
import { serve } from '../faults/nth-daemon.js';
import { gas, pipe, point, valve } from '../support/gas.js';
import { makeHome, save } from '../support/home.js';
import { membersOf } from '../support/layer-files.js';

async function unpackedLoan(format) {
  const home = await makeHome(`daemon: { settle: 0ms }\npartners: { a: { format: ${format} } }`);
  await home.load(gas(pipe(1, { A: 'old', g: point(1000, 1) }), valve(1, { A: 'old', g: point(1000, 2) })));
  const files = Object.entries(membersOf((await home.hub.checkout('a', {})).writable));
  await home.hub.close();
  const drop = (isWanted) => {
    for (const [name, bytes] of files.filter(([name]) => isWanted(name)))
      save(home.box('a', 'inbox'), Buffer.from(bytes.toString('latin1').replace('old', 'new'), 'latin1'), name);
  };
  async function expectOneReturn() {
    await serve(home.root, () => expect(home.list('a', 'inbox')).toEqual([]));
    expect(home.list('a', 'archive')).toHaveLength(files.length);
    await home.restart();
    expect(await home.state()).toEqual({ 'pipe 1': { A: 'new' }, 'valve 1': { A: 'new' } });
    expect(home.list('a', 'outbox').filter((name) => name.startsWith('receipt'))).toHaveLength(1);
  }
  return { home, drop, expectOneReturn };
}

test('the tables of one loan are one delivery', async () => {
  const { drop, expectOneReturn } = await unpackedLoan('csv');
  drop(() => true);
  await expectOneReturn();
});

test('a whole layer waits for another that is on its way', async () => {
  const { home, drop, expectOneReturn } = await unpackedLoan('shp');
  drop((name) => name !== 'valve.dbf');
  await serve(home.root, async () => {
    const { waiting } = await (await openHub(home.root)).status();
    expect(waiting.map(({ file }) => file)).toEqual(expect.arrayContaining(['pipe.shp', 'valve.shp']));
  });
  drop((name) => name === 'valve.dbf');
  await expectOneReturn();
});
