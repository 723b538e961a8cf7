import type { Envelope } from '../../model/codec.js';
import { isAnonymous } from '../../model/feature.js';
import type { GeodeltaError } from '../../model/problem.js';
import { refused } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import { Problems } from '../base/problems.js';
import type { Input } from '../io/input.js';
import { activeTransactions, findTransaction } from '../lifecycle/transactions.js';
import { transactions } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { isFinished } from '../records/transaction.js';
import { loansOf } from '../replica/loans.js';
import type { RecordOrigin } from '../replica/stamps.js';
import { isStamped, readStamp } from '../replica/stamps.js';
import { replicasOf } from '../replica/table.js';
import { isEditedByHand } from './identify/edited/edited-copy.js';
import { DrawnFeatures } from './identify/edited/lent-parts.js';
import { Identifier } from './identify/identifier.js';
import { type OpenOptions, openPartnerFile } from './open.js';
import type { Delivery, DeliveryOptions } from './types.js';

/** `checkin`: a return in any case. `import`: also where its IDs fit one. `snapshot`: only if the file says so. */
export type Mode = 'import' | 'checkin' | 'snapshot';

export type Recognised = Pick<DeliveryOptions, 'checkout' | 'otherCopy' | 'guessed'>;

const isLoanOf = (record: TransactionRecord | undefined, partner: string): record is TransactionRecord =>
  record?.type === 'checkout' && record.partner === partner;

/** The transaction that a file names in a comment or a member of ours, as `T3` or, after a refresh, as `T3.2`. */
async function namedIn(reader: StoreReader, { transaction }: Envelope): Promise<TransactionRecord | undefined> {
  return transaction === undefined ? undefined : transactions.get(reader, transaction.split('.')[0] ?? '');
}

/** The issue of the sender's check-out that a file says it descends from. */
export async function originOf({ writer, session }: Delivery, input: Envelope): Promise<RecordOrigin | undefined> {
  const record = await namedIn(writer, input);
  if (!isLoanOf(record, session.name)) return undefined;
  return { transaction: record.id, file: Number(input.transaction?.split('.')[1]) || 1, revision: record.revision };
}

interface Fit {
  /** The check-outs that have lent the most of the file's features for writing. */
  readonly best: readonly TransactionRecord[];
  /** Where the first stamped record is from. */
  readonly stamp: RecordOrigin | undefined;
}

/** Reads the file's IDs. With `exclusive`, no check-out fits a file that has other features of its sender's too. */
async function fitOf(
  { writer, session, scratch }: Delivery,
  input: Input,
  open: readonly TransactionRecord[],
  exclusive: boolean,
): Promise<Fit> {
  const partnerView = session.viewFor(input);
  const identifier = new Identifier(
    { writer, session, partnerView, report: () => {}, snapshot: false },
    scratch,
    input,
  );
  const scores = open.map(() => 0);
  const drawn = isEditedByHand(input)
    ? open.map(({ id }) => new DrawnFeatures({ writer, partnerView }, scratch, id))
    : [];
  let stamp: RecordOrigin | undefined;
  for await (const entries of identifier.entries()) {
    const refs = entries.map(({ ref }) => ref);
    for (const entry of entries) stamp ??= readStamp(entry.stamp, session.name, entry.ref);
    const own = exclusive ? await replicasOf(writer, session, refs) : [];
    for (const [i, { id }] of open.entries()) {
      const lent = await loansOf(writer, id, refs);
      const hasOthers = own.some((replica, k) => replica?.delivered && !lent[k]?.writable);
      scores[i] = hasOthers ? -Infinity : (scores[i] ?? 0) + lent.filter((loan) => loan?.writable).length;
    }
    if (scores.every((score) => score < 0)) break;
    const loose = stamp
      ? []
      : entries.filter(({ feature, mark }) => isAnonymous(feature) && !mark).map(({ feature }) => feature);
    for (const features of drawn) await features.add(loose);
  }
  // A file that has lost all its IDs still returns the check-out if it draws most of what that has lent.
  for (const [i, { count }] of drawn.entries())
    if (scores[i] === 0 && count > (open[i]?.features ?? 0) / 2) scores[i] = count;
  const highest = Math.max(1, ...scores);
  return { best: open.filter((_, i) => scores[i] === highest), stamp };
}

