import { expect, test } from 'vitest';
import { jvf } from '../../../src/codecs/jvf/codec.js';
import { sourceOf } from '../text/sources.js';
import { answer, fixture, idOf, read } from './support.js';

const STATE = fixture('state');
const summary = ({ entries }) => entries.map(({ feature, mark, partial }) => [feature.kind, feature.id, mark, partial]);
const faults = ({ problems }) => problems.map(({ severity, code, line }) => `${severity} ${code} ${line}`);

test('a state gives its features under IDs that stay text, and its header', async () => {
  const state = await read(`\ufeff${STATE}`, { sizes: [7, 300] });
  expect(state).toMatchObject({ problems: [], crs: 'EPSG:5514', isExcerpt: false });
  expect(state.header.map(([name]) => name)).toEqual([
    'VerzeJVFDTM',
    'DoprovodneInformace/UdajeOZmenach',
    'ExtenzeJVFDTM/poznámky',
  ]);
  const [pipe, critical, , building] = state.entries.map(({ feature }) => feature);
  expect(pipe.id).toBe('64000010000000001');
  expect(Object.fromEntries(pipe.properties)).toMatchObject({ PopisObjektu: 'řad <A>', Dimenze: '110' });
  expect(pipe.geometries[0][1][0].vertices[0]).toEqual({ x: -743000.1, y: -1043000.2, z: 251.3 });
  expect(critical.geometries.map(([name]) => name)).toEqual(['geometry', 'OblastObjektuKI']);
  expect(building.geometries).toMatchObject([
    ['geometry', [{ type: 'area', rings: [{ role: 'outer' }, { role: 'hole' }] }]],
    ['Obvod3D', [{ type: 'line' }, { type: 'line' }]],
  ]);
});

test('an insert goes by its IDExterni, unless it has none or shares it', async () => {
  const change = fixture('change');
  const [insert] = change.match(/<ZaznamObjektu><cmn:ZapisObjektu>i.*?<\/ZaznamObjektu>/s);
  expect(summary(await read(change.replace(insert, insert + insert)))).toEqual([
    ['TrasaPlynovodniSite', idOf(1), 'update', undefined],
    ['TrasaPlynovodniSite', idOf(2), 'delete', undefined],
    ['TrasaPlynovodniSite', 'P3', 'insert', undefined],
    ['TrasaPlynovodniSite', expect.stringMatching(/^~/), 'insert', undefined],
    ['Plot', expect.stringMatching(/^~/), 'insert', undefined],
  ]);
});

test('in 1.5 the element is the mark, an update is partial, and new types are read', async () => {
  const change = await read(fixture('change-1.5'));
  expect(change.problems).toEqual([]);
  expect(summary(change)).toEqual([
    ['TrasaPlynovodniSite', idOf(1), 'update', true],
    ['TrasaPlynovodniSite', idOf(2), 'delete', undefined],
    ['TrasaPlynovodniSite', 'P4', 'insert', undefined],
    ['BudovaPlocha', idOf(6), 'insert', true],
    ['PlynovodniSitPS', '100000000007', 'insert', undefined],
  ]);
  expect(change.entries[3].feature.geometries.map(([name]) => name)).toEqual(['geometry', 'Obvod3D']);
});

test.each([
  ['a mark', '>r<', '>x<', 'error bad-mark 10'],
  ['another CRS', 'EPSG:5514', 'EPSG:4326', 'error mixed-srs 10'],
  ['a number', '-743000.10', '-743000.1O', 'error bad-number 10'],
  ['a missing height', ' 251.30', '', 'error bad-dimension 10'],
  ['an element in a record', '<GeometrieObjektu>', '<Poznamka/><GeometrieObjektu>', 'error unknown-element 10'],
  ['text between records', '<ZaznamObjektu>', 'x<ZaznamObjektu>', 'error stray-text 10'],
  ['a code', 'Stavbe>98<', 'Stavbe>42<', 'warning type-mismatch 10'],
  ['a missing value', '<atr:Dimenze>110</atr:Dimenze>', '', 'warning type-mismatch 10'],
  ['an update without any ID', />r<(.*?)<atr:ID>\d+<\/atr:ID>(.*?)>P1</s, '>u<$1$2><', 'error missing-key 10'],
])('%s that is wrong is named with its line', async (_, from, to, fault) => {
  expect(faults(await read(STATE.replace(from, to)))).toEqual([fault]);
});

test('an answer has no features, and its pairs go to the hub', async () => {
  const taken = [];
  const file = answer({ P1: idOf(1), P2: idOf(2) });
  const given = await read(file, { takeIds: async (pairs) => taken.push(...pairs) });
  expect(given).toMatchObject({ entries: [], problems: [], isExcerpt: true });
  expect(taken).toMatchObject([
    { external: 'P1', id: idOf(1), line: 2 },
    { external: 'P2', id: idOf(2), line: 3 },
  ]);
  expect(faults(await read(file))).toEqual(['warning records-ignored null']);
});

test("the findings of the map's error report become warnings", async () => {
  const { problems } = await read(
    '<ServisJVFDTM xmlns="servis"><ProtokolChyb><ProtokolChybDTI><IDZmeny>1</IDZmeny><Kontroly><Kontrola><Skupina>TOP</Skupina><SeznamChyb><Chyba><StavChyba>2</StavChyba><PopisChyby>smyčka</PopisChyby><IDExterni>P1</IDExterni></Chyba></SeznamChyb></Kontrola></Kontroly></ProtokolChybDTI></ProtokolChyb></ServisJVFDTM>',
  );
  expect(problems).toMatchObject([{ id: 'P1', message: 'the partner reports an error: smyčka' }]);
});

test('a filter skips records unparsed, and only those with an ID of their own get a digest', async () => {
  const filters = () => (raw) => (Buffer.from(raw).includes('>P1<') ? undefined : 7n);
  const { entries } = await read(fixture('change'), { filters });
  expect(entries.map(({ mark, digest }) => [mark, digest])).toEqual([
    ['delete', 7n],
    ['insert', undefined],
    ['insert', undefined],
  ]);
});

test('a file that has been written up to the end of an inner element is not complete', async () => {
  const isComplete = (text) => jvf.isComplete({ ...sourceOf(Buffer.from(text)), size: 0 }, new Map());
  const whole = answer({ P1: idOf(1) });
  const inner = whole.replace(/<\/?JVFDTM[^>]*>/g, '');
  expect(await Promise.all([whole, inner, whole.replace('</JVFDTM>', '')].map(isComplete))).toEqual([
    true,
    true,
    false,
  ]);
});
