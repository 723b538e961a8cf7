import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { deliveryLog } from '../../support/deliveries.js';
import { gas, pipe, valve } from '../../support/gas.js';
import { counts, makeHome } from '../../support/home.js';

const marked = (c) => (id, fields) => pipe(id, { c, ...fields });
const [i, u] = [marked('i'), marked('u')];
const START = { 'pipe 1': { DN: '90', M: 'PE' }, 'pipe 2': { DN: '90', M: 'PE' }, 'valve 7': { N: '7' } };
const WORK = gas(u(1, { DN: '6300', M: 'steel' }), u(2, { DN: '110' }), i(3, { DN: '63' }), valve(7, { c: 'd' }));
const PIPE_1 = { kind: 'pipe', id: '1' };

const failsWith = (promise, messageKey) => expect(promise).rejects.toMatchObject({ problems: [{ messageKey }] });
const outboxText = (home, name) => readFileSync(join(home.box('a', 'outbox'), name), 'utf8');

async function network(config = 'approval: required\npartners: { a: {}, b: { approval: none } }') {
  const home = await makeHome(config);
  await home.load(gas(pipe(1, START['pipe 1']), pipe(2, START['pipe 2']), valve(7, START['valve 7'])));
  return home;
}

async function awaiting(options) {
  const home = await network();
  await home.hub.checkout('a');
  return { home, receipt: await home.checkin('a', WORK, options) };
}

describe('approval: required', () => {
  test('holds a clean return, and shows all that it would change', async () => {
    const { home, receipt } = await awaiting();
    const pending = { inserted: 1, updated: 2, deleted: 1 };
    expect(receipt).toMatchObject({ outcome: 'held', awaitsApproval: true, conflicts: 0, updated: 0, pending });
    expect(await home.state()).toEqual(START);
    await home.restart();
    const shown = await home.hub.transaction('T1');
    expect(shown).toMatchObject({ state: 'held', awaitsApproval: true, pending, changeCount: 4 });
    expect(shown.lent.map(({ id }) => id)).toEqual(['1', '2', '7']);
    expect(shown.changes[1]).toMatchObject({
      op: 'update',
      id: '2',
      fields: [{ name: 'DN', before: '90', after: '110' }],
    });
    expect((await home.hub.transaction('T1', { offset: 2, limit: 1 })).changes).toEqual([shown.changes[2]]);
  });

  test("lets through the operator's files, an exempt partner's, and one that changes nothing", async () => {
    const home = await network();
    expect((await home.load(gas(u(1, { DN: '100' })))).outcome).toBe('applied');
    expect((await home.from('b', gas(i(9, {})))).outcome).toBe('applied');
    expect((await home.from('a', gas(pipe(2, START['pipe 2'])))).outcome).toBe('unchanged');
    expect((await home.from('a', gas(i(10, {})), { force: true })).outcome).toBe('held');
  });

  test('a dry run lists its changes in pages, and leaves nothing behind', async () => {
    const home = await network();
    const first = await home.from('a', WORK, { dryRun: true, limit: 3 });
    expect(first).toMatchObject({ outcome: 'held', awaitsApproval: true, changeCount: 4, pending: { updated: 2 } });
    const rest = await home.from('b', WORK, { dryRun: true, offset: 3 });
    expect(rest).toMatchObject({ outcome: 'applied', pending: first.pending });
    expect([...first.changes, ...rest.changes].map(({ id }) => id).sort()).toEqual(['1', '2', '3', '7']);
    expect(await home.hub.transactions({ all: true })).toEqual({ transactions: [] });
  });
});

