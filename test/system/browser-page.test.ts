import { mkdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LOOKS } from '../../src/web/map/looks.js';
import { MARKUP, pixelsOf } from '../support/browser.js';
import { until } from '../support/cli.js';
import { gas, pipe, point, valve } from '../support/gas.js';
import { save } from '../support/home.js';
import { serve, town, townPipe } from '../support/owner-page.js';
import { mark, parcel, swing } from '../support/swing.js';

const CONFIG = 'crs: EPSG:5514\npartners: { surveyor: { approval: required }, master: {} }';
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

test('an empty home leads to its first data, notices its configuration, and makes a token that opens the portal', async () => {
  const app = await serve('');
  const { page, link, button, inDialog, sees, view } = app;
  await page.goto(app.url);
  await app.signIn('wrong');
  await sees('unknown');
  await view('sign-in');
  await app.signIn();
  await sees('Name your partners');
  await view('first-steps');
  app.configure('partners: { a: { colour: red } }');
  await sees('colour is not a known key');
  app.configure(CONFIG);
  await page.getByText('done').waitFor();

  await link('Upload a file').click();
  const choose = (text, name) => page.getByLabel('File', { exact: true }).setInputFiles(save(app.root, text, name));
  await choose(gas(pipe(1, { g: point('east', 1) })), 'broken.xml');
  await sees('would be refused');
  await choose(town(30), 'town.xml');
  await sees('The file has 32 inserted');
  await view('upload');
  expect((await app.hub.status()).revision).toBe(0);
  await button('Import').dblclick();
  await sees('Revision 1');
  await page.getByRole('heading', { name: 'Delivery 1' }).waitFor();

  await link('Partners').click();
  await button('New token…').click();
  await page.getByLabel('For').first().selectOption('surveyor');
  await page.getByLabel('Expires').fill('90d');
  await inDialog('Make token').click();
  const token = await page.getByRole('textbox', { name: 'Token' }).inputValue();
  await view('token');
  await inDialog('Close').click();
  await view('partners');
  await button('Sign out').click();
  await app.signIn(token);
  await page.waitForURL(/\/portal/);
  await app.expectClean();
});

test('the inbox has all that needs a person, and deliveries are filtered in a way that Back and a new tab keep', async () => {
  const app = await serve(`${CONFIG.replace('master: {}', 'master: { hide: [Colour] }')}`);
  const { page, context, link, button, sees, view } = app;
  const long = `${'Zamereni_'.repeat(13)}2027.xml`;
  await app.load(town(20), { from: 'master' }, 'monday.xml');
  await app.lend('surveyor', { ids: ['100'] });
  await app.lend('surveyor', { ids: ['105'], deadline: '1s' });
  await app.lend('surveyor', { ids: ['110'] });
  await app.load(gas(townPipe(10, { DN: 50 })), { from: 'master' }, 'tuesday.xml');
  const back = (transaction, text, name) =>
    app.hub.checkin(save(app.root, text, name), { from: 'surveyor', transaction });
  await back('T1', gas(townPipe(0, { DN: 110 })), 'Žižkova.xml');
  await back('T3', gas(townPipe(10, { DN: 63 })), 'Nádražní.xml');
  await app.load(gas(times(350, (i) => pipe(i, { g: point('east', 1) }))), { from: 'master' }, long);
  mkdirSync(join(app.box('master', 'inbox'), 'old files'));
  save(app.box('master', 'inbox'), '', 'Thumbs.db');

  await app.open();
  for (const [region, text] of [
    ['Awaiting approval', 'Žižkova.xml'],
    ['Held', '1 conflict to decide'],
    ['Overdue', 'lent to surveyor'],
    ['Refused', '(and 349 more)'],
    ["Stuck in a partner's inbox", 'old files'],
    ['Faults in the configuration', 'Colour'],
  ])
    await page.getByRole('region', { name: region }).getByText(text).waitFor();
  expect(await page.title()).toBe('(6) Inbox · geodelta');
  await view('inbox');
  await button('Dismiss').click();
  await page.getByRole('region', { name: 'Refused' }).waitFor({ state: 'detached' });
  await link('Loans').click();
  await sees('T3: surveyor');
  await view('loans');

  await link('Deliveries').click();
  const result = await page.getByText('(and 349 more)').boundingBox();
  expect(long).toHaveLength(125);
  expect(result.x + result.width).toBeLessThan(page.viewportSize().width);
  await view('deliveries');
  const rowsAre = (count) => until(async () => expect(await page.locator('tbody tr').count()).toBe(count));
  await page.getByLabel('File name').fill(' ZIZK');
  await rowsAre(1);
  await page.getByLabel('File name').fill('');
  await page.getByLabel('To day').fill('2001-01-01');
  await sees('No delivery matches');
  await page.getByLabel('To day').fill('');
  await page.getByLabel('Outcome').selectOption('refused');
  await sees(long);
  await rowsAre(1);
  await link(long).click();
  await sees('the first 100 of 350');
  await view('receipt');
  await page.goBack();
  await rowsAre(1);
  expect(await page.getByLabel('Outcome').inputValue()).toBe('refused');

  const tab = await context.newPage();
  await tab.goto(page.url());
  await tab.getByText(long).waitFor();
  expect(await tab.evaluate(() => [localStorage.length, document.cookie])).toEqual([0, '']);
  await tab.getByRole('button', { name: 'Sign out' }).click();
  await app.signIn();
  await sees(long);
  await app.hub.revokeToken(app.owner.id);
  await link('Inbox').click();
  await sees('no longer valid');
  await app.signIn((await app.hub.createToken()).token);
  await sees('Awaiting approval');
  await app.stop();
  await link('Revisions').click();
  await sees('The hub does not answer');
  await app.expectClean();
});

