import type { Source } from '../../model/codec.js';
import { refused } from '../../model/problem.js';

export async function firstBytes(source: Source, length: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.chunks()) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= length) break;
  }
  return Buffer.concat(chunks, Math.min(size, length));
}

/** Makes a pass over a file only the first time that the file is opened. */
export async function once<T>({ findings }: Source, name: string, pass: () => Promise<T>): Promise<T> {
  if (findings?.has(name)) return findings.get(name) as T;
  const found = await pass();
  findings?.set(name, found);
  return found;
}

export async function* skipBytes(chunks: AsyncIterable<Buffer>, count: number): AsyncIterable<Buffer> {
  let left = count;
  for await (const chunk of chunks) {
    if (chunk.length > left) yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

export async function* utf16ToUtf8(chunks: AsyncIterable<Buffer>, name: string, file: string): AsyncIterable<Buffer> {
  const decoder = new TextDecoder(name, { fatal: true, ignoreBOM: true });
  const decode = (chunk?: Buffer): Buffer => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw chunk ? refused('encoding-invalid.surrogate', {}, { file }) : refused('truncated.character', {}, { file });
    }
  };
  for await (const chunk of chunks) yield decode(chunk);
  yield decode();
}

/** The line of the byte at an offset, under any line ending. */
export async function lineAt(chunks: AsyncIterable<Buffer>, offset: number): Promise<number> {
  let line = 1;
  let left = offset;
  let previous = 0;
  for await (const chunk of chunks) {
    for (let i = 0; i < chunk.length; i++) {
      if (left-- === 0) return line;
      const byte = chunk[i] as number;
      if (byte === 0x0d || (byte === 0x0a && previous !== 0x0d)) line++;
      previous = byte;
    }
  }
  return line;
}