describe('approve', () => {
  test('commits, and records who decided, when and why', async () => {
    const { home } = await awaiting();
    const receipt = await home.hub.approve('T1', { by: 'jana', reason: 'checked on site' });
    expect([receipt.outcome, ...counts(receipt)]).toEqual(['applied', 1, 2, 1]);
    const review = { action: 'approve', by: 'jana', reason: 'checked on site', time: expect.any(String), delivery: 2 };
    expect((await home.hub.log()).revisions[0].review).toEqual(review);
    expect(await home.hub.transaction('T1')).toMatchObject({
      state: 'committed',
      reviews: [review],
      receipt: { review },
    });
    await failsWith(home.hub.approve('T1'), 'wrong-state.nothing-held');
  });

  test('judges the file again: a new conflict keeps it held, and one that has lapsed does not', async () => {
    const { home } = await awaiting();
    await home.load(gas(u(2, { DN: '160' })));
    expect(await home.hub.approve('T1')).toMatchObject({ outcome: 'held', conflicts: 1 });
    await home.hub.revert(2);
    expect((await home.hub.approve('T1')).outcome).toBe('applied');
  });

  test('a file whose conflicts have lapsed since it was shown can still be resolved for the hub', async () => {
    const home = await network();
    await home.hub.checkout('b');
    await home.load(gas(u(2, { DN: '160' })));
    await home.checkin('b', WORK);
    await home.hub.revert(2);
    expect((await home.hub.transaction('T1')).details).toEqual([]);
    expect((await home.hub.resolve('T1', { take: 'hub' })).outcome).toBe('applied');
  });

  test('leaves features out whole, and tells the partner why', async () => {
    const { home } = await awaiting();
    await home.load(gas(u(1, { DN: '100' })));
    const leaveOut = [
      { ...PIPE_1, remark: 'DN 6300?' },
      { kind: 'valve', id: '7' },
      { kind: 'pipe', id: '3' },
    ];
    const receipt = await home.hub.approve('T1', { leaveOut });
    expect(await home.state()).toEqual({
      ...START,
      'pipe 1': { DN: '100', M: 'PE' },
      'pipe 2': { DN: '110', M: 'PE' },
    });
    expect(receipt.review.remarks).toEqual([{ ...PIPE_1, text: 'DN 6300?' }]);
    expect(outboxText(home, 'receipt-000002-decided.txt')).toContain('DN 6300?');
  });

  test('refuses to leave out what the file does not change, and applies nothing', async () => {
    const { home } = await awaiting();
    await failsWith(home.hub.approve('T1', { leaveOut: [{ kind: 'Pipe', id: '1' }] }), 'not-in-delivery.unchanged');
    expect(await home.state()).toEqual(START);
  });

  test('what is left out stays out while conflicts are decided, until that is undone', async () => {
    const { home } = await awaiting();
    await home.load(gas(u(2, { DN: '160' })));
    expect(await home.hub.approve('T1', { leaveOut: [PIPE_1] })).toMatchObject({ outcome: 'held', conflicts: 1 });
    const changed = async () => (await home.hub.transaction('T1')).changes.map(({ id }) => id);
    expect(await changed()).toEqual(['3', '7']);
    await home.hub.resolve('T1', { take: 'none', ...PIPE_1 });
    expect(await changed()).toEqual(['1', '3', '7']);
    await home.hub.approve('T1', { leaveOut: [PIPE_1] });
    await home.hub.resolve('T1', { take: 'partner' });
    expect(await home.state()).toMatchObject({ 'pipe 1': START['pipe 1'], 'pipe 2': { DN: '110' } });
  });

  test.each([
    ['a loan', (home, file) => home.checkin('a', file, { keepOpen: true })],
    ['a fed copy', (home, file) => home.from('a', file)],
  ])('the other edits of a feature that was left out come in with the corrected file of %s', async (copy, deliver) => {
    const home = await network();
    await (copy === 'a loan' ? home.hub.checkout('a') : home.feed('a'));
    await home.hub.approve((await deliver(home, WORK)).transaction, { leaveOut: [PIPE_1] });
    await home.hub.approve((await deliver(home, gas(u(1, { DN: '63', M: 'steel' })))).transaction);
    expect((await home.state())['pipe 1']).toEqual({ DN: '63', M: 'steel' });
  });

  test("the sender's feed undoes what was left out", async () => {
    const home = await network();
    await home.feed('a');
    await home.from('a', WORK);
    await home.hub.approve('T1', { leaveOut: [PIPE_1, { kind: 'pipe', id: '3' }] });
    expect(await home.feed('a')).toMatchObject({ 'pipe 1': START['pipe 1'], 'pipe 3': { mark: 'delete' } });
  });
});

