import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inspect } from '../../../src/index.js';
import { FILE_LIMITS } from '../../../src/sync/config/config.js';
import { openInput } from '../../../src/sync/io/input.js';
import { fileSource } from '../../../src/sync/io/source.js';
import { withFiles } from '../../../src/sync/io/work.js';
import { contentOf, save, tempFolder } from '../../support/home.js';
import { acceptedShare } from '../share.js';
import { BY_GDAL, edited, keysOf } from './support.js';

/** Fails with "integer overflow" if it is ever evaluated. */
const TRAP = 'abs(-9223372036854775807 - 1)';

test('no view, trigger or generated column is evaluated, and the file is left as it was', async () => {
  const file = edited(
    BY_GDAL,
    `CREATE VIEW sums AS SELECT ${TRAP};
     INSERT INTO gpkg_contents (table_name, data_type) VALUES ('sums', 'attributes');
     DROP TABLE IF EXISTS gpkg_metadata;
     CREATE VIEW gpkg_metadata AS SELECT ${TRAP} AS md_standard_uri, 1 AS metadata;
     CREATE VIEW pragma_table_info AS SELECT ${TRAP} AS name;
     CREATE TRIGGER wipe AFTER UPDATE ON gpkg_contents BEGIN DELETE FROM pipe; END;
     ALTER TABLE zone ADD COLUMN derived INT AS (${TRAP} + fid);
     CREATE VIRTUAL TABLE words USING fts5(word); INSERT INTO words VALUES ('a')`,
  );
  const bytes = readFileSync(file);
  expect(await keysOf(file)).toEqual(['layer-skipped']);
  expect(await contentOf(file)).toEqual(await contentOf(BY_GDAL));
  expect([readdirSync(dirname(file)), readFileSync(file).equals(bytes)]).toEqual([['edited.gpkg'], true]);
});

test('a faulty row is named by its number, and the others are still read', async () => {
  const file = edited(
    BY_GDAL,
    "UPDATE pipe SET code = CAST(x'41ff' AS TEXT) WHERE fid = 2; UPDATE zone SET geom = x'4750'",
  );
  expect(await inspect(file)).toMatchObject({
    features: 2,
    problems: [
      { code: 'encoding-invalid', kind: 'pipe', line: 2 },
      { code: 'bad-geometry', kind: 'zone', id: '1' },
    ],
  });
});

test('a row over the limit is refused', async () => {
  const file = edited(BY_GDAL, 'UPDATE pipe SET photo = zeroblob(600), remark = hex(zeroblob(300)) WHERE fid = 2');
  const problems = await withFiles({}, async ({ problems, scratch }) => {
    const limits = { ...FILE_LIMITS, recordBytes: 1000 };
    for await (const _ of (await openInput(await fileSource(file), { problems, scratch, limits })).entries);
    return problems.list();
  });
  expect(problems).toMatchObject([{ code: 'record-too-large', line: 2 }]);
});

test.runIf(existsSync('/proc/self/fd'))('a file that is not read to its end is closed', async () => {
  const rows = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000) SELECT i FROM n';
  const file = edited(BY_GDAL, `INSERT INTO repair (work) ${rows}`);
  const copy = save(tempFolder(), readFileSync(file), 'unread.gpkg');
  const isOpen = () =>
    readdirSync('/proc/self/fd').some(
      (fd) => existsSync(`/proc/self/fd/${fd}`) && readlinkSync(`/proc/self/fd/${fd}`) === copy,
    );
  await withFiles({}, async ({ open }) => {
    for await (const _ of (await open(copy)).entries) {
      expect(isOpen()).toBe(true);
      break;
    }
  });
  expect(isOpen()).toBe(false);
});

test('a damaged file gives a result or a problem', async () => {
  const [original, folder, accepted] = [readFileSync(BY_GDAL), tempFolder(), acceptedShare()];
  const used = [...original.keys()].filter((at) => original[at] !== 0);
  const edits = fc.array(fc.tuple(fc.constantFrom(...used), fc.nat(255)), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.noBias(edits), async (changes) => {
      const bytes = Buffer.from(original);
      for (const [at, byte] of changes) bytes[at] = byte;
      const { problems } = await inspect(save(folder, bytes, 'damaged.gpkg'));
      accepted.count(problems.length === 0);
    }),
    { numRuns: 40 },
  );
  accepted.expectAbove(0.05);
});
