import { extname, join } from 'node:path';
import { writeOutput } from '../../src/sync/io/output.js';
import { withFiles } from '../../src/sync/io/work.js';

export const lineOf = (...points) => ({ type: 'line', vertices: points.map(([x, y]) => ({ x, y })) });
export const pointAt = (x, y) => ({ type: 'point', at: { x, y } });

/** A copy of an entry, as an editor makes it: with the same ID and stamp, and other shapes or values. */
export function redrawn(entry, shape, values = {}) {
  const { feature } = entry;
  const geometries = shape ? [[feature.geometries[0][0], [shape]]] : feature.geometries;
  const properties = [...new Map([...feature.properties, ...Object.entries(values)])];
  return { ...entry, feature: { ...feature, geometries, properties } };
}

let copies = 0;

/**
 * Saves one of the hub's files again, in its own format and with its envelope. `edit` gets the entries by kind and ID,
 * and returns those to write.
 */
export function editedCopy(folder, path, edit, envelope = {}) {
  return withFiles({}, async ({ open, problems, scratch }) => {
    const { format, entries, header, role, transaction, crs } = await open(path);
    const rows = {};
    for await (const batch of entries)
      for (const entry of batch) rows[`${entry.feature.kind} ${entry.feature.id}`] = entry;
    const output = join(folder, `edited-${++copies}${extname(path)}`);
    async function* edited() {
      yield edit(rows);
    }
    const options = { header, role, transaction, crs, ...envelope, report: problems.report, scratch };
    await writeOutput(output, format, format.codec.write(edited(), options));
    problems.throwIfFailed();
    return output;
  });
}
