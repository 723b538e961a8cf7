import { geojson } from '../../../src/codecs/geojson/codec.js';
import {
  DEFAULT_LIMITS,
  type Entry,
  type Envelope,
  type ReadOptions,
  type WriteOptions,
} from '../../../src/model/codec.js';
import type { Feature } from '../../../src/model/feature.js';
import type { Problem } from '../../../src/model/problem.js';
import type { Scratch } from '../../../src/model/scratch.js';
import { problemsOf, sourceOf } from '../text/sources.js';

class Table extends Map {
  add(key, value) {
    return this.get(key) ?? void this.set(key, value);
  }
}
const scratch = { table: () => new Table(), settle: async () => {} } as unknown as Scratch;

export const project = (feature: Feature) => geojson.project(feature, () => {}) as Feature;
export const withoutNotes = ({ notes: _, ...feature }: Feature): Feature => feature;

export const record = (properties = '', geometry = 'null', more = '') =>
  `{"type":"Feature",${more}"properties":{${properties}},"geometry":${geometry}}`;
export const collection = (...records: string[]) =>
  `{"type":"FeatureCollection","features":[\n${records.join(',\n')}\n]}`;

export async function read(
  file: Buffer | string,
  sizes?: readonly number[],
  limits = DEFAULT_LIMITS,
  more: Partial<ReadOptions> = {},
) {
  const entries: Entry[] = [];
  let envelope: Envelope | undefined;
  const outcome = await problemsOf(async (report) => {
    const source = sourceOf(Buffer.from(file), sizes);
    const { entries: batches, ...rest } = await geojson.read(source, { report, scratch, limits, ...more });
    envelope = rest;
    for await (const batch of batches) entries.push(...batch);
  });
  return { ...outcome, envelope, entries, features: entries.map((entry) => entry.feature) };
}

export async function write(entries: readonly Entry[], options: Partial<WriteOptions> = {}): Promise<string> {
  const chunks: Buffer[] = [];
  async function* batches() {
    yield entries;
  }
  const report = (problem: Problem) => {
    throw new Error(problem.message);
  };
  for await (const chunk of geojson.write(batches(), { header: [], scratch, report, ...options })) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}
