import { dxf } from '../../../src/codecs/dxf/codec.js';
import { DEFAULT_LIMITS } from '../../../src/model/codec.js';
import { problemsOf, sourceOf } from '../text/sources.js';

const scratch = {
  table() {
    const map = new Map();
    return {
      get: (key) => map.get(key),
      set: (key, value) => map.set(key, value),
      add: (key, value) => map.get(key) ?? void map.set(key, value),
    };
  },
  settle: async () => {},
};

/** The texts of drawings in these tests have one character for each byte. */
export const bytesOf = (file) => Buffer.from(file, 'latin1');

export const project = (feature) => dxf.project(feature, () => {});

export async function read(file, { sizes, codec = dxf, ...options } = {}) {
  const entries = [];
  let envelope: object | undefined;
  const outcome = await problemsOf(async (report) => {
    const source = sourceOf(bytesOf(file), sizes);
    const { entries: batches, ...rest } = await codec.read(source, {
      report,
      scratch,
      limits: DEFAULT_LIMITS,
      ...options,
    });
    envelope = rest;
    for await (const batch of batches) entries.push(...batch);
  });
  const features = entries.map((entry) => entry.feature);
  const shapes = features.flatMap(({ geometries }) => geometries.flatMap(([, each]) => each));
  return { ...outcome, envelope, entries, features, shapes, keys: outcome.problems.map((one) => one.messageKey) };
}

export async function write(items, { codec = dxf, ...options } = {}) {
  const chunks = [];
  const report = (problem) => {
    throw new Error(problem.message);
  };
  const entries = [items.map((item) => (item.feature ? item : { feature: item }))];
  for await (const chunk of codec.write(entries, { header: [], scratch, report, ...options })) chunks.push(chunk);
  return Buffer.concat(chunks).toString('latin1');
}

/** Tags from a short form: `0 LINE|8 pipe|10 1`. */
export const tags = (text) =>
  text
    .split('|')
    .map((tag) => `${tag.replace(' ', '\n')}\n`)
    .join('');

export const section = (name, ...records) => tags(['0 SECTION', `2 ${name}`, ...records, '0 ENDSEC'].join('|'));
export const drawing = (...entities) => section('ENTITIES', ...entities) + tags('0 EOF');

/**
 * Edits the entities of a drawing as text. Each is given in the short form, with its vertices or attributes, and
 * `change` returns what takes its place: one entity, a list, or undefined to leave it alone.
 */
export function edited(text, change, ...added) {
  const lines = text.trimEnd().split('\n');
  const all = lines.flatMap((line, i) => (i % 2 === 0 ? [`${line.trim()} ${lines[i + 1]}`] : [])).join('|');
  const [, before, entities, after] = /^(.*\|2 ENTITIES)\|(.*?)\|(0 ENDSEC.*)$/s.exec(all);
  const changed = entities.split(/\|(?=0 (?!VERTEX|ATTRIB|SEQEND))/).flatMap((entity) => change(entity) ?? entity);
  return tags([before, ...changed, ...added, after].join('|'));
}

export const xdataOf = (entity) => /\|1001 GEODELTA(?:\|1000 [^|]*)*/.exec(entity)[0];

export const moved = (entity, east, north) =>
  entity.replace(/\|([12])([0134]) ([^|]*)/g, (tag, axis, code, value) => {
    // An MTEXT has a direction under the code 11.
    if (code === '1' && entity.startsWith('0 MTEXT')) return tag;
    const shifted = Number(value) + (axis === '1' ? east : north);
    return `|${axis}${code} ${Number(shifted.toFixed(9))}`;
  });

export const line = (...positions) => ({
  type: 'line',
  vertices: positions.map(([x, y, via]) => ({
    x,
    y,
    ...(via && { join: { type: 'arc', via: { x: via[0], y: via[1] } } }),
  })),
});
