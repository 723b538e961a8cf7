// Stands in for a surveyor at QGIS: it edits a lent GeoPackage, which is an SQLite database, and saves it.
import { copyFileSync } from 'node:fs';
import Database from 'libsql';
import { beside, place, town } from './network.mjs';

/** A point or a line, as a GeoPackage stores it: a header with the CRS, and then well-known binary. */
function geometry(...points) {
  const isLine = points.length > 1;
  const head = Buffer.alloc(isLine ? 17 : 13);
  head.write('GP\0\x01', 'latin1');
  head.writeInt32LE(5514, 4);
  head.writeUInt8(1, 8);
  head.writeUInt32LE(isLine ? 2 : 1, 9);
  if (isLine) head.writeUInt32LE(points.length, 13);
  const coordinates = Buffer.alloc(16 * points.length);
  for (const [i, value] of points.flat().entries()) coordinates.writeDoubleLE(value, 8 * i);
  return `X'${Buffer.concat([head, coordinates]).toString('hex')}'`;
}

/** Saves an edited copy. The triggers of the spatial index call functions that only a GIS has, so they are dropped. */
export function edit(from, to, sql) {
  copyFileSync(from, to);
  const database = new Database(to);
  const triggers = database.prepare("SELECT name FROM sqlite_master WHERE type = 'trigger' AND name LIKE 'rtree%'");
  for (const [name] of triggers.raw().all()) database.exec(`DROP TRIGGER "${name}"`);
  database.exec(sql);
  database.close();
}

/** A pipe is found to swerve by so many metres after its middle. */
export function swerve(id, metres) {
  const [start, bend, end] = town().find((feature) => feature.id === id).line;
  const line = geometry(start, bend, beside(bend, end, 0.3, metres), beside(bend, end, 0.6, metres), end);
  return `UPDATE pipe SET geom = ${line} WHERE _id = '${id}';`;
}

function newMain(street, ...places) {
  const points = places.map((at) => place(...at));
  return `
    INSERT INTO pipe (geom, Street, DN, Material, Laid) VALUES (${geometry(...points)}, '${street}', 90, 'PE', '12.10.2026');
    INSERT INTO valve (geom, DN, State) VALUES (${geometry(beside(points[0], points[1], 0.2))}, '90', 'open');`;
}

/** A summer's work in the town centre. */
export const RENEWAL = `
  UPDATE pipe SET Material = 'PE', DN = 160, Laid = '21.09.2026' WHERE _id IN ('128', '130');
  ${swerve('129', -9)}
  ${newMain('Řeznická', [3, 1], [3, 1.5], [3, 2])}
  ${newMain('Zahradní', [2, 3], [2.5, 3], [3, 3])}
  DELETE FROM service WHERE Address IN ('Školní 10', 'Školní 12');`;
