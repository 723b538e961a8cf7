import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gasFile, town } from '../examples/town/network.mjs';
import { contentOf, makeHome } from './support/home.js';

test('each partner of the example utility gets its own view, and returns it unchanged', async () => {
  const home = await makeHome(readFileSync('examples/utility/geodelta.yaml', 'utf8'));
  expect((await home.hub.import('examples/gas/network.xml', { from: 'master' })).inserted).toBe(11);
  const views = {};
  for (const partner of ['surveyor', 'contractor', 'planner']) {
    const { file } = await home.hub.send(partner);
    views[partner] = await contentOf(file);
    expect((await home.hub.import(file, { from: partner })).outcome).toBe('unchanged');
  }
  expect(Object.values(views).map((view) => Object.keys(view).length)).toEqual([7, 3, 11]);
  expect(views.contractor['PRZEWOD 106']).toEqual({ SREDNICA: '80', MATERIAL: 'stal', DATA: '1979.08.30' });
  expect(await home.feed('master')).toBeNull();
});

test("the example town has a few hundred features, which keep the example's rules", async () => {
  const home = await makeHome(readFileSync('examples/town/geodelta.yaml', 'utf8'));
  const receipt = await home.from('master', gasFile(town()));
  expect(receipt).toMatchObject({ outcome: 'applied', problems: [] });
  expect(receipt.inserted).toBeGreaterThan(250);
});