async function askedFor({ writer, session, source }: Delivery, asked: string): Promise<TransactionRecord> {
  const record = await findTransaction(writer, asked);
  const { id, state } = record;
  const place = { file: source.name };
  if (!isLoanOf(record, session.name)) throw refused('no-transaction.foreign', { id, partner: session.name }, place);
  if (isFinished(record)) throw refused('no-transaction.closed', { id, state }, place);
  return record;
}

/** Why a file that must be a return is none. */
function noReturn(
  { session, source }: Delivery,
  named: TransactionRecord | undefined,
  fitting: readonly TransactionRecord[],
  open: readonly TransactionRecord[],
): GeodeltaError {
  const [partner, place] = [session.name, { file: source.name }];
  if (fitting.length === 0 && named) {
    const { id, state } = named;
    return isLoanOf(named, partner)
      ? refused('no-transaction.file-closed', { id, state }, place)
      : refused('no-transaction.file-foreign', { id, partner }, place);
  }
  if (open.length === 0) return refused('no-transaction.none-open', { partner }, place);
  return refused('which-transaction', { choices: (fitting.length > 0 ? fitting : open).map(({ id }) => id) }, place);
}

async function findLoan(delivery: Delivery, input: Input, mode: Mode, asked: string | undefined): Promise<Recognised> {
  const { writer, session } = delivery;
  const open = (await activeTransactions(writer)).filter((record) => isLoanOf(record, session.name));
  const named = await namedIn(writer, input);
  const isReadOnlyFile = input.role !== undefined && (input.role === 'context') !== session.agreement.swapRoles;
  // A file of one loan may have features of another. It is then merged against its own, and does not end the other.
  const returning = (checkout: TransactionRecord, from = isLoanOf(named, session.name) ? named.id : undefined) => ({
    checkout,
    otherCopy: isReadOnlyFile || (from !== undefined && from !== checkout.id),
  });
  if (asked !== undefined) return returning(await askedFor(delivery, asked));
  if (named && open.some(({ id }) => id === named.id)) return returning(named);

  const isReturn = mode === 'checkin' || named !== undefined || (input.role !== undefined && open.length > 0);
  // A snapshot has all of its sender's features. A file that has only lent ones is a return, unless all are lent.
  const maybeSnapshot = !isReturn && session.agreement.delivers === 'snapshot';
  const possible = maybeSnapshot ? open.filter(({ features }) => features < session.record.delivered) : open;
  if (!isReturn && (mode === 'snapshot' || possible.length === 0)) return {};
  const only = isReturn && !named && open.length === 1 ? open : undefined;
  if (only?.[0] && !isStamped(input.format, session.agreement)) return returning(only[0]);

  const { best, stamp } = await fitOf(delivery, input, possible, maybeSnapshot);
  const stamped = possible.find(({ id }) => id === stamp?.transaction);
  if (stamped && !(maybeSnapshot && !best.includes(stamped))) return returning(stamped, stamped.id);
  // Its stamps are those of feed files, so it comes from the fed copy, whatever features it has.
  if (stamp && !stamp.transaction && !isReturn) return {};
  const [checkout, rival] = only ?? best;
  if (checkout && !rival) return { ...returning(checkout, stamp?.transaction), guessed: !isReturn };
  if (!checkout && !isReturn) return {};
  throw noReturn(delivery, named, best, open);
}

/** Finds the check-out that a file returns, if any: the one asked for, the one that it names, or one that its IDs fit. */
export async function recognise(
  delivery: Delivery,
  mode: Mode,
  asked: string | undefined,
  reading: Pick<OpenOptions, 'encoding' | 'ignoreChecksums'>,
): Promise<Recognised> {
  const input = await openPartnerFile(delivery, { problems: new Problems(), ...reading });
  try {
    return await findLoan(delivery, input, mode, asked);
  } finally {
    await input.close();
  }
}
