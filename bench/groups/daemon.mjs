import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CONFIG } from '../homes.mjs';
import { CLI, check, emptyFolder, flush } from '../processes.mjs';
import { withHub } from '../stores.mjs';
import { saveGas } from '../workload/files.mjs';

const PARTNERS = Array.from({ length: 50 }, (_, n) => `partner${n + 1}`);
const NOTE = 'just arrived';
/** The column and the row of the pipe that changes. */
const CELL = 10;
const PATIENCE_MS = 120_000;

/** Each partner sees another box of 100 pipes around the same one, and has confirmed its first feed file. */
function subscribed(homes) {
  return homes.prepared('subscribed', async (home) => {
    homes.copy(await homes.base(), home);
    const agreements = PARTNERS.map((name, n) => {
      const box = homes.network.box(CELL - (n % 10), CELL - Math.floor(n / 10), 10, 10);
      return `  ${name}: { format: gas, feed: on-change, bbox: [${box.join(', ')}] }\n`;
    });
    writeFileSync(join(home, 'geodelta.yaml'), CONFIG + agreements.join(''));
    await withHub(home, async (hub) => {
      for (const name of PARTNERS) {
        const sent = await hub.send(name);
        check(sent, { inserted: 100 });
        await hub.ack(name, 1);
        rmSync(sent.file);
      }
    });
  });
}

/** Runs the daemon for as long as `work` takes, which gets its process ID and a way to wait for something. */
async function withDaemon(home, work) {
  const child = spawn(CLI[0], [...CLI.slice(1), '--home', home, 'daemon'], { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  let log = '';
  child.stdout.on('data', (chunk) => {
    log += chunk;
  });
  const until = async (done) => {
    const deadline = Date.now() + PATIENCE_MS;
    while (!done()) {
      const ended = child.exitCode !== null || child.signalCode !== null;
      if (ended || Date.now() > deadline) throw new Error(`the daemon did not get there: ${log.slice(-2000)}`);
      await sleep(5);
    }
  };
  try {
    await until(() => log.includes('"msg":"ready"'));
    return await work(child.pid, until);
  } finally {
    child.kill();
    await closed;
  }
}

/** Waits until a process has used no processor time for half a second. */
async function idle(pid) {
  const ticks = () => readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13).join();
  for (let last; last !== ticks(); await sleep(500)) last = ticks();
}

async function deliver(bench) {
  const homes = bench.homes();
  const folder = emptyFolder(bench.scratch);
  const home = homes.copy(await subscribed(homes), join(folder, 'home'));
  const file = join(folder, 'small.xml');
  saveGas(file, [homes.network.noted(CELL * homes.network.columns + CELL, NOTE)], { marks: true });
  const feeds = PARTNERS.map((name) => join(home, 'exchange', name, 'outbox', 'feed-000002.xml'));

  return withDaemon(home, async (pid, until) => {
    await idle(pid);
    flush(folder);
    const start = performance.now();
    renameSync(file, join(home, 'exchange', 'crew', 'inbox', 'small.xml'));
    for (const feed of feeds) await until(() => existsSync(feed));
    const seconds = (performance.now() - start) / 1000;

    const kilobytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);
    const right = feeds
      .map((feed) => readFileSync(feed, 'latin1'))
      .filter((text) => text.includes(NOTE) && text.split('<k ').length === 2);
    const checked = check({ feeds: right.length }, { feeds: PARTNERS.length });
    return { seconds, megabytes: (kilobytes * 1024) / 1e6, checked };
  });
}

export async function daemon(bench) {
  const job = { name: `daemon, from arrival to ${PARTNERS.length} feed files`, once: () => deliver(bench) };
  bench.report.row(...(await bench.measure([job])));
}