test('search leads to a feature, a large revision can be read to its end, and reverted', async () => {
  const app = await serve(CONFIG);
  const { page, link, button, inDialog, sees, view } = app;
  await app.load(town(40));
  const many = times(25_000, (i) => valve(1000 + i));
  await app.load(gas(many, townPipe(31, { Material: 'PE ', Note: MARKUP }, [5, 0]), townPipe(32, { c: 'd' })), {
    force: true,
  });
  await app.open();
  await sees('Nothing needs you');
  await page.keyboard.press('/');
  await page.keyboard.type('  LAKOWA ');
  await page.keyboard.press('Enter');
  await sees('10 features');
  await view('search');
  await link('pipe 131 Łąkowa').click();
  expect(await page.getByRole('region', { name: 'Present values' }).innerText()).toMatch(/DN\s+90/);
  expect(await page.locator('.after mark').first().innerText()).toBe('␣');
  await view('feature');

  await link('Revision 2').click();
  for (const text of ['25,000 inserted', '1 updated', '1 deleted']) await page.getByLabel(text).waitFor();
  await button('Last').click();
  await sees('25,001–25,002 of 25,002');
  await until(async () => expect(await page.locator('.subject').count()).toBe(2));
  await page.getByLabel('25,000 inserted').uncheck();
  await button('pipe 131').click();
  await view('revision');
  await page.locator('.selected').getByRole('link', { name: 'History' }).click();
  await sees('Present values');
  await page.goBack();
  expect(await page.locator('.selected').innerText()).toContain('pipe 131');
  expect(await page.getByLabel('25,000 inserted').isChecked()).toBe(false);

  await app.load(gas(townPipe(0, { DN: 1 })));
  await link('Revisions').click();
  await link('Revision 3').waitFor();
  await view('revisions');
  await link('Revision 3').click();
  await button('Revert…').click();
  await page.getByLabel('Reason').fill('A slip');
  await inDialog('Revert').click();
  await sees('Decided by Olga: A slip');
  expect((await app.valuesOf('pipe', '100')).DN).toBe('90');
  await app.expectClean();
});

test("a parcel's history shows the corner that moved, and draws each version's own boundary", async () => {
  const app = await serve('');
  const corners = (east) => [mark(1, [0, 0]), mark(2, [east, 0]), mark(3, [40, 40]), mark(4, [0, 40])];
  await app.load(swing(corners(40), parcel(9, [1, 2, 3, 4])));
  await app.load(swing(mark(2, [70, 0])));
  await app.open('#/feature?kind=DZ&id=9');
  await app.sees('Moved with a point');
  expect(await app.page.locator('.selected mark').allInnerTexts()).toEqual(['40', '70']);
  const map = app.page.getByRole('application');
  const moved = await until(async () => {
    const pixels = await pixelsOf(map, LOOKS.update.colour);
    expect(pixels).toBeGreaterThan(100);
    return pixels;
  });
  await app.button('Zoom to the difference').waitFor();
  await app.shot('parcel');
  await app.button('Inserted by').click();
  await until(async () => expect(await pixelsOf(map, LOOKS.update.colour)).toBeLessThan(moved / 10));
  await app.expectClean();
});

test('an area is drawn with quick clicks, previewed, and lent only as it was shown', async () => {
  const app = await serve(CONFIG);
  const { page, hub, button, sees, view, byKeyboard } = app;
  await app.load(town(60));
  await app.open('#/checkout');
  const [map, corners] = [page.getByRole('application'), page.getByRole('textbox', { name: 'Corners' })];
  const lines = async () => (await corners.inputValue()).match(/.+/g) ?? [];
  const linesAre = (count) => until(async () => expect(await lines()).toHaveLength(count));
  await page.getByLabel('Lend to').selectOption('surveyor');
  await corners.fill('-743005,5 -1043505,25');
  const { x, y, width, height } = await map.boundingBox();
  const at = (across, down) => [x + across * width, y + down * height];
  await page.mouse.click(...at(0.45, 0.68));
  await page.mouse.click(...at(0.47, 0.5));
  await page.mouse.dblclick(...at(0.1, 0.48));
  await linesAre(4);
  expect((await lines())[0]).toBe('-743005,5 -1043505,25');
  await byKeyboard(map);
  await linesAre(5);
  await page.keyboard.press('Backspace');
  await linesAre(4);
  await button('Preview').dblclick();
  await sees('It would lend and lock');
  expect((await hub.transactions()).transactions).toEqual([]);
  await until(async () => expect(await pixelsOf(map, LOOKS.lent.colour)).toBeGreaterThan(500));
  await view('checkout');

  await corners.fill('-743050 north');
  await button('Preview').click();
  await sees('is no corner');
  await corners.fill('-743010 -1043510\n-742930 -1043490');
  await button('Preview').click();
  await button('Check out 3 features').waitFor();
  await hub.checkout('master', { ids: ['100'] });
  await button('Check out 3 features').click();
  await sees('Nothing was lent');
  await sees('master has them in T1');
  await button('Check out 2 features').click();
  await sees('2 features on loan');
  expect((await hub.transaction('T2')).lent).toEqual([
    { kind: 'pipe', id: '101' },
    { kind: 'valve', id: '1' },
  ]);
  await app.expectClean();
});

