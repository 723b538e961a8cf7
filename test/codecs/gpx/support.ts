import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { gpx } from '../../../src/codecs/gpx/codec.js';
import { DEFAULT_LIMITS } from '../../../src/model/codec.js';
import { withScratch } from '../../../src/store/scratch.js';
import { problemsOf, sourceOf } from '../text/sources.js';

export const FIXTURES = ['survey.gpx', 'logger.gpx', 'unruly.gpx'];
export const fixture = (name) => readFileSync(new URL(`../../fixtures/gpx/${name}`, import.meta.url), 'utf8');
export const file = (body) => `<gpx version="1.1" creator="t" xmlns="http://www.topografix.com/GPX/1/1">${body}</gpx>`;
export const project = (feature) => gpx.project(feature, () => {});

export async function read(content, sizes?, limits = DEFAULT_LIMITS) {
  const features = [];
  let envelope = {};
  const outcome = await problemsOf((report) =>
    withScratch(tmpdir(), async (scratch) => {
      const { entries, ...rest } = await gpx.read(sourceOf(Buffer.from(content), sizes), { report, scratch, limits });
      envelope = rest;
      for await (const batch of entries) features.push(...batch.map((entry) => entry.feature));
    }),
  );
  return { ...outcome, codes: outcome.problems.map(({ code }) => code), envelope, features };
}

export function write(features, envelope = {}, memoryBytes?) {
  async function* batches() {
    yield features.map((feature) => ({ feature }));
  }
  const work = async (scratch) => {
    const [problems, chunks] = [[], []];
    const options = { header: [], ...envelope, scratch, report: (problem) => problems.push(problem) };
    for await (const chunk of gpx.write(batches(), options)) chunks.push(chunk);
    return { text: Buffer.concat(chunks).toString(), problems };
  };
  return withScratch(tmpdir(), work, memoryBytes);
}

export const again = async (features, envelope?) => (await read((await write(features, envelope)).text)).features;

/** What is compared, in an order of its own. */
export function content(features) {
  const sorted = (pairs = []) => pairs.toSorted(([a], [b]) => (a < b ? -1 : 1));
  const plain = ({ kind, id, properties, geometries, details }) =>
    JSON.stringify({ kind, id, properties: sorted(properties), geometries, details: sorted(details) }, (key, value) =>
      key === 'note'
        ? undefined
        : value?.constructor === Object
          ? Object.fromEntries(sorted(Object.entries(value)))
          : value,
    );
  return features.map(plain).sort();
}
