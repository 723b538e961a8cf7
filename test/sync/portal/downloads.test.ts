import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { init } from '../../../src/index.js';
import { FORMAT_NAMES } from '../../../src/sync/base/formats.js';
import { Home } from '../../../src/sync/base/home.js';
import { closeContext, reach, withConfig } from '../../../src/sync/hub/open.js';
import { operations } from '../../../src/sync/hub/operations.js';
import { downloadFeed, downloadLoan } from '../../../src/sync/portal/downloads.js';
import { gas, line, pipe, point, record, valve } from '../../support/gas.js';
import { contentOf, counts, save, tempFolder } from '../../support/home.js';

/** SOST holds nothing but road surveys. */
const FORMATS = FORMAT_NAMES.filter((name) => name !== 'sost');

/** One that has stamps and is edited in place, one without stamps, and one that loses IDs. */
const SORTS = ['gpkg', 'gas', 'gpx'];

const [X, Y] = [-743000.125, -1043500.25];
const main = (id, fields) =>
  pipe(id, {
    DN: 90,
    Street: 'Žižkova',
    Owner: 'town',
    g: line([X + 10 * id, Y], [X + 10 * id + 10, Y + 1.375]),
    ...fields,
  });

async function homeWith(terms = '', sent = 'gas') {
  const root = tempFolder();
  await init(root);
  const configure = (more) =>
    save(root, `crs: EPSG:5514\npartners: { p: { format: ${sent}, formats: [${FORMATS}], ${more} } }`, 'geodelta.yaml');
  configure(terms);
  let context = await reach(new Home(root));
  onTestFinished(() => closeContext(context));
  const hub = () => operations(context, { cwd: root });
  let files = 0;
  const written = async (write, options) => {
    const output = join(root, `download-${++files}`);
    await write(context, { partner: 'p', output, ...options });
    return output;
  };
  const load = (...records) => hub().import(save(root, gas(records)));
  await load(main(1), main(2), main(3), valve(1, { g: point(X + 20, Y) }), main(4, { DN: 160 }));
  // Some formats cannot hold a feature without a geometry.
  await load(record('note', 0, { Text: 'no place' }));
  return {
    hub,
    load,
    file: (content) => save(root, content),
    loan: (format, role = 'writable') => written(downloadLoan, { format, transaction: 'T1', role }),
    feed: (format) => written(downloadFeed, { format }),
    async reconfigure(more) {
      configure(more);
      context = await withConfig(context);
    },
  };
}

const expectNoChange = (receipt, label) =>
  expect(
    { ...receipt, problems: receipt.problems.filter(({ severity }) => severity === 'error') },
    label,
  ).toMatchObject({
    outcome: 'unchanged',
    disputes: [],
    problems: [],
  });

const TRANSLATED =
  'hide: Owner, crs: EPSG:2180, decimals: 2, translate: { pipe: { kind: RURA, names: { DN: SREDNICA } } }';

/** Downloads the loan in each format, lets the hub move on, and returns each file untouched. */
async function expectRoundTrips({ hub, load, loan }, formats, DN) {
  const files = [];
  for (const format of formats) files.push([format, await loan(format)]);
  // After this change, a record that differed from its base would be an edit or a conflict.
  await load(main(1, { c: 'u', DN, g: line([X, Y - DN], [X + 20, Y]) }));
  for (const [format, path] of files) expectNoChange(await hub().checkin(path, { from: 'p', dryRun: true }), format);
}

test.each([
  ['gas', TRANSLATED],
  ['gpkg', ''],
  ['geojson', ''],
])('a loan that is sent as %s comes back without a change in any format', async (sent, terms) => {
  const home = await homeWith(terms, sent);
  await home.hub().checkout('p', { ids: ['0', '1', '2', '3'], margin: 100 });
  await home.load(main(2, { c: 'u', DN: 63 }));
  await expectRoundTrips(home, FORMATS, 20);
});

test('it does so after an interim return and after a refresh, with stamps, without them, and without IDs', async () => {
  const home = await homeWith();
  const { hub, file } = home;
  await hub().checkout('p', { ids: ['0', '1', '2', '3'], margin: 100 });
  const interim = file(gas(pipe(2, { c: 'u', DN: 110 }), pipe(3, { c: 'd' })));
  expect(counts(await hub().checkin(interim, { from: 'p', keepOpen: true }))).toEqual([0, 1, 1]);
  await expectRoundTrips(home, SORTS, 20);
  await hub().refresh('T1');
  await expectRoundTrips(home, SORTS, 25);
});

test("a download has the loan's state and the partner's interim edits, and not what the hub has changed since", async () => {
  const { hub, load, loan, file } = await homeWith('hide: Owner');
  await hub().checkout('p', { kinds: ['pipe'], ids: ['1', '2'], margin: 100 });
  await load(main(1, { c: 'u', Street: 'Nová' }));
  const edits = gas(
    pipe(1, { c: 'u', DN: 110 }),
    pipe(2, { c: 'd' }),
    pipe(9, { c: 'i', DN: 32, g: line([X + 11, Y], [X + 12, Y]) }),
  );
  expect(counts(await hub().checkin(file(edits), { from: 'p', keepOpen: true }))).toEqual([1, 1, 1]);
  expect(await contentOf(await loan('geojson'))).toEqual({
    'pipe 1': { DN: '110', Street: 'Žižkova' },
    'pipe 9': { DN: '32' },
  });
  expect(Object.keys(await contentOf(await loan('geojson', 'context')))).toEqual(['pipe 3', 'pipe 4', 'valve 1']);
});

test('what the feed files add up to comes back without a change in any format, confirmed or not', async () => {
  const { hub, load, feed } = await homeWith('where: { pipe: { DN: "< 150" } }');
  await expect(feed('geojson')).rejects.toMatchObject({ problems: [{ code: 'unknown-feed' }] });
  await hub().send('p');
  await load(main(1, { c: 'u', DN: 110 }), pipe(2, { c: 'd' }));
  await hub().send('p');
  await load(main(1, { c: 'u', DN: 125 }), main(5, { c: 'i' }));
  expect(await contentOf(await feed('gas'))).toEqual({
    'pipe 1': expect.objectContaining({ DN: '110' }),
    'pipe 3': expect.objectContaining({ DN: '90' }),
    'valve 1': {},
    'note 0': { Text: 'no place' },
  });
  for (const confirmed of [1, 2]) {
    await hub().ack('p', confirmed);
    for (const format of confirmed === 1 ? FORMATS : SORTS)
      expectNoChange(await hub().import(await feed(format), { from: 'p', dryRun: true }), `${format}, ${confirmed}`);
  }
});

test('a download follows an agreement that has been narrowed since the check-out, and deletes nothing by that', async () => {
  const { hub, loan, reconfigure } = await homeWith();
  await hub().checkout('p');
  await reconfigure('kinds: pipe, hide: Owner, where: { pipe: { DN: "< 150" } }');
  const row = { DN: '90', Street: 'Žižkova' };
  expect(await contentOf(await loan('gas'))).toEqual({ 'pipe 1': row, 'pipe 2': row, 'pipe 3': row });
  for (const format of ['gas', 'gpkg'])
    expectNoChange(await hub().checkin(await loan(format), { from: 'p', dryRun: true }), format);
});
