import { open } from 'node:fs/promises';
import { headText } from '../../codecs/text/head.js';
import { rootName } from '../../codecs/xml/ends.js';
import { GeodeltaError } from '../../model/problem.js';
import type { FileLimits } from '../config/config.js';
import { detectFormat } from './input.js';
import type { SizedSource } from './source.js';
import { fileSource } from './source.js';
import { packingOf, unpack } from './unpack.js';

const END_BYTES = 64 * 1024;
/** No text has this, in any encoding. A share that reserves a file's full size has it wherever nothing is written yet. */
const HOLE = Buffer.alloc(8);
/** An archive's own headers have shorter runs of zeros. */
const ARCHIVE_HOLE = Buffer.alloc(64);
/** Every format can be told from fewer bytes than this, unless it is XML. */
const SIGNATURE_BYTES = 32;

async function readPart(path: string, end: 'head' | 'tail'): Promise<Buffer> {
  const file = await open(path, 'r');
  try {
    const { size } = await file.stat();
    const length = Math.min(size, END_BYTES);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, end === 'head' ? 0 : size - length);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

/** Whether more bytes could still turn a file of no known format into one. */
function mayBecomeKnown(head: Buffer): boolean {
  const hole = head.indexOf(HOLE);
  const text = headText(hole < 0 ? head : head.subarray(0, hole)).trimStart();
  if (text.startsWith('<')) return rootName(text) === undefined;
  return text.startsWith('{')
    ? head.length < END_BYTES && !text.trimEnd().endsWith('}')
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

/** Judges by a file's own content whether its writer has finished. Waiting would not improve a file that is "ready". */
export async function isReady(path: string, limits: FileLimits): Promise<boolean> {
  const source = await fileSource(path);
  if (source.size > limits.fileBytes) return true;
  if (await packingOf(source)) return unpacksWhole(source, limits);
  const format = await detectFormat(source).catch((cause: unknown) => {
    if (cause instanceof GeodeltaError && cause.category === 'refused') return undefined;
    throw cause;
  });
  if (!format) return !mayBecomeKnown(await readPart(path, 'head'));
  if (!format.codec.isComplete(await readPart(path, 'tail'))) return false;
  for await (const chunk of source.chunks()) if (chunk.includes(HOLE)) return false;
  return true;
}
