// The whole exchange loop, with the real daemon, in ./demo-home.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const command = [here('../dist/cli/main.js'), '--home', 'demo-home'];
const box = (...parts) => join('demo-home', 'exchange', ...parts);
const say = (text) => console.log(`\n${text}`);
const quote = (text) => console.log(text.trimEnd().replace(/^/gm, '    '));

function geodelta(...args) {
  quote(`$ geodelta ${args.join(' ')}\n${execFileSync(process.execPath, [...command, ...args], { encoding: 'utf8' })}`);
}

async function appears(path) {
  for (let waited = 0; !existsSync(path); waited += 50) {
    if (waited > 30_000) throw new Error(`${path} did not appear`);
    await sleep(50);
  }
  return path;
}

/** Saves a copy with one piece of text replaced, as someone's GIS would after an edit. */
function edit(from, to, old, fresh) {
  const text = readFileSync(from, 'latin1');
  if (!text.includes(old)) throw new Error(`${from} has no ${old}`);
  writeFileSync(to, text.replace(old, fresh), 'latin1');
}

process.chdir(here('..'));
rmSync('demo-home', { recursive: true, force: true });
say('1. The owner makes a home with three partners, and starts the daemon.');
geodelta('init');
copyFileSync(here('gas/geodelta.yaml'), join('demo-home', 'geodelta.yaml'));
const daemon = spawn(process.execPath, [...command, 'daemon'], { stdio: ['ignore', 'pipe', 'inherit'] });
const exited = once(daemon, 'exit');
try {
  await Promise.race([once(daemon.stdout, 'data'), exited]);

  say('2. Its master GIS drops the network into its inbox. The town hall is fed the pipes.');
  copyFileSync(here('gas/network.xml'), box('master', 'inbox', 'monday.xml'));
  geodelta('inspect', await appears(box('town', 'outbox', 'feed-000001.xml')));

  say('3. A surveyor is lent the pipes of two streets.');
  geodelta('checkout', 'surveyor', '--kind', 'pipe', '--bbox', '-743080,-1043560,-742940,-1043420');

  say('4. Meanwhile the master GIS corrects the date of pipe 103, and the town hall is fed that.');
  edit(here('gas/network.xml'), box('master', 'inbox', 'tuesday.xml'), '03.09.2004', '03.09.2005');
  await appears(box('town', 'outbox', 'feed-000002.xml'));

  say('5. The surveyor finds a bend of the same pipe two metres off, and returns the file. The receipt:');
  const lent = box('surveyor', 'outbox', 'checkout-T1-writable.xml');
  edit(lent, box('surveyor', 'inbox', 'corrected.xml'), '-742962;-1043530', '-742964;-1043530');
  quote(readFileSync(await appears(box('surveyor', 'outbox', 'receipt-000003.txt')), 'utf8').replaceAll('\r', ''));

  say('6. Both edits are kept, and the town hall receives exactly the new one.');
  const [second, third] = [
    box('town', 'outbox', 'feed-000002.xml'),
    await appears(box('town', 'outbox', 'feed-000003.xml')),
  ];
  const [before, after] = [join('demo-home', 'town-before.xml'), join('demo-home', 'town-after.xml')];
  geodelta('patch', box('town', 'outbox', 'feed-000001.xml'), second, '-o', before);
  geodelta('patch', before, third, '-o', after);
  geodelta('diff', before, after);
  geodelta('log');

  say('7. The owner writes both edits to a report with a map, to open in a browser or send by mail.');
  const now = join('demo-home', 'network-now.xml');
  geodelta('export', '-o', now);
  geodelta('diff', join('examples', 'gas', 'network.xml'), now, '--html', join('demo-home', 'report.html'));
} finally {
  daemon.kill();
  await exited;
}
say(`The files are in ${join(process.cwd(), box())}. Go on with: npx geodelta --home demo-home status`);
