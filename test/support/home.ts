import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { init, openHub } from '../../src/index.js';
import { writeAtomically } from '../../src/sync/base/atomic-files.js';
import { loadFormat } from '../../src/sync/base/formats.js';
import { withFiles } from '../../src/sync/io/work.js';
import { encode, project } from '../../src/sync/view/encode.js';
import { PartnerView } from '../../src/sync/view/partner-view.js';

export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'gd-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

let files = 0;

export function save(folder, content, name = `file-${++files}.dat`) {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

/** The entries of a file, by our own reader. */
export function entriesOf(path) {
  return withFiles({}, async ({ open, problems }) => {
    const entries = [];
    for await (const batch of (await open(path)).entries) entries.push(...batch);
    problems.throwIfFailed();
    return entries;
  });
}

/** A file as `{ 'pipe 1': { mark, DN: '100', ... } }`, for comparing at a glance. */
export async function contentOf(path) {
  const rows = (await entriesOf(path)).map(({ feature, mark }) => [
    `${feature.kind} ${feature.id}`,
    { ...(mark && { mark }), ...Object.fromEntries(feature.properties) },
  ]);
  return Object.fromEntries(rows);
}

/** Writes features, or entries, as a file of any format. */
export function writeFeatures(folder, format, items, crs) {
  const path = join(folder, `written-${++files}.dat`);
  return withFiles({}, async ({ problems, scratch }) => {
    const partnerView = new PartnerView(await loadFormat(format), {}, { crs, declared: crs });
    const entries = project([items.map((item) => (item.feature ? item : { feature: item }))], partnerView, problems);
    await writeAtomically(path, encode(entries, { partnerView, problems, scratch, header: [] }));
    return path;
  });
}

export const counts = ({ inserted, updated, deleted }) => [inserted, updated, deleted];

/** A fresh home with an open hub, and shorthands for what tests do all the time. */
export async function makeHome(config = '') {
  const root = tempFolder();
  await init(root);
  save(root, config, 'geodelta.yaml');
  const box = (partner, name) => join(root, 'exchange', partner, name);
  const home = {
    root,
    box,
    hub: await openHub(root),
    file: (content, name) => save(root, content, name),
    list: (partner, name) => readdirSync(box(partner, name)).sort(),
    load: (content, options) => home.hub.import(save(root, content), options),
    from: (from, content, options) => home.load(content, { from, ...options }),
    checkin: (from, content, options) => home.hub.checkin(save(root, content), { from, ...options }),
    async exported(options) {
      return (await home.hub.export({ output: join(root, `export-${++files}.out`), ...options })).file;
    },
    state: async (options) => contentOf(await home.exported(options)),
    /** Sends the next feed file and reads it. Unless it is left in the outbox, that confirms it. */
    async feed(partner, { leave = false } = {}) {
      const { file } = await home.hub.send(partner);
      const content = file && (await contentOf(file));
      if (file && !leave) rmSync(file);
      return content;
    },
    receipt: (partner, { delivery }) =>
      readFileSync(join(box(partner, 'outbox'), `receipt-${String(delivery).padStart(6, '0')}.txt`), 'utf8'),
    async restart(newConfig) {
      await home.hub.close();
      if (newConfig !== undefined) save(root, newConfig, 'geodelta.yaml');
      home.hub = await openHub(root);
    },
  };
  onTestFinished(() => home.hub.close());
  return home;
}
