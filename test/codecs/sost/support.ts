import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { sost } from '../../../src/codecs/sost/codec.js';
import { DEFAULT_LIMITS } from '../../../src/model/codec.js';
import { withScratch } from '../../../src/store/scratch.js';
import { problemsOf, sourceOf } from '../text/sources.js';

export const ROOTS = ['pp1a', 'pp1b', 'pp2', 'pp3', 'pp4'].flatMap((project) => [`${project}_geo`, `${project}_siec`]);
export const RUN = 'WX 4821K/2019-06-11T10:15:00';

export const fixture = (name) => readFileSync(new URL(`../../fixtures/sost/${name}.xml`, import.meta.url), 'utf8');

export async function read(file, sizes?) {
  const features = [];
  let envelope = {};
  const outcome = await problemsOf((report) =>
    withScratch(tmpdir(), async (scratch) => {
      const options = { report, scratch, limits: DEFAULT_LIMITS };
      const { entries, ...rest } = await sost.read(sourceOf(Buffer.from(file), sizes), options);
      envelope = rest;
      for await (const batch of entries) features.push(...batch.map(({ feature }) => feature));
    }),
  );
  return { ...outcome, ...envelope, features, codes: outcome.problems.map(({ code }) => code) };
}

export async function write(features, envelope = {}) {
  const [codes, chunks] = [[], []];
  async function* batches() {
    yield features.map((feature) => ({ feature }));
  }
  await withScratch(tmpdir(), async (scratch) => {
    const options = { header: [], ...envelope, scratch, report: ({ code }) => codes.push(code) };
    for await (const chunk of sost.write(batches(), options)) chunks.push(chunk);
  });
  return { text: Buffer.concat(chunks).toString(), codes };
}

/** What is compared of features, in any order. */
export const compared = (features) =>
  Object.fromEntries(
    features.map(({ kind, id, properties, geometries, details = [] }) => [
      `${kind} ${id}`,
      {
        properties: Object.fromEntries(properties),
        points: geometries.map(([name, shapes]) => [name, shapes.map(({ at }) => at)]),
        details: Object.fromEntries(details),
      },
    ]),
  );
