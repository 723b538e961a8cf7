import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { inspect } from '../../../src/index.js';
import { tempFolder } from '../../support/home.js';

/** Made by GDAL 3.6: pipes with every type of column, a zone, an empty layer, and a table with a foreign key. */
export const BY_GDAL = 'test/fixtures/gpkg/by-gdal.gpkg';

export function query(path: string, sql: string) {
  const database = new Database(path);
  const rows = database.prepare(sql).raw().all();
  database.close();
  return rows;
}

/** Edits a copy as a GIS would. The triggers of the spatial index are dropped, since they need a GIS's functions. */
export function edited(path: string, sql: string, name = 'edited.gpkg') {
  const copy = join(tempFolder(), name);
  copyFileSync(path, copy);
  const database = new Database(copy);
  database.exec('PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF');
  const triggers = database.prepare("SELECT name FROM sqlite_master WHERE type = 'trigger' AND name LIKE 'rtree%'");
  for (const [trigger] of triggers.raw().all()) database.exec(`DROP TRIGGER "${trigger}"`);
  database.exec(sql);
  database.close();
  return copy;
}

export const keysOf = async (path: string) => (await inspect(path)).problems.map(({ messageKey }) => messageKey);
