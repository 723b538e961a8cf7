import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gas, pipe } from '../../support/gas.js';
import { tempFolder } from '../../support/home.js';
import { searchIn } from '../../support/search.js';

test('the index of trigrams finds what reading every value finds, through edits and deletes', async () => {
  const text = (maxLength) => fc.string({ unit: fc.constantFrom(...`ab7"*ж😀 `), minLength: 1, maxLength });
  const edits = fc.sample(fc.array(fc.tuple(fc.nat(30), text(12)), { minLength: 20, maxLength: 30, size: 'max' }), 4);
  const queries = fc.sample(text(5), 60).filter((query) => query.trim());
  await searchIn(tempFolder(), '', async ({ load, find }) => {
    const names = new Map();
    let hits = 0;
    for (const round of edits) {
      const named = [...new Map(round)].map(([id, name]) => [100 + id, `-${name}-`]);
      const [gone] = [...names.keys()].filter((id) => !named.some(([other]) => other === id));
      const records = named.map(([id, name]) => pipe(id, { Name: name }));
      const deletes = gone === undefined ? [] : [pipe(gone, { c: 'd' })];
      expect(await load(gas(records, deletes))).toMatchObject({ outcome: 'applied' });
      for (const [id, name] of named) names.set(id, name);
      for (const query of queries) {
        const words = query.split(' ');
        const having = [...names].filter(([id, name]) => words.every((w) => `${id} ${name}`.includes(w)));
        expect((await find(query)).sort(), query).toEqual(having.map(([id]) => `pipe ${id}`).sort());
        if (words.some((word) => [...word].length >= 3)) hits += having.length;
      }
    }
    expect(hits).toBeGreaterThan(10);
  });
});