describe('several files of one partner that await approval', () => {
  async function approvedInTurn(home, ...files) {
    for (const file of files) expect((await home.from('a', file)).outcome).toBe('held');
    const outcomes = [];
    for (const { id } of (await home.hub.transactions()).transactions)
      outcomes.push((await home.hub.approve(id)).outcome);
    return outcomes;
  }

  test('come to what they would have without approval: a second edit, one taken back, and a new feature corrected', async () => {
    const home = await network();
    await home.feed('a');
    const monday = gas(u(1, { DN: '110' }), u(2, { DN: '110' }), i(3, { DN: '63' }), i(4, {}));
    const tuesday = gas(u(1, { DN: '125' }), u(2, { DN: '90' }), u(3, { DN: '50' }), pipe(4, { c: 'd' }));
    expect(await approvedInTurn(home, monday, tuesday)).toEqual(['applied', 'applied']);
    expect(await home.state()).toEqual({ ...START, 'pipe 1': { DN: '125', M: 'PE' }, 'pipe 3': { DN: '50' } });
    expect(await home.feed('a')).toBeNull();
  });

  test('ask the owner about an old value that a feed file may have brought back', async () => {
    const home = await network();
    await home.feed('a', { leave: true });
    const files = [gas(u(1, { DN: '110' })), gas(u(1, { DN: '90' }), u(2, { DN: '63' }))];
    expect(await approvedInTurn(home, ...files)).toEqual(['applied', 'held']);
    expect((await home.hub.transaction('T2')).details).toMatchObject([{ id: '1', reason: 'set-back' }]);
  });

  test('a correction of a new feature cannot go in before the feature', async () => {
    const home = await network();
    await home.from('a', gas(i(3, { DN: '63' })));
    await home.from('a', gas(u(3, { DN: '50' })));
    expect(await home.hub.resolve('T2', { take: 'partner' })).toMatchObject({
      outcome: 'held',
      disputes: [{ reason: 'earlier-held' }],
    });
  });
});

describe('reject', () => {
  test('drops the file, keeps the loan and its locks, and takes the corrected file whole', async () => {
    const { home } = await awaiting();
    await failsWith(home.hub.reject('T1', { reason: ' ' }), 'bad-call.no-reason');
    const receipt = await home.hub.reject('T1', {
      reason: 'Depths are missing',
      remarks: [{ ...PIPE_1, text: 'DN 6300?' }],
    });
    expect(receipt).toMatchObject({ outcome: 'refused', fate: 'rejected', keptOpen: true });
    expect(outboxText(home, 'receipt-000002-decided.txt')).toMatch(/Depths are missing.*pipe 1.*DN 6300\?/s);
    expect(await home.hub.transaction('T1')).toMatchObject({ state: 'open', file: null, changes: [] });
    expect((await home.hub.checkout('b')).features).toBe(0);
    await home.checkin('a', WORK.replace('6300', '63'));
    expect(counts(await home.hub.approve('T1'))).toEqual([1, 2, 1]);
  });

  test('ends a delivery that is no return, whose edits the feed then undoes', async () => {
    const home = await network();
    await home.feed('a');
    await home.from('a', gas(u(1, { DN: '6300' })));
    await home.hub.reject('T1', { reason: 'no' });
    expect((await home.hub.transaction('T1')).state).toBe('cancelled');
    expect(await home.feed('a')).toMatchObject({ 'pipe 1': START['pipe 1'] });
  });
});

describe('the log of deliveries and the partner', () => {
  test('a file that is replaced or cancelled no longer shows as held', async () => {
    const { home } = await awaiting();
    expect((await home.checkin('a', WORK.replace('6300', '63'))).replaces).toEqual([2]);
    await home.hub.cancel('T1', { reason: 'The job is off' });
    expect((await deliveryLog(home)).map(({ outcome, fate }) => [outcome, fate])).toEqual([
      ['applied', undefined],
      ['refused', 'replaced'],
      ['refused', 'cancelled'],
    ]);
    expect(outboxText(home, 'cancelled-T1.txt')).toContain('The job is off');
  });

  test('the partner is told of a moved deadline, a revert, and the revert of that', async () => {
    const { home } = await awaiting({ keepOpen: true });
    await home.hub.approve('T1');
    await home.hub.extend('T1', { deadline: '2099-05-17T12:00Z' });
    expect(outboxText(home, 'notice-T1-extended.txt')).toContain('2099');
    await home.hub.revert(2, { reason: 'Wrong street' });
    expect(outboxText(home, 'notice-revision-2-reverted.txt')).toContain('Wrong street');
    expect((await deliveryLog(home))[1]).toMatchObject({ outcome: 'applied', fate: 'reverted' });
    await home.hub.revert(3);
    expect(home.list('a', 'outbox')).toContain('notice-revision-2-restored.txt');
    expect((await deliveryLog(home))[1].fate).toBeUndefined();
  });
});

