import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { gas, pipe, point, record, valve } from '../../support/gas.js';
import { counts, entriesOf, makeHome, writeFeatures } from '../../support/home.js';

// Histories in which a snapshot's unchanged record tells the hub something about the others, or about its sender.

const at = (n) => ({ g: point(500000 + n * 100, 400000) });
const reasons = ({ disputes }) => disputes.map(({ reason }) => reason);
const master = (terms) => makeHome(`crs: EPSG:2180\npartners: { m: { delivers: snapshot, ${terms} } }`);

async function feedFile(home, options) {
  const { file, number } = await home.hub.send('m', options);
  await home.hub.ack('m', number);
  return file;
}

test.each(['gpkg', 'shp'])('a %s snapshot with the stamps of two feed files is not the later one', async (format) => {
  const home = await master(`format: ${format}`);
  const snapshot = (entries) => writeFeatures(home.root, format, entries, 'EPSG:2180');
  await home.load(gas(valve(1, { No: 'a', ...at(1) })));
  const first = await entriesOf(await feedFile(home));
  await home.hub.import(await snapshot(first), { from: 'm' });
  await home.load(gas(valve(2, { No: 'b', ...at(2) }), valve(3, { No: 'c', ...at(3) })));
  const loaded = (await entriesOf(await feedFile(home))).filter(({ feature }) => feature.id === '2');
  expect(reasons(await home.hub.import(await snapshot([...first, ...loaded]), { from: 'm' }))).toEqual([
    'never-delivered',
  ]);
});

describe('a fed copy that is edited by hand', () => {
  async function edited() {
    const home = await master('format: geojson, crs: EPSG:2180');
    await home.load(gas(valve(1, { No: 'a', ...at(1) }), record('hydrant', 2, { No: 'b', ...at(2) })));
    const layer = JSON.parse(readFileSync(await feedFile(home), 'utf8'));
    const deliver = (features) => home.from('m', JSON.stringify({ ...layer, features }));
    const rows = layer.features.map((row) => ({ ...row, properties: { ...row.properties, _change: 'update' } }));
    await deliver(rows);
    return { deliver, rows };
  }
  const changed = ({ id: _, ...row }, properties, id) => ({
    ...row,
    id,
    properties: { ...row.properties, ...properties },
  });

  test('has a pasted row under a new ID inserted, though its original is unchanged', async () => {
    const { deliver, rows } = await edited();
    const receipt = await deliver([...rows, changed(rows[0], { _id: '9', No: 'c' }, '9')]);
    expect([receipt.outcome, counts(receipt)]).toEqual(['applied', [1, 0, 0]]);
  });

  test('does not have a new row take the kind of the only row that was edited', async () => {
    const { deliver, rows } = await edited();
    const [first, second] = rows;
    const drawn = {
      type: 'Feature',
      properties: { No: 'c' },
      geometry: { type: 'Point', coordinates: [500900, 400000] },
    };
    const receipt = await deliver([changed(first, { No: 'x' }, first.id), second, drawn]);
    expect(receipt.problems.map(({ code }) => code)).toEqual(['missing-kind']);
  });
});

test('an insert that has outlasted a full copy without it can be deleted', async () => {
  const home = await master('format: gas');
  await home.from('m', gas(pipe(1)));
  await home.hub.send('m', { full: true });
  await home.from('m', gas(pipe(1), pipe(2)));
  await home.hub.ack('m', 1);
  await home.from('m', gas(pipe(1, { DN: '1' }), pipe(2)));
  expect(counts(await home.from('m', gas(pipe(1, { DN: '1' }))))).toEqual([0, 0, 1]);
});

test('a sender that has taken a rejected edit back is not sent the feature', async () => {
  const home = await master('format: gas, approval: required');
  const approve = async (text) => home.hub.approve((await home.from('m', text)).transaction);
  await approve(gas(pipe(1, { DN: '1' }), pipe(2)));
  await home.hub.send('m');
  await home.hub.reject((await home.from('m', gas(pipe(1, { DN: '2' }), pipe(2)))).transaction, { reason: 'No' });
  await home.from('m', `${gas(pipe(1, { DN: '1' }), pipe(2))}\n`);
  expect(await home.feed('m')).toBeNull();
});

test('a held edit is withdrawn by a later snapshot that was cut short, once that is decided', async () => {
  const home = await master('format: gas');
  const pipes = (n, changes = {}) => gas(Array.from({ length: n }, (_, i) => pipe(i, { DN: changes[i] ?? '1' })));
  await home.from('m', pipes(20));
  await home.load(gas(pipe(0, { c: 'u', DN: 'owner' })));
  const first = await home.from('m', pipes(20, { 0: '2', 1: '2' }));
  const cut = await home.from('m', pipes(4, { 2: '2' }));
  await home.hub.resolve(cut.transaction, { take: 'hub' });
  await home.hub.resolve(first.transaction, { take: 'hub' });
  expect((await home.state())['pipe 1']).toEqual({ DN: '1' });
});
