import { expect } from 'vitest';
import { Home } from '../../src/sync/base/home.js';
import { closeContext, reach } from '../../src/sync/hub/open.js';
import { operations } from '../../src/sync/hub/operations.js';
import { Search } from '../../src/sync/review/search.js';
import { gas, pipe, valve } from './gas.js';
import { save, tempFolder } from './home.js';

/** Opens a home, and gives `work` its search. */
export async function searchIn(root, config, work) {
  save(root, config, 'geodelta.yaml');
  const [context, search] = [await reach(new Home(root)), new Search()];
  const hub = operations(context, { cwd: root });
  const answer = (text, paging) => search.find(context, text, { offset: 0, limit: 50, ...paging });
  try {
    await work({
      hub,
      answer,
      load: (text) => hub.import(save(root, text)),
      update: () => search.update(context),
      find: async (text, paging) => (await answer(text, paging)).hits.map(({ kind, id }) => `${kind} ${id}`),
    });
  } finally {
    await search.close();
    await closeContext(context);
  }
}

/** What search must do on every store. */
export function checkSearch(config) {
  return searchIn(tempFolder(), config, async ({ hub, load, update, find, answer }) => {
    expect(await find('anything')).toEqual([]);
    const others = Array.from({ length: 300 }, (_, i) => valve(1000 + i, { State: 'open' }));
    await load(
      gas(
        pipe(1, { Name: 'Horní Žižkova 77', Note: `100% "sure" o'clock` }),
        pipe(2, { Name: ' ŁĄKOWA  Straße ', DN: 77 }),
        pipe(77, { Name: 'Z\u030ciz\u030ckova' }),
        others,
      ),
    );
    expect(await update()).toBe(303);
    expect(await find('  zizkova ')).toEqual(['pipe 77', 'pipe 1']);
    expect(await find('lakowa strasse')).toEqual(['pipe 2']);
    expect(await find('77', { kind: 'pipe' })).toEqual(['pipe 77', 'pipe 2', 'pipe 1']);
    expect((await find('PIPE 1'))[0]).toBe('pipe 1');
    expect(await find('77 horní')).toEqual(['pipe 1']);
    for (const text of ['%', '"sure"', "o'clock"]) expect(await find(text)).toEqual(['pipe 1']);
    for (const text of ['_', ' ', '\0', '\ud800']) expect(await find(text)).toEqual([]);
    expect(await answer('open', { offset: 290 })).toMatchObject({ total: 300, hits: { length: 10 } });
    expect(await answer('open', { offset: 400 })).toEqual({ total: 300, hits: [] });

    await load(gas(pipe(1, { Name: 'Nová' }), pipe(2, { c: 'd' })));
    expect([await update(), await update()]).toEqual([2, 0]);
    expect([await find('horni'), await find('nova')]).toEqual([[], ['pipe 1']]);
    expect((await answer('łąkowa')).hits).toMatchObject([{ id: '2', deleted: true, values: [{ field: 'Name' }] }]);
    await hub.revert(2);
    expect((await answer('horni')).hits).toMatchObject([{ id: '1', label: 'Horní Žižkova 77', deleted: false }]);
  });
}
