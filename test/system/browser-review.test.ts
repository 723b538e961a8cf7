import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LOOKS } from '../../src/web/map/looks.js';
import { MARKUP, PHONE, pixelsOf } from '../support/browser.js';
import { until } from '../support/cli.js';
import { gas, pipe } from '../support/gas.js';
import { edited, serve, town, townPipe, townValve } from '../support/owner-page.js';

const CONFIG = 'crs: EPSG:5514\npartners: { surveyor: { format: gas, approval: required } }';
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const outbox = ({ box }) =>
  readdirSync(box('surveyor', 'outbox'))
    .map((name) => readFileSync(join(box('surveyor', 'outbox'), name), 'utf8'))
    .join('\n');

test('on a phone, a return is rejected with a reason, and the next is approved without one feature', async () => {
  const rules = 'rules: { valve: { lies-on: [pipe], breach: hold } }';
  const app = await serve(`${CONFIG}\n${rules}`, { viewport: PHONE, hasTouch: true });
  const { page, link, button, inDialog, sees, view } = app;
  await app.load(town(30));
  await app.lend('surveyor', { bbox: [-743_010, -1_043_510, -742_850, -1_043_480], note: 'Mind the crossing' });
  const work = [townPipe(1, { c: 'u', DN: 6300 }), townPipe(2, { c: 'u', Material: MARKUP }), townValve(1, { c: 'd' })];
  await app.giveBack('surveyor', gas(work, townValve(2, { c: 'u', g: '<po c="-742920;-1043490" o="0"/>' })));

  await app.open();
  await link('Review T1').tap();
  await sees('6300');
  await sees(MARKUP);
  expect(await page.locator('.subject .pick').allInnerTexts()).toEqual(
    [/pipe 101 Žižkova\s+updated/, /pipe 102/, /valve 1\s+deleted/, /valve 2/].map((one) => expect.stringMatching(one)),
  );
  await button('Show on the map').tap();
  await until(async () =>
    expect(await pixelsOf(page.getByRole('application'), LOOKS.fault.colour)).toBeGreaterThan(20),
  );
  await view('held-changes');
  await button('Reject…').tap();
  await page.getByLabel('Reason').fill('Valve 2 is off its pipe');
  await view('reject');
  await inDialog('Reject').tap();
  await sees('Rejected by Olga: Valve 2 is off its pipe');
  await sees('Mind the crossing');
  await view('loan');
  expect(outbox(app)).toContain('Valve 2 is off its pipe');

  await app.giveBack('surveyor', gas(work), 'second.xml');
  await link('Inbox').tap();
  await page.getByRole('region', { name: 'Awaiting approval' }).getByRole('link').tap();
  // This button comes up where the link was. A tap so soon would be the second of a double tap, which the page ignores.
  await button('Leave out pipe 101').click();
  await sees('1 feature left out');
  await page.reload();
  await button('Approve…').tap();
  await page.getByRole('dialog').getByLabel('pipe 101').fill('DN 6300 is a typo');
  await view('approve');
  await inDialog('Approve').tap();
  await sees(': 1 updated, 1 deleted');
  expect([await app.valuesOf('pipe', '101'), await app.valuesOf('pipe', '102')]).toMatchObject([
    { DN: '90' },
    { Material: MARKUP },
  ]);
  expect(outbox(app)).toContain('DN 6300 is a typo');

  await link('Work report').tap();
  await sees('Total of 1 revision');
  await view('work');
  const [saved] = await Promise.all([page.waitForEvent('download'), button('CSV').tap()]);
  expect(readFileSync(await saved.path(), 'utf8')).toContain('valve');
  await page.goBack();
  await button('Reopen loan…').tap();
  await inDialog('Reopen T1').tap();
  await sees('The loan is open again');
  expect((await app.hub.transaction('T1')).state).toBe('open');
  await app.expectClean();
});

