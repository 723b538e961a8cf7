import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { edit, RENEWAL, swerve } from '../../examples/town/surveyor.mjs';
import { MARKUP, openBrowser, PHONE, pixelsOf } from '../support/browser.js';
import { until } from '../support/cli.js';
import { contentOf, save } from '../support/home.js';
import { CENTRE, townHub } from './portal-support.js';

const [FAULT, LENT, INSERT] = ['#c2182b', '#8f4585', '#00785a'];

async function visit(home, options) {
  const browser = await openBrowser(home.url(), options);
  const { page } = browser;
  await page.goto(`${home.url()}/portal`);
  return {
    ...browser,
    sees: (text) => page.getByText(text).first().waitFor(),
    button: (name) => page.getByRole('button', { name, exact: true }),
    draws: (colour) => until(async () => expect(await pixelsOf(page.locator('.map'), colour)).toBeGreaterThan(10)),
    choose: (...files) => page.locator('input[type=file]').setInputFiles(files),
    async signIn(token) {
      await page.locator('input[type=password]').fill(token);
      await page.keyboard.press('Enter');
    },
    async download(locator) {
      const [download] = await Promise.all([page.waitForEvent('download'), locator.click()]);
      const path = home.path(download.suggestedFilename());
      await download.saveAs(path);
      return path;
    },
  };
}

test('a surveyor fetches its loan, corrects what the check finds, is rejected, and is approved', async () => {
  const home = await townHub();
  const { hub, path } = home;
  await hub.checkout('surveyor', { bbox: CENTRE, note: `Renewal of Hlavní.\n${MARKUP}`, deadline: '2099-03-31' });
  await hub.checkout('surveyor', { bbox: [-742860, -1043600, -742700, -1043400] });
  const { page, sees, button, draws, choose, signIn, download, view, byKeyboard, expectClean } = await visit(home, {
    timezoneId: 'Europe/Prague',
  });

  await signIn('gd_wrong');
  await sees('This token is unknown or revoked');
  await view('portal-sign-in');
  await signIn(` ${home.token} `);
  const loan = page.getByRole('region', { name: 'Check-out T1' });
  expect(await loan.innerText()).toMatch(/Due: 31 Mar 2099.*Renewal of Hlavní\.\n<\/script>/s);
  await draws(LENT);
  await view('portal-loans');
  const lent = await download(loan.getByRole('button', { name: 'Download to edit' }));
  expect(lent).toMatch(/checkout-T1-writable\.gpkg$/);

  await byKeyboard(loan.getByRole('link', { name: 'Return a file' }));
  await sees('Drop your file here');
  await view('portal-deliver');
  const file = path('centre.gpkg');
  edit(lent, file, `${RENEWAL} UPDATE pipe SET DN = 6300 WHERE _id = '116'; DELETE FROM pipe WHERE _id = '118';`);
  // The answer is held back, so that the page is seen waiting for it.
  const waiting = new Promise((arrived) => page.route('**/deliveries?*', arrived, { times: 1 }));
  await choose(file);
  await page.getByRole('progressbar').waitFor();
  await view('portal-progress');
  await (await waiting).continue();
  await sees('This file cannot be delivered');
  await sees('DN must be a number from 20 to 400, not "6300"');
  await draws(FAULT);
  expect(await page.getByRole('button', { name: /^Deliver/ }).count()).toBe(0);
  await view('portal-check-refused');

  // The corrected file has the same name. What is delivered is what was checked, even if the file changes after that.
  edit(lent, file, RENEWAL);
  await choose(file);
  await sees('Pending: 4 inserted, 3 updated, 2 deleted.');
  await draws(INSERT);
  await view('portal-check');
  expect((await hub.transaction('T1')).state).toBe('open');
  edit(lent, file, 'DELETE FROM valve');
  await button('Deliver as an interim return').dblclick();
  await sees("awaits the owner's approval, as transaction T1");
  expect(await hub.transaction('T1')).toMatchObject({
    pending: { inserted: 4, updated: 3, deleted: 2 },
    receipt: { delivery: 2, keptOpen: true },
  });

  // The open page follows the owner's decision.
  const remarks = [{ kind: 'pipe', id: '129', text: `Nine metres? ${MARKUP}` }];
  await hub.reject('T1', { reason: 'The swerve runs through a garden.', remarks });
  await sees('The swerve runs through a garden.');
  await sees('Nine metres?');
  await draws(FAULT);
  await view('portal-rejected');
  expect(readFileSync(await download(button('Save the receipt')), 'utf8')).toContain('pipe 129: Nine metres?');

  // A file is dropped, with no word on which of the two loans it returns.
  await page.getByRole('link', { name: 'Deliver', exact: true }).click();
  edit(lent, file, RENEWAL + swerve('129', -2));
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(
        new File([Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0))], `${'dlouhý název '.repeat(20)}.gpkg`),
      );
      return transfer;
    },
    readFileSync(file, 'base64'),
  );
  await page.locator('.drop').dispatchEvent('drop', { dataTransfer });
  await sees('It returns check-out T1.');
  await byKeyboard(button('Deliver as the final return'));
  await sees('Delivery 3');
  await hub.approve('T1', { leaveOut: [{ kind: 'pipe', id: '130', remark: 'Not renewed yet' }] });
  await page.getByRole('link', { name: 'Deliveries' }).click();
  await sees('partly applied');
  expect(await page.locator('main .badge').allInnerTexts()).toEqual(['partly applied', 'rejected']);
  await view('portal-deliveries');
  expect((await hub.transaction('T1')).state).toBe('committed');
  await expectClean();
});

