// The whole exchange loop, with the real daemon, in ./demo-home. With --serve, the hub then keeps running.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { gasFile, place, town } from './town/network.mjs';
import { edit, RENEWAL, swerve } from './town/surveyor.mjs';

const { serve } = parseArgs({ options: { serve: { type: 'boolean' } } }).values;

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const command = [here('../dist/cli/main.js'), '--home', 'demo-home'];
const home = (name) => join('demo-home', name);
const box = (...parts) => join('demo-home', 'exchange', ...parts);
const say = (text) => console.log(`\n${text}`);
const quote = (text) => console.log(text.replaceAll('\r', '').trimEnd().replace(/^/gm, '    '));
const run = (...args) => execFileSync(process.execPath, [...command, ...args], { encoding: 'utf8' });
const geodelta = (...args) =>
  quote(`$ geodelta ${args.map((arg) => (arg.includes(' ') ? `"${arg}"` : arg)).join(' ')}\n${run(...args)}`);

async function appears(path) {
  for (let waited = 0; !existsSync(path); waited += 50) {
    if (waited > 60_000) throw new Error(`${path} did not appear`);
    await sleep(50);
  }
  return path;
}

/** The arguments that lend the surveyor the blocks between two places of the street grid. */
function loan([west, south], [east, north], note) {
  const corners = [place(west, south), place(east, south), place(east, north), place(west, north)];
  const sides = [Math.min, Math.max].flatMap((most) => [0, 1].map((axis) => most(...corners.map((at) => at[axis]))));
  return ['checkout', 'surveyor', '--bbox', sides.map(Math.round).join(), '--note', note];
}

/** The surveyor edits a lent file, and moves it into the inbox when it is saved. Gives the text of the receipt. */
async function surveyorReturns(transaction, name, delivery, sql) {
  edit(box('surveyor', 'outbox', `checkout-${transaction}-writable.gpkg`), home(name), sql);
  renameSync(home(name), box('surveyor', 'inbox', name));
  return readFileSync(await appears(box('surveyor', 'outbox', `receipt-00000${delivery}.txt`)), 'utf8');
}

async function playExchange() {
  const network = town();
  const feed = (number) => appears(box('town', 'outbox', `feed-00000${number}.xml`));

  say(
    `2. Its master GIS drops a town's network of ${network.length} features into its inbox. The town hall is fed the mains.`,
  );
  writeFileSync(home('network.xml'), gasFile(network));
  writeFileSync(box('master', 'inbox', 'monday.xml'), gasFile(network));
  geodelta('inspect', await feed(1));

  say('3. A surveyor is lent two blocks, as a GeoPackage for QGIS.');
  geodelta(...loan([0.2, 0.8], [1.6, 2.2], 'Please survey the main in Březová.'));

  say('4. Meanwhile the master GIS corrects the date of pipe 115, and the town hall is fed that.');
  network.find(({ id }) => id === '115').properties.Laid = '03.09.2005';
  writeFileSync(box('master', 'inbox', 'tuesday.xml'), gasFile(network));
  await feed(2);

  say('5. The surveyor finds that the same pipe swerves by two metres, and returns the file. The receipt:');
  quote(await surveyorReturns('T1', 'brezova.gpkg', 3, swerve('115', 2)));

  say('6. The owner looks at the change, and approves it.');
  geodelta('tx', 'show', 'T1');
  geodelta('tx', 'approve', 'T1', '--reason', 'Agrees with the site sketch');

  say('7. Both edits are kept, and the town hall receives exactly the new one.');
  const [before, after] = [home('town-before.xml'), home('town-after.xml')];
  geodelta('patch', await feed(1), await feed(2), '-o', before);
  geodelta('patch', before, await feed(3), '-o', after);
  geodelta('diff', before, after);
  geodelta('log');

  say('8. The owner writes both edits to a report with a map, to open in a browser or send by mail.');
  geodelta('export', '-o', home('network-now.xml'));
  geodelta('diff', home('network.xml'), home('network-now.xml'), '--html', home('report.html'));
}

async function leaveWork(url) {
  say('9. The surveyor renews the town centre, and returns that too. It is also lent the east end.');
  run(...loan([1.8, 0.8], [3.9, 3.2], 'Renewal of Hlavní, and two new mains. Please give the date of laying.'));
  quote(await surveyorReturns('T2', 'town-centre.gpkg', 4, RENEWAL));
  run(...loan([5.15, 0.8], [6.2, 3.2], 'Please check the diameters. The valves were last seen in 2011.'));
  const token = (...args) => JSON.parse(run('--json', 'token', 'create', ...args)).token;
  say(`The hub keeps running until you press Ctrl-C.

As the owner, who has the town centre to approve:
    Open   ${url}/
    Token  ${token('--name', 'Demo owner')}

As the surveyor, who has the east end to download, edit and return (use a private window beside the owner's):
    Open   ${url}/portal
    Token  ${token('--partner', 'surveyor')}`);
}

/** Resolves with the address of the daemon's pages, if it serves any. It goes on reading the log, so that never fills. */
function whenReady(daemon) {
  return new Promise((resolve, reject) => {
    createInterface(daemon.stdout).on('line', (line) => {
      const { msg, url } = JSON.parse(line);
      if (msg === 'ready') resolve(url);
    });
    daemon.on('exit', () => reject(new Error('The daemon did not start.')));
  });
}

process.chdir(here('..'));
rmSync('demo-home', { recursive: true, force: true });
say('1. The owner makes a home with three partners, and starts the daemon.');
geodelta('init');
const http = serve ? '\n# On any free port of 127.0.0.1.\nhttp: { port: 0 }\n' : '';
writeFileSync(home('geodelta.yaml'), readFileSync(here('town/geodelta.yaml'), 'utf8') + http);
const daemon = spawn(process.execPath, [...command, 'daemon'], { stdio: ['ignore', 'pipe', 'inherit'] });
const exited = once(daemon, 'exit');
try {
  const url = await whenReady(daemon);
  await playExchange();
  if (serve) {
    await leaveWork(url);
    await Promise.race([exited, once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  }
} finally {
  daemon.kill();
  await exited;
}
say(`The files are in ${join(process.cwd(), box())}. Go on with: npx geodelta --home demo-home status`);
