import { readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { answersText } from '../../../src/cli/answers-text.js';
import { answer, example, recordsIn } from '../../codecs/jvf/support.js';
import { serve } from '../../faults/nth-daemon.js';
import { gas, line, pipe, point, valve } from '../../support/gas.js';
import { counts, makeHome, save } from '../../support/home.js';

// These tests play the example home examples/dtm, whose partner gives new features its own IDs.

const CONFIG = readFileSync(example('geodelta.yaml'), 'utf8');
const ROUTE = line([-743000, -1043000], [-743010, -1043000]);
const mapId = (number) => `7200001000000000${number}`;

async function utility(config = CONFIG) {
  const home = await makeHome(config);
  await home.hub.import(example('network.xml'), { from: 'master' });
  return Object.assign(home, {
    edit: (...records) => home.from('master', gas(...records)),
    answer: () => home.hub.import(example('answer.xml'), { from: 'dtm' }),
    awaited: async () => (await home.hub.status()).partners.find(({ name }) => name === 'dtm').answers,
    /** The next feed file, as lines of mark, ID and IDExterni. */
    async sent(options) {
      const { file } = await home.hub.send('dtm', options);
      if (!file) return [];
      [home.text, home.records] = [readFileSync(file, 'utf8'), recordsIn(file)];
      rmSync(file);
      return home.records.map(({ mark, ID = '-', IDExterni }) => `${mark} ${ID} ${IDExterni}`);
    },
  });
}

async function answered(config) {
  const home = await utility(config);
  await home.sent();
  await home.answer();
  return home;
}

test('the example: inserts go out under our IDs, and later changes wait for the answer and then use its IDs', async () => {
  const home = await utility();
  expect((await home.hub.status()).problems).toEqual([]);
  expect(await home.sent()).toEqual(['101', '102', '103', '301', '201', '202'].map((id) => `i - ${id}`));
  expect(home.records[2]).toMatchObject({
    IDVlastnika: 'SUBJ-00100001',
    Dimenze: '80',
    TlakovaHladinaPlynovodniSite: '1',
    StavTrasySiteTI: '2',
    VedeniSiteVJineStavbe: '98',
  });
  expect(await home.awaited()).toEqual({ unanswered: 6, waiting: 0, changes: [] });

  await home.hub.import(example('change.xml'), { from: 'master' });
  const changes = [
    { kind: 'pipe', id: '102', op: 'update', file: 1 },
    { kind: 'pipe', id: '103', op: 'delete', file: 1 },
  ];
  expect(await home.awaited()).toEqual({ unanswered: 6, waiting: 2, changes });
  expect(await home.sent()).toEqual(['i - 104']);
  expect(await home.hub.send('dtm')).toMatchObject({
    file: null,
    waiting: 2,
    problems: changes.map(({ id }) => ({ code: 'awaits-answer', id })),
  });
  expect(answersText((await home.hub.status()).partners[1])[1]).toBe(
    'dtm has not answered with its IDs for 7 features. 2 changes wait for that:',
  );

  await home.restart();
  expect(await home.answer()).toMatchObject({ outcome: 'unchanged', answered: 6, problems: [] });
  expect(await home.awaited()).toEqual({ unanswered: 1, waiting: 0, changes: [] });
  expect(await home.sent()).toEqual([`u ${mapId(2)} 102`, `d ${mapId(3)} 103`]);
  expect(home.records.map(({ Dimenze }) => Dimenze)).toEqual(['110', '80']);
  expect(await home.sent()).toEqual([]);
  expect(await home.feed('master')).toBeNull();
});

test('the daemon takes the answer from the inbox, and then sends what has waited', async () => {
  const home = await utility(`daemon: { settle: 0ms, debounce: 0ms }\n${CONFIG}`);
  await home.sent();
  await home.edit(pipe(102, { DN: 110 }));
  await home.hub.close();
  save(home.box('dtm', 'inbox'), readFileSync(example('answer.xml')), 'odpoved.xml');
  await serve(home.root, () => expect(home.list('dtm', 'outbox')).toContain('feed-000002.jvf.xml'));
  expect(recordsIn(home.box('dtm', 'outbox/feed-000002.jvf.xml'))).toMatchObject([{ mark: 'u', ID: mapId(2) }]);
});

test('every feature that the map would refuse is named, and nothing is sent or noted', async () => {
  const home = await utility();
  await home.edit(
    pipe(7, { g: ROUTE }),
    pipe(8, { DN: '6/4"', Pressure: 'high', g: ROUTE }),
    pipe(9, { DN: 50, g: ROUTE + line([-743050, -1043000], [-743060, -1043000]) }),
    valve(10, { Type: 'gate' }),
  );
  const { problems } = await home.hub.send('dtm').catch((cause) => cause);
  expect(problems.filter(({ severity }) => severity === 'error').map(({ id, code }) => `${id} ${code}`)).toEqual([
    '7 missing-property',
    '8 wrong-type',
    '8 value-not-allowed',
    '9 wrong-geometry',
    '10 wrong-geometry',
  ]);
  expect([home.list('dtm', 'outbox').filter((name) => name.includes('feed')), await home.awaited()]).toEqual([
    [],
    undefined,
  ]);
});

test('two kinds with one ID are announced under different names', async () => {
  const home = await answered();
  await home.edit(valve(101, { g: point(-743000, -1043000) }));
  expect(await home.sent()).toEqual(['i - valve-101']);
  await home.from('dtm', answer({ 'valve-101': mapId(9) }));
  await home.edit(valve(101, { Type: 'shaft' }), pipe(101, { DN: 200 }));
  expect(await home.sent()).toEqual([`u ${mapId(1)} 101`, `u ${mapId(9)} valve-101`]);
});

test('a feature that is deleted and comes back is announced anew, and its old answer does not count', async () => {
  const home = await answered();
  await home.edit(pipe(103, { c: 'd' }));
  await home.sent();
  await home.hub.revert(2);
  expect(await home.sent()).toEqual(['i - 103']);
  expect((await home.from('dtm', answer({ 103: mapId(3) }))).answered).toBeUndefined();
  await home.from('dtm', answer({ 103: mapId(8) }));
  await home.load(gas(pipe(103, { DN: 100 })));
  expect(await home.sent()).toEqual([`u ${mapId(8)} 103`]);
});

test('an answer that contradicts what is known is refused whole, and one for unknown features is noted', async () => {
  const home = await utility();
  await home.sent();
  await home.from('dtm', answer({ 101: mapId(1) }));
  const refusal = await home.from('dtm', answer({ 101: mapId(7), 102: mapId(1), 103: mapId(3) }));
  expect(refusal).toMatchObject({
    outcome: 'refused',
    problems: [
      { id: '101', line: 2 },
      { id: '102', line: 3 },
    ],
  });
  await home.from('dtm', answer({ 103: mapId(3) }), { dryRun: true });
  expect((await home.awaited()).unanswered).toBe(5);
  const stray = await home.from('dtm', answer({ 999: mapId(9), 102: mapId(2) }));
  expect(stray).toMatchObject({ answered: 1, problems: [{ code: 'unknown-id', id: '999' }] });
});

test('an answer that came too early, or without its sender, can be delivered again', async () => {
  const home = await utility();
  expect((await home.answer()).answered).toBeUndefined();
  await home.sent();
  expect((await home.hub.import(example('answer.xml'))).problems).toMatchObject([{ code: 'records-ignored' }]);
  expect((await home.answer()).answered).toBe(6);
});

test('a full feed repeats no insert, and loses no delete', async () => {
  const home = await utility();
  await home.sent();
  await home.from('dtm', answer({ 101: mapId(1), 103: mapId(3) }));
  await home.edit(pipe(103, { c: 'd' }));
  expect(await home.sent({ full: true })).toEqual([`u ${mapId(1)} 101`, `d ${mapId(3)} 103`]);
});

test('inserts that the map has refused can be sent again, as they are now', async () => {
  const home = await answered();
  await home.edit(pipe(7, { DN: 50, g: ROUTE }), pipe(8, { DN: 50, g: ROUTE }), pipe(9, { DN: 50, g: ROUTE }));
  await home.sent();
  await home.edit(pipe(7, { DN: 63 }), pipe(8, { c: 'd' }));
  expect(await home.sent({ unanswered: true })).toEqual(['i - 7', 'i - 9']);
  expect(home.records[0].Dimenze).toBe('63');
  expect([await home.sent(), await home.awaited()]).toEqual([[], { unanswered: 2, waiting: 0, changes: [] }]);
});

test("the map's extract has our features under its IDs, and its edits come back in our words", async () => {
  const home = await answered();
  const before = await home.state();
  const extract = readFileSync(await home.exported({ partner: 'dtm' }), 'utf8');
  expect(extract).toContain(`<atr:ID>${mapId(1)}</atr:ID>`);
  expect(await home.from('dtm', extract)).toMatchObject({ outcome: 'unchanged', problems: [] });
  const edited = extract
    .replace('PlynovodniSite>2<', 'PlynovodniSite>3<')
    .replaceAll('</atr:ID>', '$&<atr:IDZmeny>Z1</atr:IDZmeny>');
  expect(counts(await home.from('dtm', edited))).toEqual([0, 1, 0]);
  expect(await home.state()).toEqual({ ...before, 'pipe 101': { ...before['pipe 101'], Pressure: 'VTL' } });
  expect(await home.sent()).toEqual([]);
});

test("an extract that overtakes the answer gives the IDs, unless the feature is another owner's", async () => {
  const home = await utility();
  await home.sent();
  expect(await home.from('dtm', home.text)).toMatchObject({ outcome: 'unchanged', problems: [] });
  let next = 0;
  const extract = home.text.replaceAll('<atr:IDEditora>', (tag) => `<atr:ID>${mapId(++next)}</atr:ID>${tag}`);
  const foreign = await home.from('dtm', extract.replace('Vlastnika>SUBJ-00100001', 'Vlastnika>SUBJ-00999999'), {
    dryRun: true,
  });
  expect([foreign.answered, counts(foreign.pending)]).toEqual([5, [1, 0, 0]]);
  expect(await home.from('dtm', extract)).toMatchObject({ outcome: 'unchanged', answered: 6 });
});

test('an answer deletes nothing, even from a partner that delivers snapshots', async () => {
  const home = await utility(CONFIG.replace('decimals: 2', 'decimals: 2\n    delivers: snapshot'));
  await home.sent();
  await home.hub.ack('dtm', 1);
  expect(await home.answer()).toMatchObject({ outcome: 'unchanged', answered: 6 });
});

test('a change of object type is a delete and a new insert, and a change of version sends nothing', async () => {
  const home = await answered();
  await home.restart(CONFIG.replace('version: 1.4.3', 'version: 1.5'));
  expect(await home.sent()).toEqual([]);
  await home.restart(CONFIG.replace('kind: TrasaPlynovodniSite', 'kind: TrasaPlynovodniPripojky'));
  expect(await home.sent()).toEqual([
    ...[1, 2, 3].map((n) => `i - 10${n}`),
    ...[1, 2, 3].map((n) => `d ${mapId(n)} 10${n}`),
  ]);
});

test('under version 1.5 the element is the mark, and each change file has its change record', async () => {
  const record = 'jvf: { change-record: { NazevZakazky: Síť, Zpracovatel: GIS, OrganizaceZpracovatele: Plynárna } }';
  const home = await answered(CONFIG.replace('version: 1.4.3', `version: 1.5\n    ${record}`));
  await home.hub.import(example('change.xml'), { from: 'master' });
  expect(await home.sent()).toEqual([`Upd ${mapId(2)} 102`, `Del ${mapId(3)} 103`, 'Ins - 104']);
  for (const part of [
    'JVFDTM>1.5.0.2<',
    '<SpolecneAtributyObjektuTI><atr:',
    '<cmn:Linie2D><gml:curveProperty>',
    '<DoprovodneInformaceDTI',
  ])
    expect(home.text).toContain(part);
});

test('with a key, that is what the map is told, and renumbering is an update', async () => {
  const home = await utility(CONFIG.replace('names: { DN:', 'key: DN\n        names: { DN:'));
  expect((await home.sent()).filter((text) => /150|90|80/.test(text))).toEqual(['i - 150', 'i - 80', 'i - 90']);
  await home.from('dtm', answer({ 150: mapId(1) }));
  await home.edit(pipe(101, { DN: 200 }));
  expect(await home.sent()).toEqual([`u ${mapId(1)} 150`]);
});

test('with ids: hub, nothing waits', async () => {
  const home = await utility(CONFIG.replace('decimals: 2', 'jvf: { ids: hub }'));
  await home.sent();
  await home.edit(pipe(101, { DN: 200 }));
  expect([await home.sent(), await home.awaited()]).toEqual([['u 101 undefined'], undefined]);
});

test.each([
  ['version: 1.4.3', 'version: 2', 'partners.dtm.version must be one of 1.4.3, 1.5'],
  ['format: jvf', 'format: gas', 'partners.dtm.version does not apply'],
  ['StavTrasySiteTI: 1', 'Status: 1', "must give the constant for Status under the partner's name, StavTrasySiteTI"],
])('an agreement with %s changed to %s is refused', async (from, to, message) => {
  await expect(makeHome(CONFIG.replace(from, to))).rejects.toThrow(message);
});
