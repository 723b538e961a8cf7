import { readFileSync } from 'node:fs';
import { gas } from '../../../src/codecs/gas/codec.js';
import { DEFAULT_LIMITS, type Entry, type Envelope } from '../../../src/model/codec.js';
import type { Problem } from '../../../src/model/problem.js';
import type { Scratch } from '../../../src/model/scratch.js';
import { encode, problemsOf, sourceOf } from '../text/sources.js';

const scratch = {} as Scratch;

export const fixture = (name: string): Buffer => readFileSync(new URL(`../../fixtures/gas/${name}`, import.meta.url));

export async function read(file: Buffer | string, sizes?: readonly number[]) {
  const entries: Entry[] = [];
  let envelope: (Envelope & { encoding: string }) | undefined;
  const outcome = await problemsOf(async (report) => {
    const source = sourceOf(typeof file === 'string' ? encode(file) : file, sizes);
    const { entries: batches, ...rest } = await gas.read(source, { report, scratch, limits: DEFAULT_LIMITS });
    envelope = rest;
    for await (const batch of batches) entries.push(...batch);
  });
  return { ...outcome, envelope, entries, features: entries.map((entry) => entry.feature) };
}

export async function write(entries: readonly Entry[], envelope: Partial<Envelope> = {}) {
  const problems: Problem[] = [];
  const chunks: Buffer[] = [];
  async function* batches() {
    yield entries;
  }
  const options = { header: [], ...envelope, scratch, report: (problem: Problem) => problems.push(problem) };
  for await (const chunk of gas.write(batches(), options)) chunks.push(chunk);
  return { bytes: Buffer.concat(chunks), problems };
}
