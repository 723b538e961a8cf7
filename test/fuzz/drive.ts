// Takes one case through the product, in memory: the inbox's test for a finished file, unpacking, decoding, parsing,
// and then projecting and writing what was read.
import { tmpdir } from 'node:os';
import { GeodeltaError } from '../../src/model/problem.js';
import { withScratch } from '../../src/store/scratch.js';
import { loadFormat } from '../../src/sync/base/formats.js';
import { Problems } from '../../src/sync/base/problems.js';
import { FILE_LIMITS } from '../../src/sync/config/config.js';
import { type Input, openInput } from '../../src/sync/io/input.js';
import { encode, project } from '../../src/sync/view/encode.js';
import { PartnerView } from '../../src/sync/view/partner-view.js';
import { randomFrom } from '../simulation/random.js';
import { ASSUMED_CRS } from './seeds.js';

/** Each pass is cut at other places. A borrowed chunk is overwritten afterwards, as a file's buffer would be. */
function sourceOf({ name, bytes, chunkBytes, number }) {
  const random = randomFrom(number);
  return {
    name,
    size: bytes.length,
    findings: new Map(),
    async *chunks(borrowed = false, start = 0) {
      for (let at = start; at < bytes.length; ) {
        const chunk = Buffer.from(bytes.subarray(at, at + 1 + random.below(chunkBytes)));
        at += chunk.length;
        yield chunk;
        if (borrowed) chunk.fill(0);
      }
    },
  };
}

/** Gives the code with which `work` was refused, or undefined. Throws whatever is not a named problem of the input. */
async function refusalOf(work) {
  const problems = new Problems();
  let refusal: GeodeltaError | undefined;
  try {
    await work(problems);
    problems.throwIfFailed();
  } catch (cause) {
    if (!(cause instanceof GeodeltaError) || cause.category === 'failure' || cause.problems.length === 0) throw cause;
    refusal = cause;
  }
  const all = [...(refusal?.problems ?? []), ...problems.list()];
  const unnamed = all.find(({ code, message }) => !code || !message || code === 'internal-error');
  if (unnamed) throw new Error(`Not a named problem: ${JSON.stringify(unnamed)}`);
  return refusal && (all.find(({ severity }) => severity === 'error') ?? all[0]).code;
}

async function write(input, batches, format, options) {
  const { transliterate, problems, scratch } = options;
  const headerFormat = input.headerFormat ?? input.format.name;
  const crs = input.crs ?? input.format.codec.abilities.crs?.usual ?? ASSUMED_CRS;
  const declared = format.name === input.format.name ? crs : undefined;
  const partnerView = new PartnerView(format, { transliterate }, { crs, declared });
  const header = format.name === headerFormat || format.codec.abilities.lossless ? input.header : [];
  const { role, transaction, fileVersion } = input;
  const encoding = { partnerView, problems, scratch, header, headerFormat, role, transaction, fileVersion };
  for await (const _ of encode(project(batches, partnerView, problems), encoding));
}

/** Gives the code of the reader's refusal, if any, and how many files were written. */
export function drive(fuzzCase) {
  const { encoding, filtered, outputs, transliterate } = fuzzCase;
  const limits = { ...FILE_LIMITS, ...fuzzCase.limits };
  // A snapshot passes over the records that it knows, which takes other paths through the cutters.
  const filters = filtered ? () => (raw) => (raw.length % 2 ? undefined : BigInt(raw.length)) : undefined;
  return withScratch(tmpdir(), async (scratch) => {
    const source = sourceOf(fuzzCase);
    const { codec } = await loadFormat(fuzzCase.format);
    await codec.isComplete(source, new Map());
    await refusalOf(({ report }) => codec.authorisation?.(source, { report, scratch, limits, encoding }));

    let input: Input | undefined;
    const batches = [];
    const refusal = await refusalOf(async (problems) => {
      input = await openInput(source, { problems, scratch, limits, encoding, filters });
      for await (const batch of input.entries) batches.push(batch);
    });
    // The records before a fault reach a writer too, since a conversion streams.
    let written = 0;
    for (const name of input ? outputs : []) {
      const format = await loadFormat(name);
      if (!(await refusalOf((problems) => write(input, batches, format, { transliterate, problems, scratch }))))
        written++;
    }
    return { refusal, written };
  });
}
