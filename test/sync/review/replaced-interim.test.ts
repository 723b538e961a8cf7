import { expect, test } from 'vitest';
import { lent, set } from '../delivery/guards/support.js';

test.each([
  ['takes the edit back', () => {}, ['the held file half.geojson changes DN, but this file does not, and replaces it']],
  ['repeats it', (all) => set(all.slice(0, 1), { DN: '110' }), []],
  ['corrects it', (all) => set(all.slice(0, 1), { DN: '125' }), []],
])('a return that replaces a held interim one, and %s', async (_, edit, messages) => {
  const home = await lent({ home: 'approval: required' });
  const half = home.edited((all) => set(all.slice(0, 1), { DN: '110' }));
  await home.hub.checkin(home.file(half, 'half.geojson'), { from: 'sub', keepOpen: true });
  const { problems } = await home.giveBack((all) => {
    edit(all);
    set(all.slice(1, 2), { DN: '160' });
  });
  expect(problems.map(({ message }) => message)).toEqual(messages);
});
