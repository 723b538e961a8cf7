import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished } from 'vitest';
import { Daemon } from '../../src/daemon/daemon.js';
import { openHub } from '../../src/index.js';
import { openBrowser } from './browser.js';
import { gas, line, pipe, point, valve } from './gas.js';
import { save, tempFolder } from './home.js';

export function edited(text, ...pairs) {
  for (const [old] of pairs) expect(text).toContain(old);
  return pairs.reduce((result, [old, fresh]) => result.replace(old, fresh), text);
}

const STREETS = ['Žižkova', 'Nádražní', 'Školní', 'Łąkowa', 'Husova', 'Na Příkopě'];

/** Pipe `i` of a town in EPSG:5514, with ten pipes to a street. `bends` moves its two inner vertices. */
export function townPipe(i, fields = {}, bends = [0, 0]) {
  const [x, y] = [-743_000 + (i % 10) * 40, -1_043_500 + Math.floor(i / 10) * 30];
  const route = line([x, y], [x + 8, y + 3 + bends[0]], [x + 20, y + 4], [x + 32, y + 3 + bends[1]], [x + 40, y]);
  return pipe(100 + i, {
    Name: STREETS[Math.floor(i / 10) % STREETS.length],
    DN: 90,
    Material: 'PE',
    g: route,
    ...fields,
  });
}
export const townValve = (i, fields) => valve(i, { State: 'open', g: point(-743_000 + i * 40, -1_043_500), ...fields });
export const town = (pipes) =>
  gas(
    Array.from({ length: pipes }, (_, i) => townPipe(i)),
    townValve(1),
    townValve(2),
  );

/** A daemon in this process, and a browser at its page. */
export async function serve(config, { allowed = [], ...browserOptions } = {}) {
  const root = tempFolder();
  const configure = (text) =>
    save(root, `http: { port: 0 }\ndaemon: { settle: 30ms, debounce: 10ms }\n${text}`, 'geodelta.yaml');
  configure(config);
  const log = [];
  const daemon = await Daemon.start(root, pino({}, { write: (text) => log.push(JSON.parse(text)) }));
  let stopping = null;
  const stop = () => {
    stopping ??= daemon.stop();
    return stopping;
  };
  onTestFinished(stop);
  const url = new URL(log.find(({ msg }) => msg === 'ready').url).href;
  const hub = await openHub(root);
  const owner = await hub.createToken({ name: 'Olga' });
  const browser = await openBrowser([url, ...allowed], browserOptions);
  const { page } = browser;
  await page.addInitScript(() => {
    window.clicks = 0;
    addEventListener('click', () => window.clicks++, true);
  });
  const signIn = async (token = owner.token) => {
    await page.getByLabel('Token').fill(token);
    await page.keyboard.press('Enter');
  };
  const button = (name) => page.getByRole('button', { name, disabled: false });
  return {
    ...browser,
    ...{ root, url, hub, owner, configure, stop, signIn, button },
    box: (partner, name) => join(root, 'exchange', partner, name),
    load: (text, options, name) => hub.import(save(root, text, name), options),
    giveBack: (from, text, name = 'return.xml') => hub.checkin(save(root, text, name), { from }),
    lend: async (partner, options) => readFileSync((await hub.checkout(partner, options)).writable, 'latin1'),
    valuesOf: async (kind, id) => Object.fromEntries((await hub.show(kind, id)).feature?.properties ?? []),
    async open(hash = '') {
      await page.goto(url + hash);
      await signIn();
    },
    link: (name) => page.getByRole('link', { name }).first(),
    inDialog: (name) => page.getByRole('dialog').getByRole('button', { name, disabled: false }),
    sees: (text) => page.getByText(text).first().waitFor(),
    /** How often the mouse has clicked since the page was loaded, as the browser counts. */
    clicks: () => page.evaluate(() => window.clicks),
  };
}