test('on a phone, and in other languages, a partner confirms a feed and learns why a file does not go through', async () => {
  const home = await townHub({ language: 'cs', expires: '5d' });
  const { hub, root, path, setUp, list } = home;
  await hub.send('surveyor');
  const { page, context, sees, button, draws, choose, signIn, download, view, expectClean } = await visit(home, {
    viewport: PHONE,
    hasTouch: true,
    locale: 'pl-PL',
  });
  await sees('Portal partnera');
  await signIn(home.token);
  await sees('feed-000001.gpkg');
  await sees('Platnost vašeho tokenu brzy skončí');
  expect(await page.getAttribute('html', 'lang')).toBe('cs');
  await view('portal-cs-feeds');
  expect(Object.keys(await contentOf(await download(button('Stáhnout feed-000001.gpkg'))))).toHaveLength(263);
  await page.getByLabel('Formát').selectOption('geojson');
  expect(await download(button('Stáhnout'))).toMatch(/feed-000001-whole\.geojson$/);
  await button('Potvrdit feed-000001.gpkg').tap();
  await view('portal-cs-confirm');
  await button('Ano, jsou načteny').tap();
  await sees('Potvrdili jste aktualizace až po číslo 1.');
  expect(list('surveyor', 'outbox')).toEqual([]);

  // The loan is taken as GeoJSON, and the owner changes the same value meanwhile.
  await hub.checkout('surveyor', { bbox: CENTRE, note: 'Prosíme o kontrolu průměrů.' });
  await page.getByRole('link', { name: 'Výpůjčky' }).tap();
  await draws(LENT);
  await view('portal-cs-loans');
  const collection = JSON.parse(readFileSync(await download(button('Stáhnout k úpravám')), 'utf8'));
  const pipes = collection.features.filter(({ properties }) => properties.Material);
  for (const { properties } of pipes.slice(0, 2)) properties.DN = 110;
  const { id, properties } = pipes[0];
  const change = `<ec><fc k="pipe"><f c="u"><k n="ID" v="${properties._id ?? id}"/><p n="DN" v="125"/></f></fc></ec>`;
  await hub.import(save(root, change));
  await setUp({ language: 'de', http: 'upload: 200KB, rates: { uploads: 2 }' });
  await page.reload();
  await page.getByRole('link', { name: 'Datei zurückgeben' }).tap();
  await choose(save(root, Buffer.alloc(300_000), 'photo.jpg'));
  await sees('Die Datei hat 0,286 MB, die Zentrale nimmt höchstens 0,195 MB an.');
  // Several files are packed into one delivery.
  await choose(save(root, JSON.stringify(collection), 'edited.geojson'), save(root, 'Guten Tag', 'notes.txt'));
  await sees('edited.zip');
  await sees('Würde zurückgestellt: 1 Konflikt wartet');
  await sees('DN: die Zentrale hat inzwischen einen anderen Wert');
  await draws(FAULT);
  await view('portal-de-conflict');

  await context.setOffline(true);
  await button('Als Endstand liefern').tap();
  await sees('Sie können sie gefahrlos erneut liefern.');
  await context.setOffline(false);
  await button('Als Endstand liefern').tap();
  await sees('Als Vorgang T1 zurückgestellt');

  await setUp({ language: 'pl', http: 'rates: { uploads: 2 }' });
  await page.getByRole('link', { name: /^(Liefern|Przekaż)$/ }).tap();
  await sees('Przekazanie pliku');
  await choose(path('notes.txt'));
  await sees('Limit wysłanych plików na minutę wynosi 2.');
  await view('portal-pl-limit');
  await hub.revokeToken(home.tokenId);
  await sees('Twój token jest już nieważny.');
  await expectClean();
});
