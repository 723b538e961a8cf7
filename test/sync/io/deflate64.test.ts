import { createHash } from 'node:crypto';
import { constants, deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FILE_LIMITS } from '../../../src/sync/config/config.js';
import { inflate64 } from '../../../src/sync/io/deflate64.js';
import { fileSource } from '../../../src/sync/io/source.js';
import { unpack } from '../../../src/sync/io/unpack.js';
import { sourceOf } from '../../codecs/text/sources.js';

async function joined(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

// Packed by `7zz a -tzip -mm=Deflate64`. The second noise repeats the first from further back than Deflate reaches.
test("7-Zip's Deflate64 is unpacked", async () => {
  const noise = Array.from({ length: 20 }, (_, i) => createHash('sha256').update(String(i)).digest('hex')).join('');
  const [member] = await unpack(await fileSource('test/fixtures/archives/deflate64.zip'), FILE_LIMITS);
  const text = (await joined(member.chunks())).toString();
  expect(text === noise + ' '.repeat(60_000) + noise + 'ab'.repeat(200_000)).toBe(true);
});

// Without a match of 258 bytes, a Deflate stream is also one of Deflate64.
test("zlib's stored, fixed and dynamic blocks are unpacked, wherever the input is cut", async () => {
  const bytes = fc.uint8Array({ max: 7, maxLength: 4000, size: 'max' });
  const options = fc.constantFrom({ level: 0 }, { strategy: constants.Z_FIXED }, { memLevel: 1 });
  const law = fc.asyncProperty(bytes, options, fc.integer({ min: 1, max: 1500 }), async (data, how, size) => {
    const unpacked = await joined(inflate64(sourceOf(deflateRawSync(data, how), [size]).chunks()));
    expect(unpacked.equals(data)).toBe(true);
  });
  await fc.assert(law, { numRuns: 40 });
});

test('a stream that ends early is damaged', async () => {
  const packed = deflateRawSync('some text to pack').subarray(0, -3);
  await expect(joined(inflate64(sourceOf(packed).chunks()))).rejects.toThrow('damaged');
});
