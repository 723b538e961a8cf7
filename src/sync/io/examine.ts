import { createHash } from 'node:crypto';
import { examine } from '../../codecs/examine.js';
import type { Source } from '../../model/codec.js';
import type { Task } from '../threads/task.js';
import { inThread } from '../threads/thread.js';
import { borrow, isLarge, type LentSource, type SourceHost, SourceLender } from './lent-source.js';
import { isFileSource, type SizedSource } from './source.js';

async function hashAndExamine(source: Source): Promise<string> {
  const hash = createHash('sha256');
  await examine(source, (bytes) => hash.update(bytes));
  return hash.digest('hex');
}

export const EXAMINE: Task<LentSource, { hash: string; findings: Source['findings'] }, SourceHost> = {
  name: 'examine',
  async run(lent, host) {
    const source = borrow(lent, host);
    return { hash: await hashAndExamine(source), findings: source.findings };
  },
};

/**
 * The SHA-256 of a delivery. The same pass finds out what must be known before the first record is read, so that the
 * records need only one more.
 */
export async function examineDelivery(source: SizedSource): Promise<string> {
  // Handing the bytes of any other source over to the worker would cost as much as it saves.
  if (!isFileSource(source) || !isLarge([source])) return hashAndExamine(source);
  const lender = new SourceLender();
  const { hash, findings } = await inThread(EXAMINE, lender.lend(source), lender.host);
  lender.keep([findings]);
  return hash;
}
