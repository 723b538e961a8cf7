import { existsSync, mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';

/** Text that would run, load something or break out of its element, were it ever taken for markup. */
export const MARKUP = '</script><script>window.ran = 1</script><img src="x.png"><!--';

/** A page in real Chromium. `expectClean` fails on a request outside `home`, a policy violation or a script error. */
export async function openBrowser(home) {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  if (!executablePath) throw new Error('chromium is not on the PATH. See .ci/run');
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1360, height: 800 } });
  page.setDefaultTimeout(30_000);
  const faults = [];
  page.on('request', (request) => request.url().startsWith(home) || faults.push(`requested ${request.url()}`));
  page.on('pageerror', (cause) => faults.push(cause.stack));
  await page.exposeFunction('violated', (what) => faults.push(`violated ${what}`));
  await page.addInitScript(() =>
    addEventListener('securitypolicyviolation', (event) =>
      window.violated(`${event.violatedDirective} ${event.blockedURI}`),
    ),
  );
  const painted = () =>
    page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  return {
    page,
    faults,
    painted,
    async expectClean() {
      expect(await page.evaluate(() => [window.ran, document.images.length])).toEqual([undefined, 0]);
      expect(faults).toEqual([]);
    },
    /** Saves a picture where SCREENSHOTS names a folder. */
    async shot(name) {
      const folder = process.env.SCREENSHOTS;
      if (!folder) return;
      mkdirSync(folder, { recursive: true });
      await page.waitForTimeout(400);
      await page.screenshot({ path: join(folder, `${name}.png`) });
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
      for (const canvas of element.querySelectorAll('canvas')) {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        for (let i = 0; i < data.length; i += 4)
          if (data[i + 3] > 200 && wanted.every((value, j) => Math.abs(data[i + j] - value) < 4)) found++;
      }
      return found;
    },
    colour.match(/\w\w/g).map((hex) => Number.parseInt(hex, 16)),
  );
}