describe('a decision that names a state', () => {
  const DECISIONS = {
    approve: (hub, state) => hub.approve('T1', { state }),
    reject: (hub, state) => hub.reject('T1', { state, reason: 'no' }),
    resolve: (hub, state) => hub.resolve('T1', { state, take: 'partner' }),
    cancel: (hub, state) => hub.cancel('T1', { state }),
  };

  test.each(Object.entries(DECISIONS))(
    '%s is refused after another file or a change of its features',
    async (_, decide) => {
      const { home } = await awaiting();
      const token = async () => (await home.hub.transaction('T1')).stateToken;
      const first = await token();
      await home.checkin('a', WORK.replace('6300', '9'));
      await failsWith(decide(home.hub, first), 'stale-decision.transaction');
      const second = await token();
      await home.load(gas(u(2, { M: 'PVC' })));
      await failsWith(decide(home.hub, second), 'stale-decision.hub');
      const third = await token();
      await home.load(gas(i(99, {})));
      await decide(home.hub, third);
      expect((await home.hub.transaction('T1')).state).not.toBe('held');
    },
  );

  test("shows the hub's present value in a conflict", async () => {
    const { home } = await awaiting();
    for (const DN of ['160', '225']) {
      await home.load(gas(u(2, { DN })));
      expect((await home.hub.transaction('T1')).details).toMatchObject([{ id: '2', hub: DN, partner: '110' }]);
    }
  });

  test.each(['extend', 'refresh'])('a double click does not %s twice', async (action) => {
    const home = await network();
    await home.hub.checkout('a');
    const { stateToken: state } = await home.hub.transaction('T1');
    await home.hub[action]('T1', { state });
    await failsWith(home.hub[action]('T1', { state }), 'stale-decision.transaction');
  });
});

describe('reopen', () => {
  async function returned() {
    const home = await network('partners: { a: { returns: whole }, b: {} }');
    await home.hub.checkout('a');
    const copy = (one, two, ...more) =>
      gas(
        pipe(1, { ...START['pipe 1'], ...one }),
        pipe(2, { ...START['pipe 2'], ...two }),
        valve(7, START['valve 7']),
        more,
      ).replace('<ec>', '<!-- geodelta transaction T1 --><ec>');
    await home.checkin('a', copy({ DN: '110' }, {}, pipe(3, { DN: '63' })));
    return { home, copy };
  }

  test('takes the second half of the work, and keeps what the hub has changed between the two', async () => {
    const { home, copy } = await returned();
    await home.load(gas(u(1, { DN: '125' })));
    expect(await home.hub.reopen('T1')).toMatchObject({ state: 'open', closed: null });
    expect((await home.hub.checkout('b')).features).toBe(0);
    const receipt = await home.checkin('a', copy({ DN: '110' }, { DN: '160' }, pipe(3, { DN: '50' })));
    expect([receipt.outcome, ...counts(receipt)]).toEqual(['applied', 0, 2, 0]);
    expect(await home.state()).toMatchObject({
      'pipe 1': { DN: '125' },
      'pipe 2': { DN: '160' },
      'pipe 3': { DN: '50' },
    });
  });

  test('after a revert, the right file brings all its edits, also those that the wrong one had', async () => {
    const { home, copy } = await returned();
    await home.hub.revert(2);
    await home.hub.reopen('T1');
    const receipt = await home.checkin('a', copy({ DN: '110' }, { DN: '160' }, pipe(3, { DN: '63' })));
    expect([receipt.outcome, ...counts(receipt)]).toEqual(['applied', 1, 2, 0]);
  });

  test('is refused once a feature is lent to someone else, and for what is no returned loan', async () => {
    const { home } = await returned();
    await home.hub.checkout('b', { ids: ['2'] });
    await failsWith(home.hub.reopen('T1'), 'lent-elsewhere.returned');
    await failsWith(home.hub.reopen('T2'), 'wrong-state.event');
    await home.hub.cancel('T2');
    expect((await home.hub.reopen('T1', { deadline: '7d' })).deadline).not.toBeNull();
  });
});
