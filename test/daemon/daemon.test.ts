import { appendFileSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { run, startDaemon, until } from '../support/cli.js';
import { gas, pipe, point } from '../support/gas.js';
import { contentOf, save, tempFolder } from '../support/home.js';

async function running(settings = '', root = tempFolder()) {
  save(
    root,
    `daemon: { settle: 30ms, debounce: 10ms${settings} }\npartners: { a: { sequence: "n{n}.xml" }, b: { feed: on-change }, c: { feed: "* * * * * *" } }`,
    'geodelta.yaml',
  );
  const box = (partner, name) => join(root, 'exchange', partner, name);
  const list = (partner, name) => readdirSync(box(partner, name)).sort();
  return {
    root,
    box,
    list,
    daemon: await startDaemon(root),
    geodelta: (...args) => run(['--home', root, '--json', ...args]),
    drop: (name, content) => save(box('a', 'inbox'), content, name),
    has: (partner, name, file) => until(() => expect(list(partner, name)).toContain(file)),
  };
}

test('a return in the inbox is checked in, and another partner receives exactly that change', async () => {
  const { root, box, list, daemon, geodelta, drop, has } = await running();
  await geodelta('import', save(root, gas(pipe(1, { DN: '100', g: point(1, 1) }), pipe(2, { DN: '80' }))));
  await has('b', 'outbox', 'feed-000001.xml');
  const { json } = await geodelta('checkout', 'a');
  drop('opraveno č. 1.XML', readFileSync(json.writable, 'latin1').replace('"100"', '"150"'));

  await has('a', 'archive', 'opraveno č. 1.XML');
  await has('b', 'outbox', 'feed-000002.xml');
  expect(await contentOf(join(box('b', 'outbox'), 'feed-000002.xml'))).toEqual({
    'pipe 1': { mark: 'update', DN: '150' },
  });
  const receipt = readFileSync(join(box('a', 'outbox'), 'receipt-000002.txt'), 'utf8');
  expect(receipt).toContain('Applied as revision 2: 0 inserted, 1 updated, 0 deleted.\r\nCheck-out T1 is closed.');
  expect(list('a', 'inbox')).toEqual([]);
  expect(await daemon.stop()).toBe(0);
  expect((await geodelta('status')).json).toMatchObject({ revision: 2, transactions: [] });
});

test('a file is taken only when it is complete, and does not hold up others', async () => {
  const { list, drop, has, geodelta } = await running();
  const content = gas(pipe(1), pipe(2));
  const slow = drop('slow.xml', content.slice(0, 20));
  drop('copy.xml.part', content);
  drop('reserved.xml', Buffer.from(content).fill(0, 50, 70));
  drop('whole.xml', gas(pipe(3)));
  await has('a', 'archive', 'whole.xml');
  appendFileSync(slow, content.slice(20, -7));
  await sleep(300);
  expect(list('a', 'inbox')).toEqual(['copy.xml.part', 'reserved.xml', 'slow.xml']);
  appendFileSync(slow, content.slice(-7));
  await has('a', 'archive', 'slow.xml');
  expect((await geodelta('status')).json.features).toBe(3);
});

test('what is broken, foreign, a link, or incomplete for too long is rejected with a receipt', async () => {
  const { root, box, list, drop, geodelta } = await running(', incomplete: 400ms');
  drop('bad.xml', gas(pipe(9, { c: 'd' })));
  drop('notes.txt', 'Dear colleagues,\nthe files follow tomorrow.\n');
  drop('cut.xml', gas(pipe(1)).slice(0, -9));
  symlinkSync(save(root, gas(pipe(1))), join(box('a', 'inbox'), 'link.xml'));
  await until(() => expect(list('a', 'rejected')).toEqual(['bad.xml', 'cut.xml', 'link.xml', 'notes.txt']));
  const receipts = list('a', 'outbox').map((name) => readFileSync(join(box('a', 'outbox'), name), 'utf8'));
  expect(receipts).toHaveLength(4);
  expect(receipts.join()).toContain('bad.xml:3: pipe 9: there is no such feature to delete');
  expect((await geodelta('status')).json.revision).toBe(0);
});

test('files that wait at the start are taken, and one name twice keeps both', async () => {
  const root = tempFolder();
  mkdirSync(join(root, 'exchange/a/inbox'), { recursive: true });
  save(join(root, 'exchange/a/inbox'), gas(pipe(1)), 'x.xml');
  const { drop, has } = await running('', root);
  await has('a', 'archive', 'x.xml');
  drop('x.xml', gas(pipe(2)));
  await has('a', 'archive', '000002-x.xml');
});

test("only the home's owner reaches the socket, however long the home's path", async () => {
  const root = join(tempFolder(), 'long'.repeat(30));
  mkdirSync(root);
  const { geodelta } = await running('', root);
  const file = join(root, '.geodelta', 'daemon.json');
  const { socket } = JSON.parse(readFileSync(file, 'utf8'));
  for (const path of [file, socket, join(socket, '..')]) expect(statSync(path).mode & 0o077).toBe(0);
  const connection = connect(socket);
  connection.write('{"token":"guess","name":"status","args":[],"cwd":"."}\n');
  expect(JSON.parse(await text(connection)).problems[0].code).toBe('not-allowed');
  expect((await geodelta('status')).code).toBe(0);
});

test('a second daemon is refused, and commands work after the first is killed', async () => {
  const { daemon, geodelta } = await running();
  expect(await geodelta('daemon')).toMatchObject({ code: 1, json: { problems: [{ code: 'daemon-running' }] } });
  await daemon.stop('SIGKILL');
  expect((await geodelta('status')).code).toBe(0);
});

test('a gap in the sequence waits with a message, and a cron feed and an acknowledgement follow', async () => {
  const { box, list, drop, has, geodelta } = await running();
  drop('n3.xml', gas(pipe(1, { DN: '3' })));
  drop('n2.xml', gas(pipe(1, { DN: '2' })));
  await until(() =>
    expect(readFileSync(join(box('a', 'outbox'), 'waiting.txt'), 'utf8')).toContain(
      'n2.xml waits: this is number 2, but number 1',
    ),
  );
  drop('n1.xml', gas(pipe(1, { DN: '1' })));
  await has('a', 'archive', 'n3.xml');
  expect((await geodelta('log')).json.revisions.map(({ file }) => file)).toEqual(['n3.xml', 'n2.xml', 'n1.xml']);
  expect(list('a', 'outbox')).not.toContain('waiting.txt');
  await has('c', 'outbox', 'feed-000001.xml');
  save(box('c', 'inbox'), '', 'feed-000001.xml.ack');
  await has('c', 'archive', 'feed-000001.xml.ack');
  expect((await geodelta('status')).json.partners[2].confirmed).toBe(1);
});
