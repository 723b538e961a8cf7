import { basename } from 'node:path';
import type { Counts } from '../../model/change.js';
import type { Problem } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import { withWrite } from '../lifecycle/with-write.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import { counters, dismissed, ordinal, deliveries as receipts, transactions } from '../records/tables.js';
import type { Transaction } from '../records/transaction.js';
import { receiptsBefore, showDelivery } from './deliveries.js';
import { type Status, status } from './status.js';
import type { WaitingFile } from './waiting-files.js';

export interface HeldTask extends Transaction {
  /** When its file came. */
  readonly arrived: string;
  readonly pending?: Counts;
  readonly findings: readonly Problem[];
}

/** What needs a person, with the status that it was worked out from. */
export interface Tasks extends Status {
  readonly held: readonly HeldTask[];
  readonly overdue: readonly Transaction[];
  readonly refused: readonly Receipt[];
  readonly stuck: readonly WaitingFile[];
}

const REFUSALS_SHOWN_MS = 14 * 86_400_000;
/** What systems and file managers leave in a folder. Unlike a forgotten `pipes.xml.part`, it is nobody's work. */
const SYSTEM_FILE = /^(\.|thumbs\.db$|desktop\.ini$)/i;
/** Bounds the work on a hub that takes thousands of files a day. */
const MOST_RECEIPTS_READ = 2000;

/** Recent refusals, without those that their sender has followed with another file of the same name. */
async function openRefusals(reader: StoreReader, since: number): Promise<Receipt[]> {
  const seen = new Set<string>();
  const refused: Receipt[] = [];
  let read = 0;
  for await (const receipt of receiptsBefore(reader)) {
    if (Date.parse(receipt.time) < since || ++read > MOST_RECEIPTS_READ) break;
    const name = `${receipt.from}\0${receipt.file}`;
    // A held file that was dropped is refused too, but it has a fate, and the owner knows of it.
    if (receipt.outcome === 'refused' && !receipt.fate && !seen.has(name)) refused.push(receipt);
    seen.add(name);
  }
  return refused;
}

/** The owner's inbox. A page asks for it every few seconds, so receipts are read again only after a new delivery. */
export class Inbox {
  private cache: { deliveries: number | undefined; refused: Receipt[] } | undefined;

  private async refusals(context: HubContext, reader: StoreReader): Promise<Receipt[]> {
    const since = context.now().getTime() - REFUSALS_SHOWN_MS;
    const deliveries = await counters.get(reader, 'deliveries');
    if (!this.cache || this.cache.deliveries !== deliveries)
      this.cache = { deliveries, refused: await openRefusals(reader, since) };
    const recent = this.cache.refused.filter(({ time }) => Date.parse(time) >= since);
    const marks = await dismissed.getMany(
      reader,
      recent.map(({ delivery }) => ordinal(delivery ?? 0)),
    );
    return recent.filter((_, i) => !marks[i]);
  }

  async tasks(context: HubContext): Promise<Tasks> {
    const state = await status(context);
    return context.store.read(async (reader) => {
      const held: HeldTask[] = [];
      for (const transaction of state.transactions.filter((one) => one.state === 'held')) {
        const file = (await transactions.get(reader, transaction.id))?.held;
        const receipt = file && (await receipts.get(reader, ordinal(file.delivery)));
        if (receipt)
          held.push({
            ...transaction,
            arrived: receipt.time,
            pending: file.pending,
            findings: [...(file.findings ?? []), ...(file.confidential ?? [])],
          });
      }
      return {
        ...state,
        held,
        overdue: state.transactions.filter((one) => one.state === 'expired'),
        refused: await this.refusals(context, reader),
        stuck: state.waiting.filter(({ reason, file }) => reason !== 'queued' && !SYSTEM_FILE.test(basename(file))),
      };
    });
  }
}

/** Takes a refused delivery out of the owner's inbox. Its receipt stays in the log. */
export async function dismiss(context: HubContext, delivery: number): Promise<void> {
  await showDelivery(context, delivery);
  await withWrite(context, (writer) => dismissed.set(writer, ordinal(delivery), true));
}
