import { existsSync, mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';

/** Text that would run, load something or break out of its element, were it ever taken for markup. */
export const MARKUP = '</script><script>window.ran = 1</script><img src="x.png"><!--';

export const DESKTOP = { width: 1360, height: 800 };
export const PHONE = { width: 375, height: 740 };

export function programPath(name) {
  const path = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
  if (!path) throw new Error(`${name} is not on the PATH. See .ci/run`);
  return path;
}

// Starting a browser costs more than most tests, so the tests of a file share one.
let launched = null;
afterAll(async () => (await launched)?.close());

/**
 * A page in real Chromium, with storage of its own. `home` is the start of every address that it may load, or a list of
 * those. `expectClean` fails on any other request, a policy violation or a script error.
 */
export async function openBrowser(home, options = {}) {
  launched ??= chromium.launch({ executablePath: programPath('chromium'), args: ['--disable-gpu', '--disable-quic'] });
  const context = await (await launched).newContext({ viewport: DESKTOP, ...options });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const isAllowed = (url) => [home].flat().some((start) => url.replace(/^blob:/, '').startsWith(start));
  page.setDefaultTimeout(30_000);
  const faults = [];
  page.on('request', (request) => isAllowed(request.url()) || faults.push(`requested ${request.url()}`));
  page.on('pageerror', (cause) => faults.push(cause.stack));
  await page.exposeFunction('violated', (what) => faults.push(`violated ${what}`));
  await page.addInitScript(() =>
    addEventListener('securitypolicyviolation', (event) =>
      window.violated(`${event.violatedDirective} ${event.blockedURI}`),
    ),
  );
  const painted = () =>
    page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  /** Saves a picture where SCREENSHOTS names a folder. */
  async function shot(name) {
    const folder = process.env.SCREENSHOTS;
    if (!folder) return;
    mkdirSync(folder, { recursive: true });
    await page.waitForTimeout(500);
    await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
  }
  return {
    context,
    page,
    faults,
    painted,
    async expectClean() {
      expect(await page.evaluate(() => [window.ran, document.images.length])).toEqual([undefined, 0]);
      expect(faults).toEqual([]);
    },
    shot,
    /** Checks what is on the screen with axe, at desktop and at phone size, and that the page is no wider than it. */
    async view(name) {
      const usual = page.viewportSize();
      if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
      for (const [size, suffix] of [
        [usual.width === PHONE.width ? DESKTOP : PHONE, usual.width === PHONE.width ? '' : '-phone'],
        [usual, usual.width === PHONE.width ? '-phone' : ''],
      ]) {
        await page.setViewportSize(size);
        await painted();
        await shot(name + suffix);
        const found = await page.evaluate(async () => {
          const { violations } = await window.axe.run({ resultTypes: ['violations'], preload: false });
          const tooWide = [document.documentElement, document.querySelector('main')].filter(
            (one) => one.scrollWidth > one.clientWidth,
          );
          return [
            ...violations.map(
              ({ id, nodes: [node] }) => `${id}: ${node.html.slice(0, 200)} ${node.any[0]?.message ?? ''}`,
            ),
            ...tooWide.map(({ tagName }) => `${tagName} is wider than the screen`),
          ];
        });
        expect.soft(found, name + suffix).toEqual([]);
      }
    },
    /** Presses Tab until the element has the focus, and then Enter. */
    async byKeyboard(locator, key = 'Enter') {
      await locator.waitFor();
      for (let tabs = 0; !(await locator.evaluate((element) => element === document.activeElement)); tabs++) {
        if (tabs > 150) throw new Error(`Tab does not reach ${locator}`);
        await page.keyboard.press('Tab');
      }
      await page.keyboard.press(key);
    },
  };
}

/** How many pixels of a map have exactly this colour. */
export function pixelsOf(map, colour) {
  return map.evaluate(
    (element, wanted) => {
      let found = 0;
      for (const canvas of element.querySelectorAll('canvas:not(.basemap canvas)')) {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        for (let i = 0; i < data.length; i += 4)
          if (data[i + 3] > 200 && wanted.every((value, j) => Math.abs(data[i + j] - value) < 4)) found++;
      }
      return found;
    },
    colour.match(/\w\w/g).map((hex) => Number.parseInt(hex, 16)),
  );
}
