import { refused } from '../../model/problem.js';
import type { PageOptions } from '../base/page.js';
import { checkSize } from '../io/data-files.js';
import { activeTransactions } from '../lifecycle/transactions.js';
import { OPERATOR } from '../records/partner.js';
import type { Receipt } from '../records/receipt.js';
import { deliveries, hashes, ordinal, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { recognise } from './recognise.js';
import { isLate, reasonToWait } from './sequence.js';
import type { Delivery, DeliveryOptions, Redelivery } from './types.js';

/** The page is that of a dry run's changes. */
export interface DeliveryRequest extends PageOptions {
  readonly mode: 'import' | 'checkin';
  readonly from?: string;
  readonly snapshot?: boolean;
  readonly dryRun?: boolean;
  /** A dry run lists its changes as their sender sees them, since the sender will read them. */
  readonly inSendersView?: boolean;
  /** The receipt also gets `findings`. */
  readonly findings?: boolean;
  readonly force?: boolean;
  readonly keepOpen?: boolean;
  readonly transaction?: string;
  readonly encoding?: string;
  readonly ignoreChecksums?: boolean;
  /** Names this arrival of the file. A request that repeats it, as after a crash, gets the first one's receipt. */
  readonly claim?: string;
}

export type Admission =
  | { readonly type: 'admitted'; readonly options: DeliveryOptions }
  | { readonly type: 'duplicate'; readonly of: number };

/** What it means that the sender has delivered these very bytes before. */
type Recurrence =
  | { readonly type: 'new' | 'older' }
  /** `repeat`: as a duplicate, but a feed file has come between, so the sender may have set its values back. */
  | { readonly type: 'duplicate' | 'repeat'; readonly of: number };

async function isLentSince({ writer, session }: Delivery, { transaction, time }: Receipt): Promise<boolean> {
  return (await activeTransactions(writer)).some(
    ({ id, partner, type, opened }) =>
      partner === session.name && type === 'checkout' && id !== transaction && opened >= time,
  );
}

/** Whether the sender has delivered another file since this delivery, which still waits for the owner. */
async function isLaterFileHeld({ writer, session, hash }: Delivery, since: number): Promise<boolean> {
  return (await activeTransactions(writer)).some(
    ({ partner, held }) => partner === session.name && held && held.delivery > since && held.hash !== hash,
  );
}

async function recurrenceOf(delivery: Delivery, request: DeliveryRequest): Promise<Recurrence> {
  const { writer, session, hash } = delivery;
  const known = await hashes.get(writer, within(session.name, hash));
  const first = known && (await deliveries.get(writer, ordinal(known.delivery)));
  if (!known || !first) return { type: 'new' };
  const isOperator = session.name === OPERATOR;
  const { lastAccepted = 0, confirmed } = session.record;
  if (known.unapplied) {
    // It may be delivered again. But once its sender has moved on, its unchanged values could undo newer ones.
    const isOvertaken = lastAccepted > known.delivery || confirmed > (known.confirmed ?? 0);
    return { type: isOvertaken || (await isLaterFileHeld(delivery, known.delivery)) ? 'older' : 'new' };
  }
  if (known.delivery !== lastAccepted) return { type: isOperator ? 'new' : 'older' };

  // The same bytes ask for more where they now close a check-out, or are now declared a snapshot.
  // A file that was in `inbox/interim` and is now in the inbox itself does so too.
  const closes = first.keptOpen && !request.keepOpen && (request.mode === 'checkin' || request.claim !== undefined);
  if (closes || (request.snapshot && !known.snapshot)) return { type: 'new' };
  const duplicate = { type: 'duplicate', of: known.delivery } as const;
  // The operator's base is the newest version, so the same file means something else once that has moved.
  if (isOperator) return first.revision === writer.head ? duplicate : { type: 'new' };
  // A check-out made since may be returned with the same bytes as the one before it.
  if (first.returns) return (await isLentSince(delivery, first)) ? { type: 'older' } : duplicate;
  return session.record.sent > (known.confirmed ?? 0) ? { ...duplicate, type: 'repeat' } : duplicate;
}

/** Works out how a file is to be taken, before any record is merged. Throws a refusal where it cannot be taken. */
export async function admit(delivery: Delivery, request: DeliveryRequest): Promise<Admission> {
  const { context, writer, session, source } = delivery;
  const { force = false, keepOpen = false, encoding = session.agreement.encoding, ignoreChecksums } = request;
  checkSize(source, context.config.limits);
  const wait = force ? undefined : await reasonToWait(writer, session, source.name);
  if (wait) throw refused('out-of-sequence.refused', { wait }, { file: source.name });

  const recurrence = await recurrenceOf(delivery, request);
  if (recurrence.type === 'duplicate') return { type: 'duplicate', of: recurrence.of };
  const repeats = recurrence.type === 'repeat' ? recurrence.of : undefined;
  const mode = request.snapshot ? 'snapshot' : request.mode;
  const mayReturn = session.name !== OPERATOR && (repeats === undefined || mode === 'checkin');
  const loan = mayReturn ? await recognise(delivery, mode, request.transaction, { encoding, ignoreChecksums }) : {};
  const snapshot = (request.snapshot || session.agreement.delivers === 'snapshot') && !loan.checkout;
  // A repeated snapshot shows what its sender has now. A repeated change file may just have been copied in again.
  const stale = recurrence.type === 'older' || (repeats !== undefined && !snapshot) || isLate(session, source.name);
  return {
    type: 'admitted',
    options: {
      ...loan,
      snapshot,
      stale,
      repeats,
      force,
      encoding,
      ignoreChecksums,
      keepOpen: keepOpen || loan.otherCopy === true,
    },
  };
}

/** A held file is taken as it was admitted when it came. */
export function readmit(record: TransactionRecord, redelivery: Redelivery): Admission {
  const { snapshot, keepOpen, stale, guessed, encoding, ignoreChecksums, context: otherCopy } = redelivery.held;
  const checkout = record.type === 'checkout' ? record : undefined;
  return {
    type: 'admitted',
    options: {
      snapshot,
      keepOpen,
      stale,
      guessed,
      encoding,
      ignoreChecksums,
      otherCopy,
      checkout,
      redelivery,
      force: false,
    },
  };
}
