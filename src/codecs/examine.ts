import { isAscii } from 'node:buffer';
import type { Source } from '../model/codec.js';
import { firstBytes, once, skipBytes } from './text/bytes.js';
import { headText, signatureOf } from './text/head.js';
import { emptySurvey, isAllUtf8, survey } from './text/survey.js';
import { SuspectReferences } from './xml/references.js';

const HEAD_BYTES = 4096;

/**
 * Finds out in one pass what the readers of text would each make a pass for: the encoding, and whether XML has a faulty
 * reference. It leaves that in the source's `findings`. `watch` is shown each byte once and in order, in any file.
 */
export async function examine(source: Source, watch: (bytes: Buffer) => void): Promise<void> {
  const head = await firstBytes(source, HEAD_BYTES);
  const { encoding = 'utf-8', mark = 0 } = signatureOf(head) ?? {};
  if (encoding !== 'utf-8' || head.includes(0)) {
    for await (const chunk of source.chunks(true)) watch(chunk);
    return;
  }

  const references = /^\s*</.test(headText(head)) ? new SuspectReferences() : undefined;
  let watched = 0;
  let isAllAscii = true;
  async function* pass(): AsyncIterable<Buffer> {
    let offset = 0;
    for await (const chunk of source.chunks(true)) {
      const fresh = chunk.subarray(watched - offset);
      offset += chunk.length;
      watched += fresh.length;
      watch(fresh);
      references?.add(fresh);
      isAllAscii &&= isAscii(fresh);
      yield chunk;
    }
  }
  // A file in a code page fails the quick test at its first accent, so the survey reads little of it again.
  const isUtf8 = await isAllUtf8(skipBytes(pass(), mark));
  const found = isUtf8 ? isAllAscii && emptySurvey() : await survey(skipBytes(pass(), mark));
  await once(source, 'utf-8', async () => isUtf8);
  if (found) await once(source, 'survey', async () => found);
  if (references) await once(source, 'references', async () => references.found);
}
