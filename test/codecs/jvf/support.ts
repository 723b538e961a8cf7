import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { jvf } from '../../../src/codecs/jvf/codec.js';
import { DEFAULT_LIMITS } from '../../../src/model/codec.js';
import { withScratch } from '../../../src/store/scratch.js';
import { problemsOf, sourceOf } from '../text/sources.js';

export const fixturePath = (name) => new URL(`../../fixtures/jvf/${name}.jvf.xml`, import.meta.url).pathname;
export const fixture = (name) => readFileSync(fixturePath(name), 'utf8');
export const example = (name) => new URL(`../../../examples/dtm/${name}`, import.meta.url).pathname;

/** The ID of a fixture's feature. */
export const idOf = (number) => `640000100000000${String(number).padStart(2, '0')}`;

export async function read(file, { sizes, ...options } = {}) {
  const entries = [];
  let envelope = {};
  const outcome = await problemsOf((report) =>
    withScratch(tmpdir(), async (scratch) => {
      const source = sourceOf(Buffer.from(file), sizes);
      const { entries: batches, ...rest } = await jvf.read(source, {
        report,
        scratch,
        limits: DEFAULT_LIMITS,
        ...options,
      });
      envelope = rest;
      for await (const batch of batches) entries.push(...batch);
    }),
  );
  return { ...outcome, ...envelope, entries };
}

export function write(entries, { version, ...envelope } = {}) {
  return withScratch(tmpdir(), async (scratch) => {
    const [problems, chunks] = [[], []];
    const options = { header: [], ...envelope, scratch, report: (problem) => problems.push(problem) };
    for await (const chunk of jvf.configure({ version }).write([entries], options)) chunks.push(chunk);
    return { text: Buffer.concat(chunks).toString(), problems };
  });
}

/** The records of a file that we wrote, as their marks and attributes, read without the product. */
export function recordsIn(path) {
  return [...readFileSync(path, 'utf8').matchAll(/<(ZaznamObjektu\w*)>(.*?)<\/\1>/gs)].map(([, name, body]) => ({
    mark: /ZapisObjektu>(\w)</.exec(body)?.[1] ?? name.slice('ZaznamObjektu'.length),
    ...Object.fromEntries([...body.matchAll(/<atr:(\w+)>([^<]+)</g)].map(([, key, value]) => [key, value])),
  }));
}

export const answer = (pairs) =>
  `<JVFDTM xmlns="objtyp"><ServisJVFDTM xmlns="servis"><RelaceIDObjektu><VerzeRelace>1.0</VerzeRelace><DatumRelace>2026-03-02</DatumRelace><SeznamIDObjektu>\n${Object.entries(
    pairs,
  )
    .map(([external, id]) => `<IDObjektu><ID>${id}</ID><IDExterni>${external}</IDExterni></IDObjektu>\n`)
    .join('')}</SeznamIDObjektu></RelaceIDObjektu></ServisJVFDTM></JVFDTM>`;
