export interface Signature {
  readonly encoding: 'utf-8' | 'utf-16le' | 'utf-16be';
  /** The length of the byte-order mark, 0 where there is none. */
  readonly mark: number;
}

const SAMPLE_BYTES = 512;

/** The encoding that bytes show by a byte-order mark, or by the zeros that UTF-16 puts beside ASCII. */
export function signatureOf(bytes: Buffer): Signature | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return { encoding: 'utf-8', mark: 3 };
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { encoding: 'utf-16le', mark: 2 };
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { encoding: 'utf-16be', mark: 2 };
  const pairs = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let little = 0;
  let big = 0;
  for (let i = 0; i < pairs * 2; i += 2) {
    if (bytes[i] !== 0 && bytes[i + 1] === 0) little++;
    if (bytes[i] === 0 && bytes[i + 1] !== 0) big++;
  }
  if (Math.max(little, big) * 2 <= pairs) return undefined;
  return { encoding: little > big ? 'utf-16le' : 'utf-16be', mark: 0 };
}

/** The first or last bytes of a file as text in which ASCII is right, whatever the encoding. */
export function headText(bytes: Buffer): string {
  const signature = signatureOf(bytes);
  const body = bytes.subarray(signature?.mark ?? 0);
  if (!signature || signature.encoding === 'utf-8') return body.toString('latin1');
  // A tail may begin inside a character. The byte orders then look swapped, and the last byte stands alone.
  const lone = body.length % 2;
  const units = Buffer.alloc(body.length + (body.at(-1) === 0 ? -lone : lone));
  body.copy(units);
  return (signature.encoding === 'utf-16be' ? units.swap16() : units).toString('utf16le');
}
