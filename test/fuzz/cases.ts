// Makes a case: a mutated file, and how to read and write it. The run's seed and the case's number decide everything.
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { randomFrom } from '../simulation/random.js';
import { BYTE_MUTATIONS, FORMAT_MUTATIONS, withoutChecksums } from './mutations.js';

const MOST_BYTES = 512 * 1024;

/** Saves a file in another encoding, as an editor that also corrects an XML declaration. */
const recoded =
  (encoding, addBOM) =>
  ({ bytes, encoding: own }) =>
    iconv.encode(iconv.decode(bytes, own).replace(/(?<=^<\?xml[^>]{0,40}encoding=")[^"]*/, encoding), encoding, {
      addBOM,
    });

const zipped = (members, level) => Buffer.from(zipSync(members, { level, mtime: '2020-01-01T12:00' }));

/** The forms in which a file can arrive. They are applied after the mutations, so that those reach the parser. */
export const FORMS = {
  plain: ({ bytes }) => bytes,
  crlf: ({ bytes }) => Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1'),
  'utf-8 with a mark': recoded('utf-8', true),
  'utf-16le': recoded('utf-16le', true),
  'utf-16be': recoded('utf-16be', true),
  'windows-1250': recoded('windows-1250', false),
  'iso-8859-2': recoded('iso-8859-2', false),
  gzip: ({ bytes }) => gzipSync(bytes),
  zip: ({ bytes, extension }) => zipped({ [`a${extension}`]: bytes, 'note.txt': Buffer.from('A covering note') }, 6),
  'stored zip': ({ bytes, extension }) => zipped({ [`a${extension}`]: bytes }, 0),
  'zip of two': ({ bytes, extension }, donor) =>
    zipped({ [`a${extension}`]: donor.bytes, [`b${extension}`]: bytes }, 1),
};

/** Of a seed with several files, one is mutated, since a zip's checksums would stop any fault in the zip itself. */
function withOneMember(seed, random) {
  if (!seed.members) return seed;
  // The larger of two is more likely to be data than a name of an encoding.
  const [member, bytes] = [random.pick(seed.members), random.pick(seed.members)].sort(
    (a, b) => b[1].length - a[1].length,
  )[0];
  return { ...seed, member, bytes };
}

export function makeCase(corpus, runSeed, number) {
  const random = randomFrom(Math.imul(runSeed, 0x2c1b3c6d) + number);
  const { format, seeds, words } = corpus[number % corpus.length];
  const [seed, donor] = [random.pick(seeds), random.pick(seeds)].map((one) => withOneMember(one, random));
  const context = { random, words, donor: withoutChecksums(donor.bytes.toString('latin1')) };
  const steps = [];
  const mutated = (bytes, table) => {
    const name = random.pick(Object.keys(table));
    steps.push(name);
    return Buffer.from(table[name](bytes.toString('latin1'), context).slice(0, MOST_BYTES), 'latin1');
  };

  /** Mutates a stretch and keeps its length, since a database whose pages have shifted is refused at once. */
  const inPlace = (bytes, table) => {
    let start = random.below(bytes.length);
    while (start < bytes.length - 1 && bytes[start] === 0) start++;
    const end = Math.min(bytes.length, start + 1 + random.below(40));
    const result = Buffer.from(bytes);
    if (end > start) mutated(bytes.subarray(start, end), table).copy(result, start, 0, end - start);
    return result;
  };

  let { bytes } = seed;
  if (random.chance(0.9)) bytes = Buffer.from(withoutChecksums(bytes.toString('latin1')), 'latin1');
  const isDatabase = seed.bytes.toString('latin1', 0, 6) === 'SQLite';
  // Most cases have one or two faults, since a parser stops at the first that spoils the syntax.
  for (let left = random.pick([1, 1, 1, 2, 2, 3, 6]); left > 0; left--)
    bytes = (isDatabase && random.chance(0.9) ? inPlace : mutated)(
      bytes,
      random.chance(0.15) ? BYTE_MUTATIONS : FORMAT_MUTATIONS,
    );
  if (seed.members) bytes = zipped({ ...Object.fromEntries(seed.members), [seed.member]: bytes }, 0);
  const form = seed.members || random.chance(0.7) ? 'plain' : random.pick(Object.keys(FORMS));
  steps.push(form);
  bytes = FORMS[form]({ ...seed, bytes }, donor);
  if (form !== 'plain' && random.chance(0.3)) bytes = mutated(bytes, BYTE_MUTATIONS);

  return {
    runSeed,
    number,
    format,
    origin: seed.origin,
    steps,
    name: `input${form === 'gzip' ? '.gz' : form.includes('zip') ? '.zip' : seed.extension}`,
    bytes,
    // A large file is not cut into single bytes, which would cost time that no real file does.
    chunkBytes: Math.max(random.pick([2, 16, 200, 5000, 2 ** 20, 2 ** 20]), bytes.length >> 8),
    encoding: random.chance(0.05) ? random.pick(['utf-8', 'windows-1250', 'iso-8859-2', 'utf-16']) : undefined,
    limits: random.chance(0.05) ? { recordBytes: 50 + random.below(2000), depth: 2 + random.below(10) } : undefined,
    filtered: random.chance(0.15),
    outputs: [format, random.pick(corpus).format],
    transliterate: random.chance(0.5),
  };
}
