import { firstBytes } from '../../codecs/text/bytes.js';
import { writtenPart } from '../../codecs/text/complete.js';
import { headText } from '../../codecs/text/head.js';
import { rootName } from '../../codecs/xml/ends.js';
import { GeodeltaError } from '../../model/problem.js';
import type { FileLimits } from '../config/config.js';
import { looseSet } from './companions.js';
import { detectFormat, HEAD_BYTES } from './data-files.js';
import type { SizedSource } from './source.js';
import { packingOf, unpack } from './unpack.js';

/** A network share may show zeros where a file is not written yet. An archive's own headers have shorter runs. */
const ARCHIVE_HOLE = Buffer.alloc(64);
/** Every format can be told from fewer bytes than this, unless it is XML. */
const SIGNATURE_BYTES = 32;

/** Whether more bytes could still turn a file of no known format into one. */
function mayBecomeKnown(head: Buffer): boolean {
  const text = headText(writtenPart(head)).trimStart();
  if (text.startsWith('<')) return rootName(text) === undefined;
  return text.startsWith('{')
    ? head.length < HEAD_BYTES && !text.trimEnd().endsWith('}')
    : text.length < SIGNATURE_BYTES && !text.includes('\n');
}

/** An archive that is cut short, or has a hole in its data, may still be on its way. */
async function unpacksWhole(source: SizedSource, limits: FileLimits): Promise<boolean> {
  try {
    for (const member of await unpack(source, limits)) for await (const _ of member.chunks());
    return true;
  } catch (cause) {
    if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
    if (cause.problems[0]?.code !== 'bad-archive') return cause.problems[0]?.code !== 'truncated';
    for await (const chunk of source.chunks()) if (chunk.includes(ARCHIVE_HOLE)) return false;
    return true;
  }
}

/**
 * Whether a file's writer has finished, judged by the content. A faulty file counts as ready if more bytes cannot mend
 * it.
 */
export async function isReady(path: string, limits: FileLimits): Promise<boolean> {
  const { main: source, companions } = await looseSet(path);
  if (source.size > limits.fileBytes) return true;
  if (await packingOf(source)) return unpacksWhole(source, limits);
  const format = await detectFormat(source).catch((cause: unknown) => {
    if (cause instanceof GeodeltaError && cause.category === 'refused') return undefined;
    throw cause;
  });
  if (!format) return !mayBecomeKnown(await firstBytes(source, HEAD_BYTES));
  return format.codec.isComplete(source, companions);
}
