import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { describe, expect, test } from 'vitest';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { editedCopy } from '../../support/edited-copy.js';
import { gas, line, pipe, point, valve } from '../../support/gas.js';
import { counts, makeHome } from '../../support/home.js';

const at = (x, y = 0) => [-740_000 + x, -1_040_000 + y];
let copies = 0;

/** A copy of a GeoPackage on which the SQL has been run. The index's triggers need functions that only a GIS has. */
function edited(home, file, sql) {
  const path = join(home.root, `copy-${++copies}.gpkg`);
  copyFileSync(file, path);
  const db = new Database(path);
  for (const { name } of db.prepare("SELECT name FROM sqlite_master WHERE type = 'trigger'").all())
    db.exec(`DROP TRIGGER "${name}"`);
  db.exec(`PRAGMA foreign_keys = OFF; ${sql}`);
  db.close();
  return path;
}

async function network(terms = '') {
  const home = await makeHome(`crs: EPSG:5514\npartners:\n  crew: { format: gpkg, ${terms} }`);
  await home.load(
    gas(
      [1, 2, 3].map((id) => pipe(id, { DN: '90', g: line(at(id * 100), at(id * 100 + 100)) })),
      [7, 8].map((id) => valve(id, { State: 'open', g: point(...at(id * 20)) })),
    ),
  );
  return home;
}

describe("a loan's own file", () => {
  async function returned(sql, terms) {
    const home = await network(terms);
    const { writable } = await home.hub.checkout('crew');
    return home.hub.checkin(edited(home, writable, sql), { from: 'crew' });
  }
  const NO_VALVE_LAYER = `DROP TABLE valve; DELETE FROM gpkg_geometry_columns WHERE table_name = 'valve';
    DELETE FROM gpkg_contents WHERE table_name = 'valve'`;

  test('deletes a removed row, and all rows of an emptied layer', async () => {
    expect(counts(await returned("DELETE FROM pipe WHERE _id = '2'; DELETE FROM valve"))).toEqual([0, 0, 3]);
  });

  test.each(['', 'returns: whole'])('deletes nothing by a missing layer, and says so (%s)', async (terms) => {
    expect(await returned(`${NO_VALVE_LAYER}; DELETE FROM pipe WHERE _id = '2'`, terms)).toMatchObject({
      outcome: 'applied',
      deleted: 1,
      problems: [{ severity: 'warning', code: 'missing-kind', kind: 'valve' }],
    });
  });

  test('deletes nothing where returns are agreed to be partial', async () => {
    expect((await returned("DELETE FROM pipe WHERE _id = '2'", 'returns: partial')).outcome).toBe('unchanged');
  });

  test('still deletes when a pasted row has brought a change mark along', async () => {
    const sql = `ALTER TABLE pipe ADD COLUMN _change TEXT; UPDATE pipe SET _change = 'update', DN = '1' WHERE _id = '1';
      DELETE FROM pipe WHERE _id = '2'`;
    expect(counts(await returned(sql))).toEqual([0, 1, 1]);
  });

  test('inserts a pasted row, which has the ID and the stamp of its original', async () => {
    const sql = "INSERT INTO pipe (geom, _id, _stamp, DN) SELECT geom, _id, _stamp, '40' FROM pipe WHERE _id = '2'";
    expect(counts(await returned(sql))).toEqual([1, 0, 0]);
  });

  test('replaces a feature whose row is removed and drawn again in its place', async () => {
    expect(counts(await returned("UPDATE valve SET _id = NULL, _stamp = NULL WHERE _id = '7'"))).toEqual([1, 0, 1]);
  });

  test('is matched by geometry when a layer has lost its IDs', async () => {
    const sql = "UPDATE pipe SET DN = '1' WHERE _id = '1'; UPDATE pipe SET _id = NULL, _stamp = NULL";
    expect(counts(await returned(sql))).toEqual([0, 1, 0]);
  });

  test('does not delete once it no longer names its loan', async () => {
    const home = await network();
    const { writable } = await home.hub.checkout('crew');
    const envelope = { transaction: undefined, role: undefined };
    const file = await editedCopy(home.root, writable, ({ 'pipe 2': _, ...rows }) => Object.values(rows), envelope);
    expect((await home.hub.checkin(file, { from: 'crew' })).disputes).toMatchObject([{ id: '2', reason: 'missing' }]);
  });
});

test('a feed file that comes back as a snapshot deletes its removed rows, but not those of a later file', async () => {
  const home = await network();
  const { file } = await home.hub.send('crew');
  const copy = edited(home, file, "DELETE FROM pipe WHERE _id = '2'");
  rmSync(file);
  await home.load(gas(pipe(4, { g: line(at(0, 9), at(9, 9)) })));
  await home.feed('crew');
  expect(await home.hub.import(copy, { from: 'crew', snapshot: true })).toMatchObject({
    pending: { deleted: 1 },
    disputes: [{ id: '4', reason: 'never-delivered' }],
  });
});

