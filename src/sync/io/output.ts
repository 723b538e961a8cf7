/**
 * A codec writes one stream of bytes. Where its data needs several files, as for several layers, that stream is a zip.
 * This file turns the stream into what its name promises.
 */
import { rename, rm } from 'node:fs/promises';
import { createGzip } from 'node:zlib';
import { compressed, startsAsZip, zipOf } from '../../codecs/text/zip.js';
import { misuse } from '../../model/problem.js';
import { temporaryPath, writeAtomically, writeSynced } from '../base/atomic-files.js';
import { type Format, outputName } from '../base/formats.js';
import { FILE_LIMITS } from '../config/config.js';
import { companionName, endingsOf, groupFiles } from './companions.js';
import { fileSource } from './source.js';
import { unpack } from './unpack.js';

export interface Output {
  /** The format's extension, followed by `.zip` if the bytes are one. */
  readonly extension: string;
  readonly isZip: boolean;
  readonly chunks: AsyncIterable<Buffer>;
}

/** Looks at the first bytes that a codec writes, to tell what their file should be called. */
export async function outputOf(format: Format, written: AsyncIterable<Buffer>): Promise<Output> {
  if (!format.codec.abilities.layerFiles) return { extension: format.extension, isZip: false, chunks: written };
  const rest = written[Symbol.asyncIterator]();
  const first = await rest.next();
  async function* chunks(): AsyncIterable<Buffer> {
    try {
      if (!first.done) yield first.value;
      yield* { [Symbol.asyncIterator]: () => rest };
    } finally {
      await rest.return?.();
    }
  }
  const isZip = !first.done && startsAsZip(first.value);
  return { extension: format.extension + (isZip ? '.zip' : ''), isZip, chunks: chunks() };
}

/** Replaces a set of loose files with the one set in a zip. The main file is missing until all others are in place. */
async function unpackOver(path: string, zip: string): Promise<void> {
  const sets = groupFiles(await unpack(await fileSource(zip), { ...FILE_LIMITS, ratio: Infinity }));
  const [set] = sets;
  if (!set || sets.length > 1) throw misuse('bad-output.layers', { count: sets.length }, { file: path });
  const files = [...set.companions].map(([ending, source]) => ({ path: companionName(path, ending), source }));
  files.push({ path, source: set.main });
  try {
    for (const file of files) await writeSynced(temporaryPath(file.path), file.source.chunks());
    // An index or a projection that is left from the old set would be taken for the new one's.
    for (const old of [path, ...endingsOf(path).map((ending) => companionName(path, ending))])
      await rm(old, { force: true });
    for (const file of files) await rename(temporaryPath(file.path), file.path);
  } finally {
    for (const file of files) await rm(temporaryPath(file.path), { force: true });
  }
}

async function writeLoose(path: string, chunks: AsyncIterable<Buffer>): Promise<void> {
  const zip = temporaryPath(`${path}.zip`);
  await writeSynced(zip, chunks).catch((cause: NodeJS.ErrnoException) => {
    throw cause.path === zip && cause.code === 'ENOENT' ? misuse('bad-output.no-folder', {}, { file: path }) : cause;
  });
  await unpackOver(path, zip).finally(() => rm(zip, { force: true }));
}

/** Writes a file that the user has named, packed if its name says so. It appears whole or not at all. */
export async function writeOutput(path: string, format: Format, written: AsyncIterable<Buffer>): Promise<void> {
  const { packing, name, extension } = outputName(path);
  const { isZip, chunks } = await outputOf(format, written);
  if (isZip && packing === '.gz') throw misuse('bad-output.set', {}, { file: path });
  if (isZip) return endingsOf(path).length > 0 ? writeLoose(path, chunks) : writeAtomically(path, chunks);
  if (packing === '.zip')
    return writeAtomically(path, zipOf([{ name: extension ? name : name + format.extension, chunks }]));
  return writeAtomically(path, packing ? compressed(chunks, createGzip()) : chunks);
}
