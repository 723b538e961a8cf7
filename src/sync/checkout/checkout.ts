import type { Region } from '../../diff/predicates.js';
import { type Ref, refOfKey } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import { misuse } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreReader } from '../../store/store.js';
import { parseDeadline } from '../base/time.js';
import { advance } from '../lifecycle/advance.js';
import { checkState } from '../lifecycle/state-token.js';
import { findTransaction, saveTransaction } from '../lifecycle/transactions.js';
import { withWrite } from '../lifecycle/with-write.js';
import { stageNotice } from '../mailbox/notices.js';
import type { HubContext } from '../records/context.js';
import { OPERATOR } from '../records/partner.js';
import { loans, nextNumber, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { fileSent } from '../replica/protocol.js';
import { PartnerSession } from '../replica/session.js';
import { upgraded } from '../replica/table.js';
import { areaWarnings, areaWithin, type Corners, readArea } from '../view/area.js';
import { regionOf } from '../view/scope.js';
import { type Checkout, Lending } from './lending.js';
import { LoanSelection } from './selection.js';

/** A feature is lent if it meets every condition that is given, and is in the partner's scope. */
export interface CheckoutOptions {
  readonly kinds?: readonly string[];
  readonly bbox?: Box;
  /** A file of any format whose polygons are the area, or its corners in the store's CRS. */
  readonly polygon?: string | Corners;
  /** An ID without a kind selects the features with that ID in all chosen kinds. */
  readonly ids?: readonly (string | Ref)[];
  /** How far around the area read-only features are included, in the units of the store's CRS. */
  readonly margin?: number;
  /** A duration such as `30d`, or an ISO 8601 date or time. */
  readonly deadline?: string;
  /** Kinds of records without geometry. Those that are linked with a lent feature are lent too. */
  readonly follow?: readonly string[];
  /** A text for the partner, which it gets with the files. */
  readonly note?: string;
}

async function areaOf({ bbox, polygon }: CheckoutOptions, crs: string | undefined): Promise<Region | undefined> {
  if (bbox && polygon) throw misuse('bad-call.two-areas', {});
  if (polygon === undefined) return regionOf(bbox);
  return typeof polygon === 'string' ? readArea(polygon, crs) : areaWithin(polygon);
}

/** Works out what a new check-out with this ID would lend. */
export async function selectLoan(
  { context, reader, scratch }: { context: HubContext; reader: StoreReader; scratch: Scratch },
  id: string,
  partner: string,
  options: CheckoutOptions,
): Promise<LoanSelection> {
  if (partner === OPERATOR) throw misuse('unknown-partner.checkout', {});
  const session = await PartnerSession.load(context, reader, partner);
  const now = context.now();
  const agreed =
    session.agreement.deadline === undefined ? undefined : new Date(now.getTime() + session.agreement.deadline);
  const record: TransactionRecord = {
    id,
    type: 'checkout',
    partner,
    state: 'new',
    opened: now.toISOString(),
    deadline: (options.deadline === undefined ? agreed : parseDeadline(options.deadline, now, now))?.toISOString(),
    revision: reader.head,
    kinds: options.kinds,
    follow: options.follow,
    region: await areaOf(options, session.crs),
    listed: options.ids && true,
    margin: options.margin ?? session.agreement.margin,
    note: options.note?.trim() || undefined,
    features: 0,
    issues: 1,
  };
  const partnerView = session.partnerView(await session.format(reader));
  const selection = new LoanSelection(reader, scratch, session, partnerView, record);
  for (const problem of areaWarnings(record.region)) selection.problems.report(problem);
  await (options.ids ? selection.lendListed(options.ids) : selection.lendSelected());
  await selection.complete();
  return selection;
}

export function checkout(context: HubContext, partner: string, options: CheckoutOptions): Promise<Checkout> {
  return withWrite(context, async (writer, scratch) => {
    const id = `T${await nextNumber(writer, 'transactions')}`;
    const selection = await selectLoan({ context, reader: writer, scratch }, id, partner, options);
    const { record, session } = selection;
    const result = await new Lending(writer, scratch, selection).issue(context);
    await advance(writer, { ...record, features: result.features }, ['lend'], new Date(record.opened));
    const { note, deadline } = record;
    if (note) await stageNotice(context, writer, partner, { event: 'lent', transaction: id, note, deadline });
    session.noteLoan();
    await session.save(writer);
    return result;
  });
}

/** Writes an open check-out's files anew, from the newest revision. What it has lent stays lent. */
export function refresh(context: HubContext, id: string, state?: string): Promise<Checkout> {
  return withWrite(context, async (writer, scratch) => {
    const old = await findTransaction(writer, id);
    await checkState(writer, old, state);
    const record = await advance(writer, { ...old, issues: old.issues + 1 }, ['refresh'], context.now());
    const session = await PartnerSession.load(context, writer, record.partner);
    const partnerView = session.partnerView(await session.format(writer));
    const selection = new LoanSelection(writer, scratch, session, partnerView, record);
    const prefix = within(record.id, '');
    for await (const batch of loans.scan(writer, { prefix })) {
      const versions = await writer.newest(batch.map(([key]) => refOfKey(key.slice(prefix.length))));
      await selection.lend(versions.flatMap((version, i) => (version && batch[i]?.[1].writable ? [version] : [])));
      const gone = batch.filter(([, loan], i) => !versions[i]?.feature && (loan.sent?.at(-1) ?? loan).state !== null);
      await loans.setMany(
        writer,
        gone.map(([key, loan]) => [key, fileSent(upgraded(loan), { file: record.issues, state: null })]),
      );
    }
    if (!record.listed) await selection.lendSelected();
    await selection.complete();
    const result = await new Lending(writer, scratch, selection).issue(context);
    await saveTransaction(writer, { ...record, features: result.features });
    await session.save(writer);
    return result;
  });
}
