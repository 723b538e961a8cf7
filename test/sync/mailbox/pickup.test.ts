import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { gas, pipe } from '../../support/gas.js';
import { makeHome, save } from '../../support/home.js';

test.each(['', 'interim'])(
  'taking a feed file confirms nothing while an older delivery waits in inbox/%s',
  async (subfolder) => {
    const home = await makeHome('partners: { a: {} }');
    await home.load(gas(pipe(1)));
    const { file } = await home.hub.send('a');
    const folder = join(home.box('a', 'inbox'), subfolder);
    mkdirSync(folder, { recursive: true });
    const waiting = save(folder, gas(pipe(1)), 'work.xml');
    // File times are coarse.
    await sleep(30);
    rmSync(file);
    const confirmed = async () => (await home.hub.status()).partners[0].confirmed;
    expect(await confirmed()).toBe(0);
    rmSync(waiting);
    expect(await confirmed()).toBe(1);
  },
);
