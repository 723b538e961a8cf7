import { isUtf8 } from 'node:buffer';
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { crc32, createGunzip } from 'node:zlib';
import type { Entry as ZipEntry, ZipFile } from 'yauzl';
import { firstBytes } from '../../codecs/text/bytes.js';
import { charsetOf, isAsciiText } from '../../codecs/text/charset.js';
import { startsAsZip } from '../../codecs/text/zip.js';
import type { Source } from '../../model/codec.js';
import { GeodeltaError, refused } from '../../model/problem.js';
import type { FileLimits } from '../config/config.js';
import { inflate64 } from './deflate64.js';
import type { SizedSource } from './source.js';
import { isStoredZip } from './stored-zip.js';

/** Up to this unpacked size, any compression ratio is accepted. */
const HARMLESS_BYTES = 32 * 1024 * 1024;
/** A layer takes up to a dozen files, and some data has hundreds of kinds. */
const MOST_MEMBERS = 10_000;
const DEFLATE_64 = 9;
/** Stored, Deflate and Deflate64. */
const READABLE_METHODS = [0, 8, DEFLATE_64];
const OTHER_METHODS: Record<number, string> = { 12: 'bzip2', 14: 'LZMA', 93: 'Zstandard', 95: 'XZ', 98: 'PPMd' };
/** Members to ignore: folders, and the files that macOS and Windows add. */
const LITTER = /(^|\/)(__MACOSX\/|\.[^/]*$|thumbs\.db$|desktop\.ini$)|\/$/i;
const FILE_TYPE = 0o170000;
const REGULAR = 0o100000;

function mostUnpacked({ size }: SizedSource, { unpackedBytes, ratio }: FileLimits): number {
  return Math.min(unpackedBytes, Math.max(HARMLESS_BYTES, size * ratio));
}

function tooLarge(source: SizedSource, limits: FileLimits): GeodeltaError {
  return refused('unpacked-too-large', { limit: mostUnpacked(source, limits) }, { file: source.name });
}

/** Turns an error of the unpacking library into a refusal. System errors and our own pass through. */
function asRefusal(cause: unknown, file: string): unknown {
  if (cause instanceof GeodeltaError || (cause as NodeJS.ErrnoException).syscall) return cause;
  const { message } = cause as Error;
  if (/unexpected end|end of central directory/i.test(message)) return refused('truncated.archive', {}, { file });
  return refused('bad-archive.unpack', { cause: message }, { file });
}

function gunzipped(source: SizedSource, limits: FileLimits): Source {
  return {
    name: source.name,
    findings: new Map(),
    async *chunks() {
      const packed = Readable.from(source.chunks());
      const gunzip = createGunzip({ chunkSize: 256 * 1024 });
      packed.on('error', (cause) => gunzip.destroy(cause)).pipe(gunzip);
      let bytes = 0;
      try {
        for await (const chunk of gunzip as AsyncIterable<Buffer>) {
          bytes += chunk.length;
          if (bytes > mostUnpacked(source, limits)) throw tooLarge(source, limits);
          yield chunk;
        }
      } catch (cause) {
        throw asRefusal(cause, source.name);
      } finally {
        packed.destroy();
      }
    },
  };
}

async function openZip(source: SizedSource): Promise<ZipFile> {
  const { default: yauzl } = await import('yauzl');
  async function* range(start: number, end: number): AsyncIterable<Buffer> {
    let left = end - start;
    for await (const chunk of source.chunks(false, start)) {
      yield chunk.subarray(0, left);
      left -= chunk.length;
      if (left <= 0) return;
    }
  }
  const reader = new (class extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(range(start, end), { objectMode: false });
    }
  })();
  return new Promise((resolve, reject) => {
    yauzl.fromRandomAccessReader(reader, source.size, { lazyEntries: true, autoClose: false }, (cause, zip) =>
      cause ? reject(cause) : resolve(zip),
    );
  });
}

