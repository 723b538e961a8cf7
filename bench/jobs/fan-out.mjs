// The daemon takes one small file, and feeds it to many partners.
import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CONFIG, configure } from '../homes.mjs';
import { check, emptyFolder } from '../processes.mjs';
import { saveGas } from '../workload/files.mjs';
import { withDaemon } from './daemon-process.mjs';
import { titleOf } from './job.mjs';

const PARTNERS = Array.from({ length: 50 }, (_, n) => `partner${n + 1}`);
const NOTE = 'just arrived';
/** The column and the row of the pipe that changes. */
const CELL = 10;

/** Each partner sees another box of 100 pipes around the same one, and has confirmed its first feed file. */
function subscribed(homes) {
  const subscribe = (home) => {
    const agreements = PARTNERS.map((name, n) => {
      const box = homes.network.box(CELL - (n % 10), CELL - Math.floor(n / 10), 10, 10);
      return `  ${name}: { format: gas, feed: on-change, bbox: [${box.join(', ')}] }\n`;
    });
    configure(home, CONFIG + agreements.join(''));
    return homes.build.withHub(home, async (hub) => {
      for (const name of PARTNERS) {
        const sent = await hub.send(name);
        check(sent, { inserted: 100 });
        await hub.ack(name, 1);
        rmSync(sent.file);
      }
    });
  };
  return homes.derived('subscribed', () => homes.base(), subscribe);
}

async function deliver(homes) {
  const file = join(emptyFolder(homes.scratch), 'small.xml');
  const home = await homes.working(subscribed(homes));
  saveGas(file, [homes.network.noted(CELL * homes.network.columns + CELL, NOTE)], { marks: true });
  const feeds = PARTNERS.map((name) => join(home, 'exchange', name, 'outbox', 'feed-000002.xml'));

  const sample = await withDaemon(homes.build, home, (daemon) =>
    daemon.timed(async () => {
      renameSync(file, join(home, 'exchange', 'crew', 'inbox', 'small.xml'));
      for (const feed of feeds) await daemon.until(() => existsSync(feed));
    }),
  );
  const right = feeds
    .map((feed) => readFileSync(feed, 'latin1'))
    .filter((text) => text.includes(NOTE) && text.split('<k ').length === 2);
  return { ...sample, checked: check({ feeds: right.length }, { feeds: PARTNERS.length }) };
}

export const fanOut = (homes) => ({
  name: titleOf(homes, `Daemon: one small file, to ${PARTNERS.length} partners`),
  once: () => deliver(homes),
});
