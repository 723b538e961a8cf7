// For the formats that have a file for each layer.
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { unzipSync, zipSync } from 'fflate';
import { withScratch } from '../../src/store/scratch.js';
import { Problems } from '../../src/sync/base/problems.js';
import { type Input, openInput } from '../../src/sync/io/input.js';

export const unzipped = (bytes) =>
  Object.fromEntries(Object.entries(unzipSync(bytes)).map(([name, data]) => [name, Buffer.from(data)]));
export const membersOf = (path) => unzipped(readFileSync(path));

/** Members that are undefined are left out. */
export function zipped(members) {
  const present = Object.entries(members).filter(([, data]) => data !== undefined);
  return Buffer.from(
    zipSync(Object.fromEntries(present.map(([name, data]) => [name, Buffer.from(data)])), { level: 0 }),
  );
}

/** What a codec writes of entries that are already projected. */
export function written(codec, entries, options = {}) {
  return withScratch(tmpdir(), async (scratch) => {
    const problems = new Problems();
    const chunks = [];
    for await (const chunk of codec.write([entries], { header: [], scratch, report: problems.report, ...options }))
      chunks.push(chunk);
    problems.throwIfFailed();
    return Buffer.concat(chunks);
  });
}

/** Reads bytes of any format, which arrive in chunks of the given size. A refusal is among the problems. */
export function readBytes(content, { name = 'layer.dat', size = 65_536, ...options } = {}) {
  const bytes = Buffer.from(content);
  async function* chunks(_borrowed, start = 0) {
    for (let at = start; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  return withScratch(tmpdir(), async (scratch) => {
    const problems = new Problems();
    const entries = [];
    let input: Input | undefined;
    try {
      input = await openInput({ name, size: bytes.length, chunks }, { problems, scratch, ...options });
      for await (const batch of input.entries) entries.push(...batch);
    } catch (cause) {
      problems.absorb(cause, name);
    }
    const features = entries.map(({ feature }) => feature);
    const rows = features.map(({ properties }) => Object.fromEntries(properties));
    return { input, entries, features, rows, problems: problems.list() };
  });
}
