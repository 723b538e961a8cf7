import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, until } from '../support/cli.js';
import { gas, pipe } from '../support/gas.js';
import { makeHome, save } from '../support/home.js';
import { serve } from './http-support.js';

async function lent(agreement) {
  const hub = await serve();
  hub.configure('port: 0', `partners: { a: ${agreement} }`);
  await hub.daemon.reload();
  await hub.load(gas(pipe(1, { DN: '90' }), pipe(2, { DN: '90' })));
  const text = readFileSync((await hub.hub.checkout('a')).writable, 'utf8');
  return { ...hub, edited: (DN) => text.replace('"90"', `"${DN}"`) };
}

test('a return in inbox/interim keeps the loan open, and the same file in the inbox then ends it', async () => {
  const { hub, box, list, edited } = await lent('{}');
  const interim = join(box('a', 'inbox'), 'Interim');
  mkdirSync(interim);
  save(interim, edited(110), 'work.xml');
  await until(() => expect(list('a', 'archive')).toEqual(['work.xml']));
  expect(readdirSync(interim)).toEqual([]);
  expect(await hub.transaction('T1')).toMatchObject({ state: 'open', receipt: { updated: 1, file: 'work.xml' } });
  expect((await hub.status()).waiting ?? []).toEqual([]);
  save(box('a', 'inbox'), edited(110), 'work.xml');
  await until(async () => expect((await hub.transaction('T1')).state).toBe('committed'));
});

test("over HTTP, a stale decision gets 409, and a decision is signed with the token's name", async () => {
  const { hub, root, client, edited } = await lent('{ approval: required }');
  const owner = client((await hub.createToken({ name: 'Jana' })).token);
  const deliver = (DN) => hub.checkin(save(root, edited(DN)), { from: 'a' });
  const shown = async () => (await owner.get('transactions/T1')).json.stateToken;
  await deliver(95);
  const state = await shown();
  await deliver(9);
  expect(await owner.post('transactions/T1/approve', { state })).toMatchObject({ status: 409, code: 'stale-decision' });
  expect((await owner.post('transactions/T1/reject', {})).status).toBe(400);
  const rejected = await owner.post('transactions/T1/reject', { state: await shown(), reason: 'DN 9?' });
  expect(rejected.json).toMatchObject({ fate: 'rejected', review: { by: 'Jana', reason: 'DN 9?' } });
  await deliver(110);
  expect((await owner.post('transactions/T1/approve', {})).json).toMatchObject({ outcome: 'applied', updated: 1 });
  expect((await owner.post('transactions/T1/reopen', {})).json.state).toBe('open');
});

test('the command line shows old and new values, and leaves out a feature whose ID has a colon and an equals sign', async () => {
  const home = await makeHome('partners: { a: { approval: required } }');
  await home.load(gas(pipe('a:b=c', { DN: '90' }), pipe(2, { DN: '90' })));
  await home.from('a', gas(pipe('a:b=c', { DN: '6300' }), pipe(2, { DN: '110' })));
  await home.hub.close();
  const geodelta = (...args) => run(['--home', home.root, ...args]);
  expect((await geodelta('tx', 'show', 'T1')).out).toMatch(/awaits approval.*~ pipe 2\n +DN: "90" -> "110"/s);
  const approved = await geodelta(
    '--json',
    'tx',
    'approve',
    'T1',
    '--leave-out',
    'pipe:a:b=c=DN=6300?',
    '--by',
    'Jana',
  );
  expect(approved.code).toBe(0);
  expect(JSON.parse(approved.out)).toMatchObject({
    updated: 1,
    review: { by: 'Jana', remarks: [{ id: 'a:b=c', text: 'DN=6300?' }] },
  });
});
