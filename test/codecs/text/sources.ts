import iconv from 'iconv-lite';
import type { Source } from '../../../src/model/codec.js';
import { GeodeltaError, type Problem } from '../../../src/model/problem.js';

export const encode = (text: string, encoding = 'windows-1250'): Buffer => iconv.encode(text, encoding);

/** A file that arrives in chunks of the given sizes, over and over. A borrowed one is spoilt once it is given back. */
export function sourceOf(bytes: Buffer, sizes: readonly number[] = [65_536]): Source {
  return {
    name: 'test.xml',
    async *chunks(borrowed) {
      for (let at = 0, i = 0; at < bytes.length; i++) {
        const size = sizes[i % sizes.length] as number;
        const chunk = borrowed ? Buffer.from(bytes.subarray(at, at + size)) : bytes.subarray(at, at + size);
        yield chunk;
        if (borrowed) chunk.fill(0xfe);
        at += size;
      }
    },
  };
}

/** Runs a read, and lists its refusal after what it reported. Any other exception fails the test. */
export async function problemsOf(read: (report: (problem: Problem) => void) => Promise<void>) {
  const problems: Problem[] = [];
  try {
    await read((problem) => problems.push(problem));
    return { problems, refused: false };
  } catch (thrown) {
    if (!(thrown instanceof GeodeltaError)) throw thrown;
    return { problems: [...problems, ...thrown.problems], refused: true };
  }
}