test('300 conflicts take under 20 clicks, with an exception, an undo and the approval', async () => {
  const app = await serve(CONFIG);
  const { page, link, button, inDialog, sees, view } = app;
  const edit = (i, side) =>
    i < 150
      ? townPipe(i, { c: 'u', DN: [110, 95][side] })
      : i < 250
        ? townPipe(i, { c: 'u', Material: ['steel', 'PE 100'][side] })
        : townPipe(i, { c: 'u' }, side ? [0, -6] : [6, 0]);
  await app.load(town(300));
  await app.lend('surveyor');
  await app.load(gas(times(300, (i) => edit(i, 0))), { force: true });
  expect(
    (
      await app.giveBack(
        'surveyor',
        gas(
          times(300, (i) => edit(i, 1)),
          townValve(1, { c: 'd' }),
        ),
      )
    ).conflicts,
  ).toBe(300);
  const listed = (name) =>
    page.getByRole('group', { name: 'The listed conflicts' }).getByRole('button', { name, disabled: false });

  await app.open();
  await link('Review T1').click();
  await sees('300 conflicts left');
  await button('pipe · shape').click();
  await sees('both edits combined');
  await until(async () =>
    expect(await pixelsOf(page.getByRole('application').nth(1), LOOKS.context.colour)).toBeGreaterThan(0),
  );
  await view('conflicts-geometry');
  await listed('Take 50 merged').click();
  await sees('250 conflicts left');
  await button('pipe · DN').click();
  await button('pipe 101').click();
  await page
    .getByRole('group', { name: 'This conflict' })
    .getByRole('button', { name: 'Take hub', disabled: false })
    .dblclick();
  await sees('249 conflicts left');
  await page.getByRole('heading', { name: 'pipe 102' }).waitFor();
  await view('conflicts');
  await listed('Take hub').click();
  await sees('100 conflicts left');
  await button('Undo').click();
  await sees('249 conflicts left');
  await listed('Take partner').click();
  await sees('100 conflicts left');
  await button('Their map').click();
  const overview = page.getByRole('application', { name: 'Map of all conflicts' });
  for (const role of ['undecided', 'decided'])
    await until(async () => expect(await pixelsOf(overview, LOOKS[role].colour)).toBeGreaterThan(500));
  await app.shot('conflicts-map');
  await page.getByRole('button', { name: '300 conflicts' }).click();
  await button('All 300 conflicts').click();
  await sees('100 undecided of the 300');
  await listed('Take hub').click();
  await button('See the 1 other change').click();
  await sees('valve 1');
  await button('Approve…').click();
  await sees('149 for the partner, 101 for the hub, 50 merged');
  await inDialog('Approve').click();
  await sees('199 updated, 1 deleted');

  const clicks = await app.clicks();
  console.log({ clicks });
  expect(clicks).toBeGreaterThan(10);
  expect(clicks).toBeLessThan(20);
  const values = await Promise.all(['100', '101', '300'].map((id) => app.valuesOf('pipe', id)));
  expect(values).toMatchObject([{ DN: '95' }, { DN: '110' }, { Material: 'steel' }]);
  const [[, [route]]] = (await app.hub.show('pipe', '350')).feature.geometries;
  expect(route.vertices.map(({ y }) => y - route.vertices[0].y)).toEqual([0, 9, 4, -3, 0]);
  await app.expectClean();
});

