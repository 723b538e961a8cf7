// The valid files that the fuzzer starts from: every fixture and example that geodelta reads, and what each writer of
// the registry makes of them. So a new codec gets seeds without a change here.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, extname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { FORMATS } from '../../src/codecs/registry.js';
import { GeodeltaError } from '../../src/model/problem.js';
import { FILE_LIMITS } from '../../src/sync/config/config.js';
import { deliverySource } from '../../src/sync/io/companions.js';
import { unpack } from '../../src/sync/io/unpack.js';
import { withFiles } from '../../src/sync/io/work.js';
import { convert } from '../../src/sync/tools/convert.js';

/** For the fixtures that name no CRS, so that they can be written in the formats that need one. */
export const ASSUMED_CRS = 'EPSG:5514';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .sort();

function skipRefusal(cause) {
  if (!(cause instanceof GeodeltaError) || cause.category === 'failure') throw cause;
}

/** The files of a zip or of a loose set, as pairs of a name and bytes. Undefined for a single file. */
async function membersOf(path) {
  const files = await unpack(await deliverySource(path), FILE_LIMITS);
  const members = [];
  for (const file of files.length > 1 ? files : []) members.push([basename(file.name), await buffer(file.chunks())]);
  return members.length > 0 ? members : undefined;
}

/** Undefined unless the file has a feature and no error. */
function seedOf(path, origin) {
  return withFiles({}, async ({ open, problems }) => {
    const { format, encoding, entries } = await open(path);
    let features = 0;
    for await (const batch of entries) features += batch.length;
    problems.throwIfFailed();
    if (features === 0) return undefined;
    const seed = { format: format.name, origin, extension: extname(path), encoding, bytes: readFileSync(path) };
    return { ...seed, members: await membersOf(path) };
  }).catch(skipRefusal);
}

/** The short strings in a codec's source. They include the tags and keys that it knows and that no fixture has. */
function wordsOf(format) {
  const folder = join('src/codecs', format);
  const source = existsSync(folder) ? filesIn(folder).map((path) => readFileSync(path, 'latin1')) : [];
  return [...new Set(source.join('').match(/(?<=')[\w:-]{1,30}(?=')/g))];
}

/** For each format, its seeds and its words. Throws if a format has no seed. */
export async function collectSeeds(formats = FORMATS, folders = ['test/fixtures', 'examples']) {
  const fixtures = [];
  for (const path of folders.flatMap(filesIn)) fixtures.push(await seedOf(path, path));
  const found = fixtures.filter(Boolean);
  const seeds = [...found];
  const folder = mkdtempSync(join(tmpdir(), 'geodelta-seeds-'));
  try {
    for (const [i, { origin }] of found.entries()) {
      for (const { name, extensions } of formats) {
        // The extension may choose a form of the format, such as a sequence, so the fixtures take turns at them.
        const output = join(folder, `seed${extensions[i % extensions.length]}`);
        const written = await convert(origin, { output, format: name, crs: ASSUMED_CRS, transliterate: true }).catch(
          skipRefusal,
        );
        if (written) seeds.push(await seedOf(output, `${origin} written as ${basename(output)}`));
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return formats.map(({ name }) => {
    const own = seeds.filter((seed) => seed?.format === name);
    if (own.length === 0) throw new Error(`The format ${name} has no seed. Add a file of it to test/fixtures.`);
    return { format: name, seeds: own, words: wordsOf(name) };
  });
}