describe('the row numbers of a foreign database', () => {
  const SNAPSHOTS = 'partners:\n  a: { delivers: snapshot }\n  b: { delivers: snapshot }';

  async function orchard() {
    const home = await makeHome(SNAPSHOTS);
    const base = join(home.root, 'base.gpkg');
    const db = new Database(base);
    db.exec(`PRAGMA application_id = 1196444487;
      CREATE TABLE gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition);
      CREATE TABLE gpkg_contents (table_name, data_type, identifier, srs_id);
      INSERT INTO gpkg_contents VALUES ('species', 'attributes', 'species', 0), ('trees', 'attributes', 'trees', 0);
      CREATE TABLE species (fid INTEGER PRIMARY KEY, name TEXT, latin TEXT);
      CREATE TABLE trees (fid INTEGER PRIMARY KEY, name TEXT, species INTEGER REFERENCES species (fid));
      INSERT INTO species VALUES (1, 'apple', 'Malus'), (2, 'plum', 'Prunus');
      INSERT INTO trees VALUES (1, 'old', 1), (2, 'young', 1);`);
    db.close();
    await home.hub.import(base);
    const from = (name, sql) => home.hub.import(edited(home, base, sql), { from: name });
    return { ...home, from };
  }
  const planted = (name) =>
    `INSERT INTO species (name, latin) VALUES ('${name}', '${name}us'); INSERT INTO trees (name, species) VALUES ('my ${name}', 3);`;
  const speciesOf = async (home, tree) => (await home.hub.show('trees', tree)).feature.links[0][1][0].id;

  test("keep two editors' new rows apart, with their foreign keys, also in later files", async () => {
    const home = await orchard();
    await home.from('a', planted('oak'));
    expect(counts(await home.from('b', planted('maple')))).toEqual([2, 0, 0]);
    expect([await speciesOf(home, '3'), await speciesOf(home, '3-2')]).toEqual(['3', '3-2']);
    expect(counts(await home.from('b', `${planted('maple')} UPDATE trees SET species = 3 WHERE fid = 1`))).toEqual([
      0, 1, 0,
    ]);
    expect(await speciesOf(home, '1')).toBe('3-2');
  });

  test('do not make a new row the feature that had its number', async () => {
    const home = await orchard();
    await home.from('a', '');
    const dropped = 'DELETE FROM species WHERE fid = 2;';
    await home.from('a', dropped);
    expect(
      counts(await home.from('a', `${dropped} INSERT INTO species (name, latin) VALUES ('oak', 'Quercus')`)),
    ).toEqual([1, 0, 0]);
    expect((await home.hub.show('species', '2')).feature).toBeNull();
    expect((await home.hub.show('species', '2-2')).feature.properties).toContainEqual(['name', 'oak']);
  });

  test('hold a row that may have been replaced within one file, but not one that is corrected', async () => {
    const home = await orchard();
    await home.from('a', '');
    expect(counts(await home.from('a', "UPDATE species SET name = 'damson' WHERE fid = 2"))).toEqual([0, 1, 0]);
    const held = await home.from(
      'a',
      "DELETE FROM species WHERE fid = 2; INSERT INTO species (name, latin) VALUES ('oak', 'Quercus')",
    );
    expect(held.disputes).toMatchObject([{ id: '2', reason: 'maybe-other' }]);
    expect(counts(await home.hub.resolve(held.transaction, { take: 'hub' }))).toEqual([1, 0, 0]);
    expect((await home.hub.verify()).problems).toEqual([]);
  });
});

describeCorpus("geodiff's merges", () => {
  const path = (name) => corpus('geopackage', name);
  const rows = process.env.GEODELTA_CORPUS ? readFileSync(path('cases.tsv'), 'utf8').split('\n') : [];
  const merges = rows.map((row) => row.split('\t')).filter(([, kind]) => kind === 'merge');
  const STARTS = {
    'were handed the base': () => {},
    'have delivered the base': (home, name, base) => home.hub.import(path(base), { from: name, snapshot: true }),
    'were fed the base': (home, name) => home.feed(name),
  };

  test.each(merges.flatMap((row) => Object.keys(STARTS).map((start) => [row[0], start, row])))(
    '%s, by editors that %s',
    async (name, start, [, , base, a, b, ...numbers]) => {
      const home = await makeHome('partners:\n  a: { format: gpkg }\n  b: { format: gpkg }');
      await home.hub.import(path(base));
      for (const editor of ['a', 'b']) await STARTS[start](home, editor, base);
      const first = await home.hub.import(path(a), { from: 'a', snapshot: true });
      const second = await home.hub.import(path(b), { from: 'b', snapshot: true });
      expect(counts(first)).toEqual(numbers.slice(0, 3).map(Number));
      if (name === 'update_delete')
        expect(second.disputes).toContainEqual(expect.objectContaining({ reason: 'edited-in-hub' }));
      else expect(counts(second), JSON.stringify(second.disputes)).toEqual(numbers.slice(3, 6).map(Number));
      if (name === 'fk_ab')
        expect((await home.hub.show('trees', '5-2')).feature.links).toMatchObject([['specie', [{ id: '4-2' }]]]);
    },
  );

  test.each(merges.filter(([name]) => /inserts|fk/.test(name)))(
    '%s, as returns of a check-out',
    async (_, __, base, a, b) => {
      const home = await makeHome('partners:\n  a: { format: gpkg }\n  b: { format: gpkg }');
      await home.hub.import(path(base));
      for (const editor of ['a', 'b']) await home.hub.checkout(editor);
      const first = await home.hub.checkin(path(a), { from: 'a' });
      expect(first.outcome).toBe('applied');
      expect(counts(await home.hub.checkin(path(b), { from: 'b' }))).toEqual(counts(first));
    },
  );
});
