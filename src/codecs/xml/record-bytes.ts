const USUAL_BYTES = 64 * 1024;
const shared = Buffer.allocUnsafeSlow(USUAL_BYTES);

/** Raw text as bytes, for a `RecordFilter`. They last until the next call. */
export function bytesOf(raw: string): Uint8Array {
  if (raw.length > USUAL_BYTES) return Buffer.from(raw, 'latin1');
  return new Uint8Array(shared.buffer, 0, shared.write(raw, 0, 'latin1'));
}
