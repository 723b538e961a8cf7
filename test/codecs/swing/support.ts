import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import iconv from 'iconv-lite';
import { swing } from '../../../src/codecs/swing/codec.js';
import { fieldChanges } from '../../../src/diff/compare.js';
import { EXACT } from '../../../src/diff/equal.js';
import { DEFAULT_LIMITS, type Entry, type Envelope, type ReadOptions } from '../../../src/model/codec.js';
import { type Feature, keyOf } from '../../../src/model/feature.js';
import type { Shape } from '../../../src/model/geometry.js';
import type { Problem } from '../../../src/model/problem.js';
import { withScratch } from '../../../src/store/scratch.js';
import { problemsOf, sourceOf } from '../text/sources.js';

export const fixture = (name: string): Buffer => readFileSync(new URL(`../../fixtures/swing/${name}`, import.meta.url));
export const iso = (text: string): Buffer => iconv.encode(text, 'iso-8859-2');
export const decode = (bytes: Buffer): string => iconv.decode(bytes, 'iso-8859-2');

/** A file from lines parted by `|`. Without a header, the first line of the objects is line 3. */
export const file = (objects: string, header = ''): string =>
  ['SWING.w.3.00.(C)2002;', header, 'SO;', objects, 'SX;', 'SWINGX;'].filter(Boolean).join('|').replaceAll('|', '\n');

interface Options extends Partial<ReadOptions> {
  readonly sizes?: readonly number[];
  readonly memoryBytes?: number;
}

export async function read(input: Buffer | string, { sizes, memoryBytes, ...options }: Options = {}) {
  const entries: Entry[] = [];
  let envelope: Envelope & { encoding?: string } = { header: [] };
  const source = sourceOf(typeof input === 'string' ? iso(input) : input, sizes);
  const outcome = await problemsOf((report) =>
    withScratch(
      tmpdir(),
      async (scratch) => {
        const reading = await swing.read(source, { report, scratch, limits: DEFAULT_LIMITS, ...options });
        const { entries: batches, ...rest } = reading;
        envelope = rest;
        for await (const batch of batches) entries.push(...batch);
      },
      memoryBytes,
    ),
  );
  const codes = outcome.problems.map(({ code }) => code);
  return { ...outcome, codes, envelope, entries, features: entries.map((entry) => entry.feature) };
}

export async function write(entries: readonly Entry[], envelope: Partial<Envelope> = {}, memoryBytes?: number) {
  const problems: Problem[] = [];
  const chunks: Buffer[] = [];
  async function* batches() {
    yield entries;
  }
  // Generated names are mostly illegal ones, so those warnings are kept apart.
  const beyond: Problem[] = [];
  const report = (problem: Problem) => (problem.code === 'beyond-specification' ? beyond : problems).push(problem);
  await withScratch(
    tmpdir(),
    async (scratch) => {
      for await (const chunk of swing.write(batches(), { header: [], ...envelope, scratch, report }))
        chunks.push(chunk);
    },
    memoryBytes,
  );
  const bytes = Buffer.concat(chunks);
  const text = decode(bytes).replaceAll('\r\n', '|');
  // The records alone, in the notation of `file`.
  const objects = text.replace(/^.*?\|SO;\||\|?SXC,\d+;\|\w+,\d+;\|$/g, '').replace(/\|XC,\d+;/g, '|X;');
  return { bytes, text, objects, problems, beyond };
}

export const plain = (features: readonly Feature[]): Entry[] => features.map((feature) => ({ feature }));

/** What a diff would show. */
export function differences(before: readonly Feature[], after: readonly Feature[]) {
  const [old, fresh] = [before, after].map((features) => new Map(features.map((each) => [keyOf(each), each])));
  return [...new Set([...before, ...after].map(keyOf))].flatMap((key) => {
    const fields = fieldChanges(old?.get(key), fresh?.get(key), EXACT);
    const op = !old?.has(key) ? 'insert' : !fresh?.has(key) ? 'delete' : 'update';
    return op === 'update' && fields.length === 0 ? [] : [{ key, op, fields }];
  });
}

export const firstShape = <T extends Shape>(feature: Feature | undefined): T => feature?.geometries[0]?.[1][0] as T;
