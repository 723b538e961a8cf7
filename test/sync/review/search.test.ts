import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gas, pipe } from '../../support/gas.js';
import { tempFolder } from '../../support/home.js';
import { checkSearch, searchIn } from '../../support/search.js';

test('on LevelDB, search finds any value, and reads only what has changed', () => checkSearch(''));

test('an index that is damaged, or was made from another store, is made anew', async () => {
  const [first, second] = [tempFolder(), tempFolder()];
  const index = (root) => join(root, '.geodelta', 'search.db');
  await searchIn(first, '', async ({ load, find }) => {
    await load(gas(pipe(1, { Name: 'oak' })));
    expect(await find('oak')).toEqual(['pipe 1']);
  });
  await searchIn(second, '', ({ load }) => load(gas(pipe(2, { Name: 'elm' }))));
  cpSync(join(first, '.geodelta'), join(second, '.geodelta'), { recursive: true });
  await searchIn(second, '', async ({ find }) =>
    expect([await find('oak'), await find('elm')]).toEqual([[], ['pipe 2']]),
  );

  for (const ending of ['', '-wal', '-shm']) rmSync(index(second) + ending, { force: true });
  writeFileSync(index(second), 'not a database'.repeat(100));
  await searchIn(second, '', async ({ find }) => expect(await find('elm')).toEqual(['pipe 2']));
});
