import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

import { expect, test } from 'vitest';
import { dryRunReport } from '../../src/cli/html-report.js';
import { LOOKS } from '../../src/web/map/looks.js';
import { MARKUP, openBrowser, pixelsOf } from '../support/browser.js';
import { run, until } from '../support/cli.js';
import { openFirefox } from '../support/firefox.js';
import { gas, line, pipe, point, record, valve } from '../support/gas.js';
import { makeHome, save, tempFolder } from '../support/home.js';

async function written(...args) {
  const file = join(tempFolder(), 'report.html');
  expect((await run([...args, '--html', file])).code).toBe(0);
  return file;
}

async function report(...args) {
  const file = await written(...args);
  const url = pathToFileURL(file).href;
  const browser = await openBrowser(url);
  const started = performance.now();
  await browser.page.goto(url);
  return { ...browser, file, started, map: browser.page.getByRole('application') };
}

function diffOf(before, after) {
  const folder = tempFolder();
  return report('diff', save(folder, before, 'march.xml'), save(folder, after, 'april.xml'));
}

const ring = (w, s, e, n) => `<lr>${line([w, s], [e, s], [e, n], [w, n], [w, s]).slice(5, -6)}</lr>`;
const ARC = '<sec><ar c1="100;0" c2="128.28;11.72" c3="140;40"/></sec>';
const LABEL = '<txt c="104;22" o="0.6" j="21" t="STL 150"/>';
const DIMENSION = '<d><dp x="0" y="122" t="" m="0"/><dp x="0" y="110" t="" m="0"/><dp x="50" y="110" t="" m="1"/></d>';

test('a report draws each kind of change, keeps markup as text, and links table and map both ways', async () => {
  const { page, map, shot, view, painted, byKeyboard, expectClean } = await diffOf(
    gas(
      pipe(1, { DN: '100', g: line([0, 0], [50, 4], [100, 0]) }),
      pipe(2, { DN: '80', g: line([80, 60], [140, 110]) }),
      valve(5, { g: point(80, 60) }),
      valve(6, { g: point(20, 30) }),
    ),
    gas(
      pipe(1, { DN: '150', Note: MARKUP, g: line([0, 0], [50, 14], [100, 0]) }),
      pipe(3, { DN: '150', g: ARC + LABEL }),
      record('station', 4, {
        g: `<reg>${ring(0, 70, 50, 110)}${ring(15, 80, 35, 100).replaceAll('lr>', 'h>')}</reg>${DIMENSION}`,
      }),
      valve(6, { g: point(30, 36) }),
      valve(7, { g: point(140, 40) }),
    ),
  );
  await page.getByText(MARKUP).waitFor();
  for (const role of ['insert', 'update', 'delete'])
    await until(async () => expect(await pixelsOf(map, LOOKS[role].colour)).toBeGreaterThan(200));
  await view('report');

  await byKeyboard(page.getByRole('button', { name: 'valve 7' }));
  await painted();
  await byKeyboard(page.getByRole('button', { name: 'station 4' }));
  await until(async () => expect(await pixelsOf(map, LOOKS.update.colour)).toBe(0));
  await shot('report-selected');

  await page.getByRole('button', { name: 'valve 5' }).click();
  await page.getByLabel('inserted').uncheck();
  expect(await page.getByRole('button', { name: 'station 4' }).count()).toBe(0);
  await page.getByRole('searchbox').fill('valve 5');
  expect(await page.locator('.selected').count()).toBe(0);
  await painted();
  await map.click();
  expect(await page.locator('.selected').innerText()).toContain('valve 5');
  await page.getByRole('searchbox').fill('nothing like it');
  await page.getByRole('heading', { name: 'No change matches' }).waitFor();
  await expectClean();
});

test('a report of equal files says so, and its policy stops any other script', async () => {
  const { page, faults, shot } = await diffOf(gas(pipe(1)), gas(pipe(1)));
  await page.getByRole('heading', { name: 'No changes' }).waitFor();
  await shot('report-empty');
  await page.evaluate(() =>
    document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = 1' })),
  );
  await until(() => expect(faults).toEqual(['violated script-src-elem inline']));
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
});

test('20,000 changes stay usable', async () => {
  const network = (shift) =>
    gas(
      Array.from({ length: 20_000 }, (_, i) => {
        const [x, y] = [(i % 160) * 50, Math.floor(i / 160) * 50];
        return pipe(10_000 + i, {
          DN: 100 + shift,
          g: line([x, y], [x + 12, y + 20 + shift], [x + 28, y + 20], [x + 40, y + 40]),
        });
      }),
    );
  const { page, map, file, started, painted, shot, expectClean } = await diffOf(network(0), network(5));
  const seconds = {};
  const timed = async (name, work, from = performance.now()) => {
    await work();
    await painted();
    seconds[name] = Number(((performance.now() - from) / 1000).toFixed(2));
  };
  await timed('open', () => map.locator('canvas').first().waitFor(), started);
  await shot('report-large');
  await timed('next page', () => page.getByRole('button', { name: 'Next' }).click());
  expect(await page.getByRole('status').innerText()).toBe('51–100 of 20,000');
  await timed('select', () => page.getByRole('button', { name: 'pipe 10077' }).click());
  await timed('zoom to all', () => page.getByRole('button', { name: 'Zoom to all' }).click());
  await map.click();
  await until(async () => expect(await page.locator('.selected').innerText()).toMatch(/pipe (19|20)\d{3}/));
  await timed('filter', () => page.getByRole('searchbox').fill('pipe 29999'));
  expect(await page.locator('tbody').count()).toBe(1);
  console.log({ ...seconds, megabytes: statSync(file).size / 1e6 });
  // Far above the usual, for a busy machine.
  expect(Math.max(...Object.values(seconds))).toBeLessThan(30);
  await expectClean();
});

