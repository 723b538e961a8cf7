import { createHash } from 'node:crypto';
import { examine } from '../../codecs/examine.js';
import { startThread } from '../threads/thread.js';
import { isLarge } from './lent-source.js';
import type { SizedSource } from './source.js';

/**
 * The SHA-256 of a delivery. The same pass finds out what must be known before the first record is read, so that the
 * records need only one more. Nothing else can be done before it, so it runs in this thread, while the worker starts.
 */
export async function examineDelivery(source: SizedSource): Promise<string> {
  if (isLarge([source])) startThread();
  const hash = createHash('sha256');
  await examine(source, (bytes) => hash.update(bytes));
  return hash.digest('hex');
}