test('by keyboard alone: take a side, move on, undo, and leave a feature out with its other edits', async () => {
  const app = await serve(CONFIG);
  const { page, link, button, inDialog, sees, byKeyboard } = app;
  await app.load(town(3));
  await app.lend('surveyor');
  await app.load(gas(times(3, (i) => townPipe(i, { DN: 110 }))));
  await app.giveBack('surveyor', gas(times(3, (i) => townPipe(i, { c: 'u', DN: 95, Material: 'steel' }))));
  const press = async (key, then) => {
    await button('Leave the feature out').waitFor();
    await page.keyboard.press(key);
    await page.getByRole('heading', { name: then }).waitFor();
  };
  await app.open();
  await byKeyboard(link('Review T1'));
  await sees('The file also changes this in pipe 100');
  await press('j', 'pipe 101');
  await press('k', 'pipe 100');
  await press('h', 'pipe 101');
  await press('u', 'pipe 100');
  await press('p', 'pipe 101');
  await press('l', 'pipe 102');
  await press('h', 'pipe 102');
  await byKeyboard(button('See the 3 other changes'));
  await byKeyboard(button('Approve…'));
  await byKeyboard(inDialog('Approve'));
  await sees(': 2 updated');
  expect(await Promise.all(['100', '101', '102'].map((id) => app.valuesOf('pipe', id)))).toMatchObject([
    { DN: '95', Material: 'steel' },
    { DN: '110', Material: 'PE' },
    { DN: '110', Material: 'steel' },
  ]);
});

test('the page never acts on what it has not shown', async () => {
  const app = await serve('partners: { surveyor: {} }', { timezoneId: 'Europe/Prague' });
  const { page, hub, button, inDialog, sees, shot } = app;
  const withDN = (text, DN) => edited(text, ['"DN" v="90"', `"DN" v="${DN}"`]);
  const cells = () =>
    until(async () => expect(await page.getByRole('cell').count()).toBe(3)).then(() =>
      page.getByRole('cell').allInnerTexts(),
    );
  const takePartner = () =>
    page.getByRole('group', { name: 'This conflict' }).getByRole('button', { name: 'Take partner' }).click();
  await app.load(gas(pipe(1, { DN: 90 })));
  // As a hub in UTC stores the date 2099-03-31.
  const lent = await app.lend('surveyor', { deadline: '2099-03-31T23:59:59.999Z' });
  await app.open('#/transactions/T1');
  await sees('Due 31 Mar 2099');

  await button('Extend loan…').dblclick();
  await page.getByLabel('Deadline').fill('10d');
  await inDialog('Extend T1').dblclick();
  await sees('Due 10 Apr 2099');
  await button('Refresh loan…').dblclick();
  await inDialog('Refresh T1').dblclick();
  await sees('New files are in');
  expect((await hub.transaction('T1')).reviews).toHaveLength(1);
  expect(readdirSync(app.box('surveyor', 'outbox')).filter((name) => /T1\.\d-writable/.test(name))).toHaveLength(1);

  // A return arrives while the dialog is open.
  await button('Cancel loan…').click();
  await app.load(gas(pipe(1, { DN: 110 })));
  await app.giveBack('surveyor', withDN(lent, 95));
  await inDialog('Cancel T1').click();
  await sees('Nothing was done');
  await inDialog('Go back').click();
  await shot('stale');
  await button('Show it as it is now').click();
  expect(await cells()).toEqual(['90', '110', '95']);

  await app.giveBack('surveyor', withDN(lent, 9), 'replacement.xml');
  await takePartner();
  await sees('Nothing was done');
  expect(await hub.transaction('T1')).toMatchObject({ state: 'held', conflicts: 1 });
  await button('Show it as it is now').click();
  await sees('replacement.xml');
  expect(await cells()).toEqual(['90', '110', '9']);

  // The page notices by itself, but keeps what it shows until it is asked.
  await app.load(gas(pipe(1, { DN: 125 })));
  await sees('The hub has changed features of this file');
  expect(await cells()).toEqual(['90', '110', '9']);
  await page.reload();
  expect(await cells()).toEqual(['90', '125', '9']);

  await takePartner();
  await button('Approve…').click();
  await app.page.request.post(`${app.url}api/v1/transactions/T1/decide`, {
    headers: { authorization: `Bearer ${app.owner.token}` },
    data: { take: 'hub', kind: 'pipe' },
  });
  await inDialog('Approve').click();
  await sees('someone else has changed decisions');
  await sees('1 for the hub');
  expect((await hub.transaction('T1')).state).toBe('held');
  await app.expectClean();
});
