import { join } from 'node:path';
import { expect } from 'vitest';
import { gas, pipe } from '../support/gas.js';
import { contentOf, counts, save } from '../support/home.js';

// Made once, by the release that brought format version 1. It is never made again: every release must open it.
export const FIXTURE = 'test/fixtures/home-format-1';

/** For a hub with the content of the fixture, in any store. */
export async function expectWholeAndCarryOn(hub, root) {
  expect(await hub.verify()).toMatchObject({ sound: true, revision: 4, features: 13, versions: 14 });
  const view = async (options) => contentOf((await hub.export({ output: join(root, 'out'), ...options })).file);
  expect(await view({ partner: 'surveyor', kinds: ['valve'] })).toMatchObject({
    'valve 300': { State: 'other' },
    'valve 300-2': { State: 'new' },
  });
  expect(Object.keys(await view({ bbox: [-742_880, -1_043_565, -742_875, -1_043_560] }))).toEqual(['pipe 102']);
  expect((await hub.import('examples/gas/network.xml', { from: 'master' })).outcome).toBe('duplicate');
  expect(await hub.send('crew')).toMatchObject({ number: 2, inserted: 1, updated: 1 });
  expect(counts(await hub.resolve('T2', { take: 'partner' }))).toEqual([0, 1, 0]);
  expect(await hub.checkin(save(root, gas(pipe(103, { c: 'u', DN: '1' }))), { from: 'surveyor' })).toMatchObject({
    updated: 1,
    transaction: 'T1',
  });
  expect((await hub.show('pipe', '104')).versions.map(({ sender }) => sender)).toEqual(['master', null, 'crew']);
}