/** yauzl itself refuses names that are absolute or lead out of the folder, and members larger than they claim. */
function listMembers(zip: ZipFile): Promise<ZipEntry[]> {
  return new Promise((resolve, reject) => {
    if (zip.entryCount > MOST_MEMBERS) throw new Error(`it has more than ${MOST_MEMBERS} members`);
    const members: ZipEntry[] = [];
    zip.on('error', reject).on('end', () => resolve(members));
    zip.on('entry', (member: ZipEntry) => {
      const type = (member.externalFileAttributes >>> 16) & FILE_TYPE;
      if (!LITTER.test(member.fileName)) {
        if (type !== 0 && type !== REGULAR) return reject(new Error(`${member.fileName} is a link or a special file`));
        members.push(member);
      }
      zip.readEntry();
    });
    zip.readEntry();
  });
}

/**
 * A layer is named by its file, so the name's letters matter. yauzl reads a name that is not marked as Unicode in code
 * page 437, but Unix writes it in UTF-8, and Central European Windows in code page 852.
 */
function memberName({ fileName, fileNameRaw }: ZipEntry): string {
  const raw = fileNameRaw.toString('latin1');
  if (isAsciiText(raw) || fileName !== charsetOf('cp437').decode(raw)) return fileName;
  return charsetOf(isUtf8(fileNameRaw) ? 'utf-8' : 'cp852').decode(raw);
}

async function contentOf(zip: ZipFile, member: ZipEntry, file: string): Promise<AsyncIterable<Buffer>> {
  const { compressionMethod: method } = member;
  if (member.isEncrypted()) throw refused('bad-archive.password', {}, { file });
  if (!READABLE_METHODS.includes(method))
    throw refused('bad-archive.method', { method: OTHER_METHODS[method] ?? String(method) }, { file });
  const stream = await new Promise<Readable>((resolve, reject) => {
    const options = method === DEFLATE_64 ? { decodeFileData: false } : {};
    zip.openReadStream(member, options, (cause, opened) => (cause ? reject(cause) : resolve(opened)));
  });
  return method === DEFLATE_64 ? inflate64(stream) : stream;
}

function zipMember(zip: ZipFile, member: ZipEntry, name: string): Source {
  return {
    name,
    size: member.uncompressedSize,
    findings: new Map(),
    async *chunks() {
      let [sum, size] = [0, 0];
      try {
        for await (const chunk of await contentOf(zip, member, name)) {
          sum = crc32(chunk, sum);
          size += chunk.length;
          if (size > member.uncompressedSize) throw new Error('it is larger than the archive says');
          yield chunk;
        }
        if (sum !== member.crc32) throw new Error('its checksum is wrong');
      } catch (cause) {
        throw asRefusal(cause, name);
      }
    },
  };
}

export async function packingOf(source: Source): Promise<'gzip' | 'zip' | undefined> {
  const head = await firstBytes(source, 4);
  return head[0] === 0x1f && head[1] === 0x8b ? 'gzip' : startsAsZip(head) ? 'zip' : undefined;
}

const byName = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

/** The files in a delivery, in order of name. Nothing is written to disk, so no name can lead anywhere. */
export async function unpack(source: SizedSource, limits: FileLimits): Promise<Source[]> {
  if (isStoredZip(source))
    return source.files.filter(({ name }) => !LITTER.test(basename(name))).sort((a, b) => byName(a.name, b.name));
  const packing = await packingOf(source);
  if (packing !== 'zip') return [packing ? gunzipped(source, limits) : source];
  try {
    const zip = await openZip(source);
    const members = await listMembers(zip);
    if (members.reduce((sum, member) => sum + member.uncompressedSize, 0) > mostUnpacked(source, limits))
      throw tooLarge(source, limits);
    members.sort((a, b) => byName(a.fileName, b.fileName));
    // A set of loose files is presented as a zip that has the name of its main file. They keep their own names.
    const loose = members.some(({ fileName }) => fileName === basename(source.name));
    const nameOf = (member: ZipEntry): string =>
      loose ? join(dirname(source.name), member.fileName) : `${source.name}/${memberName(member)}`;
    return members.map((member) => zipMember(zip, member, nameOf(member)));
  } catch (cause) {
    throw asRefusal(cause, source.name);
  }
}
