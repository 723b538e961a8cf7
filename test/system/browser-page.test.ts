import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LOOKS } from '../../src/web/map/looks.js';
import { MARKUP, openBrowser, pixelsOf } from '../support/browser.js';
import { run, startDaemon, until } from '../support/cli.js';
import { gas, pipe, point } from '../support/gas.js';
import { collection, spot } from '../support/geojson-points.js';
import { contentOf, entriesOf, save, tempFolder } from '../support/home.js';

const NETWORK = readFileSync('examples/gas/network.xml', 'latin1');
const CONFIG = readFileSync('examples/gas/geodelta.yaml', 'utf8');
const IN_XML = MARKUP.replace(/[<"]/g, (c) => `&#${c.charCodeAt(0)};`);

function edited(text, ...pairs) {
  for (const [old] of pairs) expect(text).toContain(old);
  return pairs.reduce((result, [old, fresh]) => result.replace(old, fresh), text);
}

async function serve(config = CONFIG) {
  const root = tempFolder();
  save(root, `http: { port: 0 }\ndaemon: { settle: 30ms, debounce: 10ms }\n${config}`, 'geodelta.yaml');
  const daemon = await startDaemon(root);
  const { url } = daemon.log().find(({ msg }) => msg === 'ready');
  const geodelta = async (...args) => (await run(['--home', root, '--json', ...args])).json;
  const [owner, browser] = await Promise.all([geodelta('token', 'create'), openBrowser(new URL(url).href)]);
  const { page, byKeyboard } = browser;
  const box = (partner, name) => join(root, 'exchange', partner, name);
  const arrival = async (partner, file) => {
    await until(() => expect(readdirSync(box(partner, 'outbox'))).toContain(file));
    return join(box(partner, 'outbox'), file);
  };
  let deliveries = 0;
  await page.goto(url);
  return {
    ...browser,
    daemon,
    owner,
    geodelta,
    box,
    arrival,
    link: (name) => page.getByRole('link', { name }).first(),
    button: (name) => page.getByRole('button', { name }),
    sees: (text) => page.getByText(text).first().waitFor(),
    async take(scope, side) {
      const choice = page.getByRole('group', { name: scope }).getByRole('button', { name: side, disabled: false });
      await byKeyboard(choice);
    },
    async signIn(token = owner.token) {
      await page.getByLabel("Owner's token").fill(token);
      await page.keyboard.press('Enter');
    },
    deliver(partner, name, text) {
      save(box(partner, 'inbox'), Buffer.from(text, 'latin1'), name);
      return arrival(partner, `receipt-${String(++deliveries).padStart(6, '0')}.txt`);
    },
  };
}

test('by keyboard alone, a conflicting return goes from the inbox through the page to the right feed file', async () => {
  const hub = await serve();
  const { page, link, button, sees, take, shot, byKeyboard, deliver, arrival } = hub;
  await deliver('master', 'monday.xml', NETWORK);
  await arrival('town', 'feed-000001.xml');
  const { writable } = await hub.geodelta(
    'checkout',
    'surveyor',
    '--kind',
    'pipe',
    '--bbox',
    '-743080,-1043590,-742800,-1043420',
    '--deadline',
    '14d',
  );
  await deliver(
    'master',
    'tuesday.xml',
    edited(
      NETWORK,
      ['-742962.00;-1043530.00', '-742974;-1043530'],
      ['v="90"', 'v="110"'],
      ['v="63"', 'v="50"'],
      ['21.06.2011', '22.06.2011'],
      ['17.10.2015', '18.10.2015'],
    ),
  );
  await arrival('town', 'feed-000002.xml');
  await deliver('surveyor', 'broken.xml', gas(pipe(101, { g: point('east', 1) })));
  await deliver(
    'surveyor',
    'corrected.xml',
    edited(
      readFileSync(writable, 'latin1'),
      ['-742959;-1043440', '-742944;-1043442'],
      ['v="90"', `v="${IN_XML}"`],
      ['v="63"', 'v="75"'],
      ['21.06.2011', '23.06.2011'],
      ['17.10.2015', '19.10.2015'],
    ),
  );

  await shot('sign-in');
  await hub.signIn();
  await sees('awaits your decision');
  expect(await page.getByRole('row', { name: 'town' }).innerText()).toContain('2 files not confirmed');
  await shot('partners');
  await byKeyboard(link('Deliveries'));
  expect(await page.getByRole('row', { name: 'broken.xml' }).innerText()).toMatch(/refused\s+line 3: pipe 101: .*east/);
  await shot('deliveries');
  await byKeyboard(link('broken.xml'));
  await sees('Why it was refused');
  await shot('receipt-refused');
  await byKeyboard(link('Deliveries'));
  await byKeyboard(link('corrected.xml'));
  await sees('window.ran');
  await shot('receipt-held');
  await byKeyboard(link('Transactions'));
  await until(async () =>
    expect(await pixelsOf(page.getByRole('application'), LOOKS.held.colour)).toBeGreaterThan(500),
  );
  await sees('due in 14 days');
  await shot('transactions');
  await byKeyboard(link('T1'));

  await sees('5 conflicts left');
  await byKeyboard(button('Commit'));
  await byKeyboard(button('pipe 103 DN'));
  expect(await page.getByRole('cell').allInnerTexts()).toEqual(['90', '110', MARKUP]);
  await take('This field', 'partner');
  await sees('4 conflicts left');
  await shot('conflict-property');
  await byKeyboard(button('pipe 103 route'));
  await take('This field', 'merged');
  await sees('3 conflicts left');
  await shot('conflict');
  await byKeyboard(button('pipe 104 DN'));
  await take('All of pipe 104', 'partner');
  await sees('1 conflict left');
  await take('All undecided', 'hub');
  await sees('All decided');
  expect((await hub.geodelta('status')).revision).toBe(2);
  await byKeyboard(page.getByRole('button', { name: 'Commit', disabled: false }));
  await sees(': 2 updated');
  await shot('committed');

  const feed = await arrival('town', 'feed-000003.xml');
  const sent = await contentOf(feed);
  expect(Object.keys(sent)).toEqual(['pipe 103', 'pipe 104']);
  expect(sent).toMatchObject({
    'pipe 103': { mark: 'update', DN: MARKUP },
    'pipe 104': { DN: '75', Laid: '23.06.2011' },
  });
  const [[, [route]]] = (await entriesOf(feed))[0].feature.geometries;
  expect(route.vertices.map(({ x }) => x)).toEqual([-742960, -742974, -742961, -742944]);

  await byKeyboard(link('Revisions'));
  await sees('tuesday.xml');
  await shot('revisions');
  await byKeyboard(link('Revision 3'));
  await sees(MARKUP);
  expect(await page.locator('[scope=row]').allInnerTexts()).toEqual(['DN', 'route', 'DN', 'Laid']);
  await shot('revision');
  await byKeyboard(link('History'));
  await sees('3 versions');
  await sees(MARKUP);
  await byKeyboard(page.getByText('2 decided conflicts'));
  await sees('✓ merged');
  await shot('feature');
  await hub.expectClean();
});

test('a check-out is drawn with the mouse or given by keyboard, then extended, refreshed and cancelled', async () => {
  const hub = await serve();
  const { page, link, button, sees, shot, byKeyboard } = hub;
  const lent = async (id) => Object.keys(await contentOf(await hub.arrival('surveyor', `checkout-${id}-writable.xml`)));
  await hub.deliver('master', 'monday.xml', NETWORK);
  await hub.signIn();
  await link('New check-out').click();
  const [map, corners] = [page.getByRole('application'), page.getByRole('textbox', { name: 'Corners' })];
  const cornersAre = (count) =>
    until(async () => expect((await corners.inputValue()).match(/.+/g)).toHaveLength(count));
  await page.getByLabel('Lend to').selectOption('surveyor');
  await page.getByRole('checkbox', { name: 'pipe' }).check();

  // Around the northern end of pipe 106, in the top right of the network.
  const { width, height } = await map.boundingBox();
  for (const [i, [x, y]] of [
    [0.75, 0.1],
    [0.97, 0.14],
    [0.96, 0.36],
    [0.78, 0.33],
  ].entries()) {
    await map.click({ position: { x: x * width, y: y * height } });
    await cornersAre(i + 1);
  }
  await page.getByLabel('Deadline').fill('3d');
  await shot('checkout');
  await button('Check out').click();
  await sees('lends 1 feature');
  expect(await lent('T1')).toEqual(['pipe 106']);

  await byKeyboard(map);
  await cornersAre(1);
  await page.keyboard.press('Backspace');
  await page.keyboard.press('Enter');
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowRight', 'ArrowRight', 'ArrowRight']) {
    await page.keyboard.press(key);
    await page.waitForTimeout(400);
  }
  await page.keyboard.press('Enter');
  await cornersAre(2);
  await shot('checkout-keyboard');
  await byKeyboard(button('Check out'));
  await sees('lends 2 features');
  expect(await lent('T2')).toEqual(['pipe 102', 'pipe 105']);

  await corners.fill('-743050 north');
  await button('Check out').click();
  await sees('as two numbers');
  await corners.fill('-742700 -1043400\n-742600 -1043300');
  await button('Check out').click();
  await sees('pipe 106: it is lent in T1');
  await shot('checkout-warned');

  await link('Transactions').click();
  await page.getByRole('row', { name: 'T3' }).waitFor();
  await shot('transactions-several');
  await link('T1').click();
  await page.getByLabel('New deadline').fill('2099-01-01T12:00');
  await button('Extend').click();
  await sees('1 Jan 2099');
  await button('Refresh its files').click();
  await sees('New files are in');
  await shot('transaction-open');
  page.once('dialog', (dialog) => dialog.accept());
  await button('Cancel T1').click();
  await hub.arrival('surveyor', 'cancelled-T1.txt');
  await sees('It was cancelled');
  await hub.expectClean();
});

test('a decision that the hub has overtaken is asked for again', async () => {
  const hub = await serve('partners: { a: {} }');
  const { link, button, sees, take, geodelta } = hub;
  const set = (DN) => geodelta('import', save(tempFolder(), gas(pipe(1, { DN }))));
  await set('1');
  const { writable } = await geodelta('checkout', 'a');
  await set('2');
  await geodelta(
    'checkin',
    save(tempFolder(), edited(readFileSync(writable, 'latin1'), ['"DN" v="1"', '"DN" v="3"'])),
    '--from',
    'a',
  );
  await hub.signIn();
  await link('Review T1').click();
  await take('This field', 'partner');
  await sees('All decided');
  await set('4');
  await button('Commit').click();
  await sees('the hub has changed since');
  expect(await hub.page.getByRole('cell').allInnerTexts()).toEqual(['1', '4', '3']);
});

test('the page says when a token is wrong or revoked, a list is empty, or the hub is slow or gone', async () => {
  const hub = await serve('partners: { a: {} }');
  const { page, link, sees, shot, geodelta } = hub;
  await hub.signIn('wrong');
  await sees('unknown or revoked');
  await shot('sign-in-wrong');
  await hub.signIn((await geodelta('token', 'create', '--partner', 'a')).token);
  await sees('reaches only the files of a');
  await hub.signIn();
  for (const [name, text] of [
    ['Deliveries', 'No deliveries yet'],
    ['Revisions', 'No revisions yet'],
    ['New check-out', 'Nothing to lend yet'],
    ['Transactions', 'Nothing is lent or held'],
  ]) {
    await link(name).click();
    await sees(text);
  }
  await shot('empty');
  await page.reload();
  await sees('Nothing is lent or held');
  expect(await page.evaluate(() => [sessionStorage.length, localStorage.length, document.cookie])).toEqual([1, 0, '']);

  await link('Revisions').click();
  await page.getByLabel('Kind').fill('pipe');
  await page.getByLabel('ID', { exact: true }).fill('9');
  await page.keyboard.press('Enter');
  await sees('there has never been such a feature');

  await geodelta('token', 'revoke', hub.owner.id);
  await sees('no longer valid');
  await hub.signIn((await geodelta('token', 'create')).token);
  await sees('there has never been such a feature');
  hub.daemon.child.kill('SIGSTOP');
  await link('Deliveries').click();
  await sees('Loading');
  await hub.daemon.stop('SIGKILL');
  await sees('The hub does not answer');
  await shot('error');
  await hub.expectClean();
});

test('a file that is held as a whole shows its reason, and can be committed', async () => {
  const hub = await serve('partners: { p: { format: geojson } }');
  const trees = [spot(0, { id: 1, species: 'oak' })];
  await hub.deliver('p', 'monday.geojson', collection(trees));
  await hub.deliver('p', 'tuesday.geojson', collection(trees, 'trees'));
  await hub.signIn();
  await hub.link('T1').click();
  await hub.sees('looks like a copy of feature 1');
  await hub.button('Commit').click();
  await hub.sees('1 inserted');
  await hub.expectClean();
});
