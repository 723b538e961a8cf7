import { createHash } from 'node:crypto';
import { examine } from '../../codecs/examine.js';
import { startThread } from '../threads/thread.js';
import { detectFormat } from './data-files.js';
import { isLarge } from './lent-source.js';
import type { SizedSource } from './source.js';

/** False also for an archive, and for a file in no known format, which is refused when it is opened. */
async function parsesInPlace(source: SizedSource): Promise<boolean> {
  const format = await detectFormat(source).catch(() => undefined);
  return format?.codec.abilities.parsesInPlace === true;
}

/**
 * The SHA-256 of a delivery. The same pass finds out what must be known before the first record is read, so that the
 * records need only one more. Nothing else can be done before it, so it runs in this thread, while the worker starts.
 */
export async function examineDelivery(source: SizedSource): Promise<string> {
  if (isLarge([source]) && !(await parsesInPlace(source))) startThread();
  const hash = createHash('sha256');
  await examine(source, (bytes) => hash.update(bytes));
  return hash.digest('hex');
}
