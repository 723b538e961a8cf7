import { open } from 'node:fs/promises';
import { headText } from '../../codecs/text/head.js';
import { rootName } from '../../codecs/xml/ends.js';
import { GeodeltaError } from '../../model/problem.js';
import { detectFormat } from './input.js';
import { fileSource } from './source.js';

const END_BYTES = 64 * 1024;
/** No text has this, in any encoding. A share that reserves a file's full size has it wherever nothing is written yet. */
const HOLE = Buffer.alloc(8);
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

/** Judges by a file's own content whether its writer has finished. Waiting would not improve a file that is "ready". */
export async function isReady(path: string): Promise<boolean> {
  const source = await fileSource(path);
  const dialect = await detectFormat(source).catch((cause: unknown) => {
    if (cause instanceof GeodeltaError && cause.category === 'refused') return undefined;
    throw cause;
  });
  if (!dialect) return !mayBecomeKnown(await readPart(path, 'head'));
  if (!dialect.codec.isComplete(await readPart(path, 'tail'))) return false;
  for await (const chunk of source.chunks()) if (chunk.includes(HOLE)) return false;
  return true;
}