test("a transaction's report has base, hub, partner and the merged geometry", async () => {
  const home = await makeHome('partners: { a: {} }');
  const route = (a, b) => line([0, 0], [20, a], [40, 20], [60, 30], [80, b], [100, 50]);
  await home.load(gas(pipe(1, { Note: 'old', g: route(10, 40) }), valve(2, { State: 'open', g: point(40, 20) })));
  const { writable } = await home.hub.checkout('a');
  await home.load(gas(pipe(1, { Note: MARKUP, g: route(22, 40) }), valve(2, { c: 'd' })));
  const returned = readFileSync(writable, 'latin1')
    .replace('80;40', '80;25')
    .replace('"old"', '"new"')
    .replace('"open"', '"shut"');
  expect((await home.checkin('a', returned)).conflicts).toBe(3);
  await home.hub.close();

  const { page, map, shot, view, expectClean } = await report('--home', home.root, 'tx', 'show', 'T1');
  await page.getByRole('button', { name: 'pipe 1 shape' }).click();
  for (const [i, side] of ['base', 'hub', 'partner', 'merged'].entries())
    await until(async () => expect(await pixelsOf(map.nth(i), LOOKS[side].colour)).toBeGreaterThan(10));
  expect(await pixelsOf(map.nth(1), LOOKS.partner.colour)).toBe(0);
  await view('report-conflict');
  await page.getByRole('button', { name: 'pipe 1 Note' }).click();
  expect(await page.getByRole('cell').allInnerTexts()).toEqual(['old', MARKUP, 'new']);
  await until(async () => expect(await pixelsOf(map, LOOKS.hub.colour)).toBeGreaterThan(100));
  await page.getByRole('button', { name: 'valve 2' }).click();
  await page.getByText('Does not exist').waitFor();
  await shot('report-deleted');
  await expectClean();
});

test('the report of a file that is held as a whole gives the reason and the changes', async () => {
  const home = await makeHome();
  await home.load(gas(valve(1, { DN: 80, g: point(5, 5) })));
  await home.load(gas(record('tap', 1, { DN: 80, g: point(5, 5) })));
  await home.hub.close();
  const { page, expectClean } = await report('--home', home.root, 'tx', 'show', 'T1');
  await page.getByText('looks like a copy of valve 1').first().waitFor();
  await page.getByRole('button', { name: 'tap 1' }).waitFor();
  await expectClean();
});

test("in Firefox, a report draws its map, marks what differs, and has diff's warnings", async () => {
  const folder = tempFolder();
  const route = (y) => line([0, 0], [50, y], [100, 0]);
  const file = await written(
    'diff',
    save(folder, gas(pipe(1, { Street: 'Main Street 12', g: route(4) })), 'march.xml'),
    save(folder, gas(pipe(1, { c: 'u', Street: 'Main Street 14', g: route(14) })), 'april.xml'),
  );
  const firefox = await openFirefox(pathToFileURL(file).href);
  const texts = (selector) =>
    firefox.evaluate((wanted) => [...document.querySelectorAll(wanted)].map((one) => one.textContent), selector);
  await firefox.click('.pick');
  expect(await texts('.selected mark')).toEqual(['12', '14', '4', '14']);
  expect(await texts('.findings li')).toEqual([expect.stringMatching(/^april\.xml:3: .*marks/)]);

  const bluePixels = () =>
    [...document.querySelectorAll('canvas')].reduce((sum, canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return sum + data.filter((value, i) => i % 4 === 2 && value === 0xa6 && data[i - 1] === 0x66).length;
    }, 0);
  await until(async () => expect(await firefox.evaluate(bluePixels)).toBeGreaterThan(500));
  if (process.env.SCREENSHOTS) save(process.env.SCREENSHOTS, await firefox.picture(), 'report-firefox.png');
});

test("a dry run's report has its changes and what would become of the file", async () => {
  const home = await makeHome();
  await home.load(gas(pipe(1, { DN: 90, Name: 'Main', g: point(5, 5) })));
  const file = join(tempFolder(), 'report.html');
  await dryRunReport(file, await home.load(gas(pipe(1, { DN: 6300, Name: 'Main', g: point(5, 5) })), { dryRun: true }));
  const { page, shot, expectClean } = await openBrowser(pathToFileURL(file).href);
  await page.goto(pathToFileURL(file).href);
  await page.getByRole('button', { name: 'pipe 1 Main' }).waitFor();
  expect(await page.locator('main').innerText()).toMatch(/It would be applied.*DN\s+90\s+6300/s);
  await shot('report-dry-run');
  await expectClean();
});
