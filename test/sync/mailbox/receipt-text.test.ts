import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { verdictLines } from '../../../src/sync/mailbox/receipt-text.js';
import { gas, pipe } from '../../support/gas.js';
import { makeHome } from '../../support/home.js';

const edits = (...sizes) => gas(sizes.map((DN, i) => pipe(i + 1, { c: 'u', DN })));

async function homeIn(language) {
  const home = await makeHome(
    `rules: { pipe: { types: { DN: integer } } }\npartners: { p: { language: ${language}, approval: required } }`,
  );
  await home.load(gas(pipe(1, { DN: 90 }), pipe(2, { DN: 90 })));
  await home.hub.checkout('p', { note: 'First line\r\nSecond line' });
  const read = (name) => readFileSync(join(home.box('p', 'outbox'), name), 'utf8').replaceAll('\r\n', '\n');
  const body = ({ delivery }, suffix = '') => read(`receipt-00000${delivery}${suffix}.txt`).replace(/^.*?\n\n/s, '');
  return { ...home, read, body, deliver: (content) => home.checkin('p', content, { keepOpen: true }) };
}

test('a receipt says what the owner has decided, and why', async () => {
  const { hub, deliver, body, read } = await homeIn('en');
  expect(read('notice-T1-lent.txt')).toBe("The owner's note on check-out T1:\n  First line\n  Second line\n");
  const first = await deliver(edits(110, 6300));
  expect(body(first)).toBe(
    "It passed the checks and awaits the owner's approval, as transaction T1. Nothing is applied until then.\nPending: 0 inserted, 2 updated, 0 deleted.\n",
  );
  await hub.reject('T1', {
    by: 'Anna',
    reason: 'Too wide\nSee the sketch',
    remarks: [{ kind: 'pipe', id: '2', text: '630?' }],
  });
  expect(body(first, '-decided')).toBe(`Rejected by the owner. Nothing was applied.
Check-out T1 stays open. Correct the file and deliver it again.
Decided by: Anna
Reason:
  Too wide
  See the sketch

Remarks:
  pipe 2: 630?
`);

  const second = await deliver(edits(110, 630));
  const third = await deliver(edits(110, 631));
  expect(body(third)).toContain(`It replaces your held delivery ${second.delivery}.`);
  await hub.approve('T1', { leaveOut: [{ kind: 'pipe', id: '2', remark: 'Still too wide' }] });
  expect(body(third, '-decided')).toBe(`Applied as revision 2: 0 inserted, 1 updated, 0 deleted.
Approved by the owner.
Check-out T1 stays open.

Left out by the owner, and not applied:
  pipe 2: Still too wide
`);

  const fourth = await deliver(edits(110, 632));
  await hub.approve('T1', { leaveOut: [{ kind: 'pipe', id: '2' }] });
  expect(body(fourth, '-decided')).toMatch(/^Not applied: all of its changes were turned down\.\n.*pipe 2\n$/s);
  await hub.revert(2, { reason: 'Wrong street' });
  expect(read('notice-revision-2-reverted.txt')).toMatch(
    /^The owner has reverted revision 2.*Reason: Wrong street\n$/s,
  );
});

test("receipts and notices are in the agreement's language, and the JSON is not", async () => {
  const { hub, checkin, deliver, body, read } = await homeIn('cs');
  const refused = await deliver(edits('široká'));
  expect(refused.problems[0].message).toContain('must be a whole number');
  expect(read('receipt-000002.txt')).toMatch(/^Potvrzení o dodávce 2\nSoubor: {3}file/);
  expect(body(refused)).toMatch(/^Odmítnuto\..*\nProblémy:\n.*:3: pipe 1: DN musí být celé číslo, nikoli "široká"\n$/s);
  await hub.extend('T1', { deadline: '2099-03-31' });
  expect(read('notice-T1-extended.txt')).toMatch(
    /^Správce změnil termín výpůjčky T1\.\nTermín vrácení: 31\. března 2099.* 23:59/,
  );
  await checkin('p', edits(90, 90));
  await hub.reopen('T1');
  expect(read('notice-T1-reopened.txt')).toContain('Správce znovu otevřel výpůjčku T1.');
  const held = await deliver(edits(110));
  await hub.cancel('T1', { reason: 'Jiná firma' });
  expect(read('cancelled-T1.txt')).toBe(
    `Správce zrušil transakci T1.\nVaše pozdržená dodávka ${held.delivery} nebyla zapsána.\nJejí soubory už nelze vrátit.\nDůvod: Jiná firma\n`,
  );
});

test.each([
  [1, '1 konflikt czeka'],
  [22, '22 konflikty czekają'],
  [25_000, '25000 konfliktów czeka'],
])('%i conflicts take the plural that Polish has for that number', (conflicts, words) => {
  const receipt = {
    outcome: 'held',
    delivery: 1,
    transaction: 'T1',
    conflicts,
    decided: 0,
    disputes: [],
    problems: [],
  };
  expect(verdictLines(receipt, 'pl')[0]).toContain(words);
});

test("an answer says how many of the sender's IDs it brings", () => {
  expect(verdictLines({ outcome: 'unchanged', delivery: 1, disputes: [], answered: 3 }, 'en')).toEqual([
    'Accepted. It changes nothing.',
    "It is an answer, with the sender's IDs for 3 features.",
  ]);
});