/** A map server on this machine, whose every image shows a grid. */
async function mapServer() {
  const asked = [];
  const image =
    '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"><path d="M0 0h256v256h-256z" fill="#cde" stroke="#789" stroke-width="4"/></svg>';
  const server = createServer((request, response) => {
    asked.push(new URL(request.url, 'http://localhost'));
    response.writeHead(200, { 'content-type': 'image/svg+xml' }).end(image);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return { asked, url: `http://127.0.0.1:${server.address().port}` };
}

test('the base map of a national grid has the tiles of that place', async () => {
  const tiles = await mapServer();
  const config = `${CONFIG}\nbasemap: { tiles: "${tiles.url}/{z}/{x}/{y}.png", attribution: "© <b>Test</b>" }`;
  const app = await serve(config, { allowed: [tiles.url] });
  await app.load(town(20));
  await app.open('#/feature?kind=valve&id=1');
  await app.sees('© <b>Test</b>');
  // PROJ puts the valve at 14.42010° E, 50.08294° N.
  const [east, north] = [(14.4201 + 180) / 360, 0.5 - Math.asinh(Math.tan((50.08294 * Math.PI) / 180)) / (2 * Math.PI)];
  const wanted = `/19/${Math.floor(east * 2 ** 19)}/${Math.floor(north * 2 ** 19)}.png`;
  await until(() => expect(tiles.asked.map(({ pathname }) => pathname)).toContain(wanted));
  await app.shot('basemap');
  await app.expectClean();
});

test('a WMS is asked directly in a CRS that is not built in', async () => {
  const wms = await mapServer();
  const app = await serve(`crs: EPSG:27700\nbasemap: { wms: "${wms.url}", layers: [a, b] }`, { allowed: [wms.url] });
  await app.load(gas(valve(1, { g: point(530_000, 180_000) })));
  await app.open('#/feature?kind=valve&id=1');
  const coversValve = ({ searchParams }) => {
    const [west, south, east, north] = searchParams.get('BBOX').split(',').map(Number);
    return west <= 530_000 && east >= 530_000 && south <= 180_000 && north >= 180_000 && east - west < 100;
  };
  const { searchParams } = await until(() => wms.asked.find(coversValve) ?? expect.fail('no image has the valve'));
  expect(Object.fromEntries(searchParams)).toMatchObject({ SRS: 'EPSG:27700', LAYERS: 'a,b' });
});

test('degrees are not stretched, the scale is in metres, and a WMS is asked in Web Mercator', async () => {
  const wms = await mapServer();
  const app = await serve(`basemap: { wms: "${wms.url}/wms?map=a", layers: streets }`, { allowed: [wms.url] });
  // At 60° north, this is 111.3 m by 111.3 m on a sphere.
  const ring = [
    [10, 60],
    [10.002, 60],
    [10.002, 60.001],
    [10, 60.001],
    [10, 60],
  ];
  const square = { type: 'Feature', id: 1, properties: {}, geometry: { type: 'Polygon', coordinates: [ring] } };
  await app.load(JSON.stringify({ type: 'FeatureCollection', name: 'plot', features: [square] }));
  await app.open('#/feature?kind=plot&id=1');
  const map = app.page.getByRole('application');
  await until(async () => expect(await pixelsOf(map, LOOKS.insert.colour)).toBeGreaterThan(1000));
  const [wide, high] = await map.evaluate((element) => {
    const [xs, ys] = [new Set(), new Set()];
    for (const canvas of element.querySelectorAll('canvas:not(.basemap canvas)')) {
      const { data, width } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      for (let i = 0; i < data.length / 4; i++)
        if (data[4 * i + 3] > 250 && data[4 * i] === 0) [xs.add(i % width), ys.add(Math.floor(i / width))];
    }
    return [xs.size, ys.size];
  });
  expect(wide / high).toBeCloseTo(1, 1);
  const [, metres] = /^(\d+) m$/.exec((await app.page.locator('.scale').innerText()).trim());
  const bar = (await app.page.locator('.scale svg').boundingBox()).width - 2;
  expect((wide / bar) * (metres / 111.3)).toBeCloseTo(1, 1);
  await until(() =>
    expect(Object.fromEntries(wms.asked[0].searchParams)).toMatchObject({
      map: 'a',
      LAYERS: 'streets',
      CRS: 'EPSG:3857',
    }),
  );
  await app.expectClean();
});
