import { createHash } from 'node:crypto';
import { keyOf } from '../../model/feature.js';
import { misuse } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import { conflicts, heldChanges, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';

/*
 * A decision must not act on anything that the owner has not seen. So a transaction is shown with a token, and a
 * decision can name it. The token is a digest of the transaction, a dot, and the newest revision at the time. A later
 * revision spoils it only if it touches a feature of the held file, so that a busy hub does not refuse every decision.
 */

function digestOf({ id, state, issues, deadline, delivery, held, reviews = [] }: TransactionRecord): string {
  const facts = [id, state, issues, deadline, delivery, held?.hash, held?.follows, reviews.length];
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex').slice(0, 10);
}

export function stateToken(record: TransactionRecord, revision: number): string {
  return `${digestOf(record)}.${revision}`;
}

/** Whether a revision after this one has touched a feature that the held file would change, or is in conflict over. */
export async function isTouchedSince(reader: StoreReader, id: string, revision: number): Promise<boolean> {
  if (revision >= reader.head) return false;
  for await (const batch of conflicts.scan(reader, { prefix: within(id, '') })) {
    const newest = await reader.newest(batch.map(([, { kind, id }]) => ({ kind, id })));
    if (newest.some((version) => version && version.revision > revision)) return true;
  }
  for await (const refs of reader.touched(revision + 1, reader.head)) {
    const keys = refs.map((ref) => within(id, keyOf(ref)));
    if ((await heldChanges.getMany(reader, keys)).some(Boolean)) return true;
  }
  return false;
}

/** Refuses a decision that was made on another state. One that names no state passes. */
export async function checkState(
  reader: StoreReader,
  record: TransactionRecord,
  token: string | undefined,
): Promise<void> {
  if (token === undefined) return;
  const { id, held } = record;
  const [, digest, revision] = /^([0-9a-f]{10})\.(\d{1,10})$/.exec(token.trim()) ?? [];
  if (digest === undefined) throw misuse('bad-call.state', { id });
  if (digest !== digestOf(record)) throw misuse('stale-decision.transaction', { id });
  if (held && (await isTouchedSince(reader, id, Number(revision)))) throw misuse('stale-decision.hub', { id });
}
