import { total } from '../../model/change.js';
import { withScratch } from '../../store/scratch.js';
import type { StoreReader } from '../../store/store.js';
import { rulebookOf } from '../config/rules.js';
import { agreementOf, type HubContext } from '../records/context.js';
import { ValueIndex } from './value-index.js';

/** An index that lacks up to so many changes catches up within the delivery. */
const SMALL_BACKLOG = 200;

async function isFarBehind(reader: StoreReader, index: ValueIndex): Promise<boolean> {
  const cursor = await index.cursor(reader);
  if (cursor === undefined || reader.head - cursor > SMALL_BACKLOG) return true;
  const missed = await reader.revisions(Array.from({ length: reader.head - cursor }, (_, i) => cursor + 1 + i));
  return missed.reduce((sum, revision) => sum + (revision ? total(revision) : 0), 0) > SMALL_BACKLOG;
}

/**
 * Builds the indexes of a sender's `unique` rules, in a write of their own. The delivery could do it too, but if it
 * were held, refused or only a dry run, that work would be discarded, and each attempt would read the whole kind again.
 */
export async function prepareIndexes(context: HubContext, sender: string): Promise<void> {
  const rulebook = rulebookOf(agreementOf(context, sender).rules);
  if (rulebook.any.unique.length === 0) return;
  const behind = await context.store.read(async (reader) => {
    const found: ValueIndex[] = [];
    for (const kind of await reader.kinds()) {
      for (const names of rulebook.of(kind).unique) {
        const index = new ValueIndex(kind, names);
        if (await isFarBehind(reader, index)) found.push(index);
      }
    }
    return found;
  });
  if (behind.length === 0) return;
  await withScratch(context.home.scratch, (scratch) =>
    context.store.write(async (writer) => {
      for (const index of behind) await index.advance(writer, scratch, writer.head);
    }),
  );
}
