/**
 * Whether an SQLite file is all there. While QGIS has a GeoPackage open, saved edits go to a write-ahead log beside it,
 * `NAME.gpkg-wal`. SQLite reads such a log up to its first faulty frame and ignores the rest without an error, so a log
 * that was cut short would lose edits silently. Therefore its frames are checked here, as sqlite.org/fileformat2.html
 * describes them.
 */
import type { Source } from '../../model/codec.js';
import { firstBytes } from '../text/bytes.js';
import { isLog } from './sniff.js';

export const [LOG, LOG_INDEX, JOURNAL] = ['-wal', '-shm', '-journal'];

const HEADER_BYTES = 100;
const LOG_HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 24;
const JOURNAL_MAGIC = 'd9d505f920a163d7';
/** SQLite leaves the page at this offset unused. */
const LOCK_OFFSET = 2 ** 30;

export interface FileHeader {
  readonly pageBytes: number;
  /** Undefined where the program that last wrote the file did not keep the count. */
  readonly pages: number | undefined;
  readonly freePages: number;
  /** Changes go to a write-ahead log first. */
  readonly logged: boolean;
  readonly encoding: 'utf-8' | 'utf-16le' | 'utf-16be';
}

const isPageSize = (bytes: number): boolean => bytes >= 512 && bytes <= 65536 && (bytes & (bytes - 1)) === 0;

/** Undefined for a file that is shorter than its header. */
export async function fileHeaderOf(file: Source): Promise<FileHeader | undefined> {
  const head = await firstBytes(file, HEADER_BYTES);
  if (head.length < HEADER_BYTES) return undefined;
  return {
    pageBytes: head.readUInt16BE(16) === 1 ? 65536 : head.readUInt16BE(16),
    pages: head.readUInt32BE(24) === head.readUInt32BE(92) ? head.readUInt32BE(28) : undefined,
    freePages: head.readUInt32BE(36),
    logged: head[18] === 2,
    encoding: head[59] === 2 ? 'utf-16le' : head[59] === 3 ? 'utf-16be' : 'utf-8',
  };
}

/** A file in blocks of one size, of which the last may be shorter. Each lasts until the next is asked for. */
async function* blocksOf(file: Source, size: number, skip = 0): AsyncIterable<Buffer> {
  const block = Buffer.alloc(size);
  let filled = 0;
  let skipped = 0;
  for await (const chunk of file.chunks(true)) {
    let at = Math.min(skip - skipped, chunk.length);
    skipped += at;
    while (at < chunk.length) {
      const copied = chunk.copy(block, filled, at);
      [at, filled] = [at + copied, (filled + copied) % size];
      if (filled === 0) yield block;
    }
  }
  if (filled > 0) yield block.subarray(0, filled);
}

type Checksum = readonly [number, number];

function checksum(bytes: Buffer, [a, b]: Checksum, little: boolean): Checksum {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += 8) {
    a = (a + view.getUint32(at, little) + b) >>> 0;
    b = (b + view.getUint32(at + 4, little) + a) >>> 0;
  }
  return [a, b];
}

const standsAt = (bytes: Buffer, at: number, [a, b]: Checksum): boolean =>
  bytes.readUInt32BE(at) === a && bytes.readUInt32BE(at + 4) === b;

/** How many frames SQLite will read from a log. Undefined if it would leave out a change. */
async function committedFrames(log: Source, head: Buffer, pageBytes: number): Promise<number | undefined> {
  if (head.length === 0) return 0;
  if (head.length < LOG_HEADER_BYTES || !isLog(head) || head.readUInt32BE(8) !== pageBytes) return undefined;
  const little = head.readUInt32BE(0) % 2 === 0;
  let sum = checksum(head.subarray(0, 24), [0, 0], little);
  if (!standsAt(head, 24, sum)) return undefined;
  let [valid, committed, ended] = [0, 0, false];
  for await (const frame of blocksOf(log, FRAME_HEADER_BYTES + pageBytes, LOG_HEADER_BYTES)) {
    // Page 0 does not exist, so that frame is space which a network share has reserved and not yet filled.
    if (frame.length < FRAME_HEADER_BYTES + pageBytes || frame.readUInt32BE(0) === 0) return undefined;
    // A log is reused from its start with a new salt, so frames with another salt are left over from before.
    const isCurrent = frame.subarray(8, 16).equals(head.subarray(16, 24));
    const commits = frame.readUInt32BE(4) !== 0;
    if (!ended) sum = checksum(frame.subarray(FRAME_HEADER_BYTES), checksum(frame.subarray(0, 8), sum, little), little);
    ended ||= !isCurrent || !standsAt(frame, 16, sum);
    if (ended && isCurrent && commits) return undefined;
    if (!ended) valid++;
    if (!ended && commits) committed = valid;
  }
  return valid === committed ? committed : undefined;
}

/** How many frames the log must have according to its index, or 0 if all of them are in the database already. */
async function indexedFrames(index: Source | undefined, logHead: Buffer): Promise<number> {
  const head = index ? await firstBytes(index, HEADER_BYTES) : Buffer.alloc(0);
  if (head.length < HEADER_BYTES) return 0;
  if (logHead.length > 0 && !head.subarray(32, 40).equals(logHead.subarray(16, 24))) return 0;
  const [frames, merged] = [head.readUInt32LE(16), head.readUInt32LE(96)];
  return frames > merged ? frames : 0;
}

/** What is missing from a file, or why it cannot be read yet. */
export type Gap = 'truncated.gpkg' | 'truncated.gpkg-log' | 'truncated.gpkg-journal' | 'bad-gpkg.stray-log';

export async function gapIn(
  header: FileHeader | undefined,
  size: number,
  companions: ReadonlyMap<string, Source>,
): Promise<Gap | undefined> {
  if (!header) return 'truncated.gpkg';
  const { pages, pageBytes } = header;
  // More bytes cannot mend this, and SQLite reports it.
  if (!isPageSize(pageBytes)) return undefined;
  const [log, journal] = [companions.get(LOG), companions.get(JOURNAL)];
  if (journal && (await firstBytes(journal, 8)).toString('hex') === JOURNAL_MAGIC) return 'truncated.gpkg-journal';
  if (size % pageBytes !== 0 || size < (pages ?? 0) * pageBytes) return 'truncated.gpkg';
  const logHead = log ? await firstBytes(log, LOG_HEADER_BYTES) : Buffer.alloc(0);
  // QGIS leaves WAL mode when it closes a file. SQLite would lay an old log over the newer pages all the same.
  if (!header.logged) return logHead.length > 0 ? 'bad-gpkg.stray-log' : undefined;
  const frames = log ? await committedFrames(log, logHead, pageBytes) : 0;
  const isWhole = frames !== undefined && frames >= (await indexedFrames(companions.get(LOG_INDEX), logHead));
  return isWhole ? undefined : 'truncated.gpkg-log';
}

/** A network share may show zeros where a file is not written yet. In a finished file, only free pages are blank. */
export async function hasUnwrittenPages(file: Source, { pageBytes, pages, freePages }: FileHeader): Promise<boolean> {
  if (!isPageSize(pageBytes)) return false;
  const blank = Buffer.alloc(pageBytes);
  let [page, blanks] = [0, 0];
  for await (const bytes of blocksOf(file, pageBytes)) {
    if (page < (pages ?? Infinity) && page * pageBytes !== LOCK_OFFSET && bytes.equals(blank)) blanks++;
    page++;
  }
  return blanks > freePages;
}
