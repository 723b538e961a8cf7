import { type Ref, refOfKey } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import { misuse, refused } from '../../model/problem.js';
import type { StoreWriter } from '../../store/store.js';
import { parseDeadline } from '../base/time.js';
import { advance } from '../lifecycle/advance.js';
import { findTransaction, saveTransaction } from '../lifecycle/transactions.js';
import { withWrite } from '../lifecycle/with-write.js';
import type { HubContext } from '../records/context.js';
import { OPERATOR } from '../records/partner.js';
import { loans, nextNumber, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { fileSent } from '../replica/protocol.js';
import { PartnerSession } from '../replica/session.js';
import { upgraded } from '../replica/table.js';
import { areaWithin, type Corners, readArea } from '../view/area.js';
import type { PartnerView } from '../view/partner-view.js';
import { candidates, regionOf, selects } from '../view/scope.js';
import { type Checkout, Lending } from './lending.js';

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
}

const BATCH = 500;

async function lendListed(
  writer: StoreWriter,
  lending: Lending,
  partnerView: PartnerView,
  record: TransactionRecord,
  ids: readonly (string | Ref)[],
): Promise<void> {
  const kinds = record.kinds ?? (await writer.kinds());
  const isChosen = selects({ kinds: record.kinds, region: record.region });
  for (let start = 0; start < ids.length; start += BATCH) {
    const wanted = ids
      .slice(start, start + BATCH)
      .map((id) => (typeof id === 'string' ? kinds.map((kind) => ({ kind, id })) : [id]));
    const found = await Promise.all(wanted.map((refs) => writer.newest(refs)));
    const lendable = found.map((versions) =>
      versions.flatMap((version) => (version?.feature && partnerView.covers(version.feature) ? [version] : [])),
    );
    const lacking = ids[start + lendable.findIndex((versions) => versions.length === 0)];
    if (lacking !== undefined && lendable.some((versions) => versions.length === 0)) {
      const place = typeof lacking === 'string' ? { id: lacking } : lacking;
      throw refused('unknown-id.scope', { partner: record.partner }, place);
    }
    await lending.lend(lendable.flat().filter(({ feature }) => feature && isChosen(feature)));
  }
}

async function lendSelected(
  writer: StoreWriter,
  lending: Lending,
  partnerView: PartnerView,
  record: TransactionRecord,
): Promise<void> {
  const isChosen = selects({ kinds: record.kinds, region: record.region });
  const search = {
    kinds: record.kinds ?? partnerView.selection.kinds,
    region: record.region ?? partnerView.selection.region,
  };
  for await (const versions of candidates(writer, search)) {
    await lending.lend(versions.filter(({ feature }) => feature && isChosen(feature) && partnerView.covers(feature)));
  }
}

async function areaOf(
  { bbox, polygon }: CheckoutOptions,
  crs: string | undefined,
): Promise<TransactionRecord['region']> {
  if (polygon === undefined) return regionOf(bbox);
  return typeof polygon === 'string' ? readArea(polygon, crs) : areaWithin(polygon);
}

export function checkout(context: HubContext, partner: string, options: CheckoutOptions): Promise<Checkout> {
  return withWrite(context, async (writer, scratch) => {
    if (partner === OPERATOR) throw misuse('unknown-partner.checkout', {});
    if (options.bbox && options.polygon) throw misuse('bad-call.two-areas', {});
    const session = await PartnerSession.load(context, writer, partner);
    const partnerView = session.partnerView(await session.format(writer));
    const now = context.now();
    const agreed =
      session.agreement.deadline === undefined ? undefined : new Date(now.getTime() + session.agreement.deadline);
    const record: TransactionRecord = {
      id: `T${await nextNumber(writer, 'transactions')}`,
      type: 'checkout',
      partner,
      state: 'new',
      opened: now.toISOString(),
      deadline: (options.deadline === undefined ? agreed : parseDeadline(options.deadline, now, now))?.toISOString(),
      revision: writer.head,
      kinds: options.kinds,
      region: await areaOf(options, session.crs),
      listed: options.ids && true,
      margin: options.margin ?? session.agreement.margin,
      features: 0,
      issues: 1,
    };

    const lending = new Lending(writer, scratch, session, partnerView, record);
    if (options.ids) await lendListed(writer, lending, partnerView, record, options.ids);
    else await lendSelected(writer, lending, partnerView, record);
    const result = await lending.issue(context);
    await advance(writer, { ...record, features: result.features }, ['lend'], now);
    session.noteLoan();
    await session.save(writer);
    return result;
  });
}

/** Writes an open check-out's files anew, from the newest revision. What it has lent stays lent. */
export function refresh(context: HubContext, id: string): Promise<Checkout> {
  return withWrite(context, async (writer, scratch) => {
    const old = await findTransaction(writer, id);
    const record = await advance(writer, { ...old, issues: old.issues + 1 }, ['refresh'], context.now());
    const session = await PartnerSession.load(context, writer, record.partner);
    const partnerView = session.partnerView(await session.format(writer));
    const lending = new Lending(writer, scratch, session, partnerView, record);
    const prefix = within(record.id, '');
    for await (const batch of loans.scan(writer, { prefix })) {
      const versions = await writer.newest(batch.map(([key]) => refOfKey(key.slice(prefix.length))));
      await lending.lend(versions.flatMap((version, i) => (version && batch[i]?.[1].writable ? [version] : [])));
      const gone = batch.filter(([, loan], i) => !versions[i]?.feature && (loan.sent?.at(-1) ?? loan).state !== null);
      await loans.setMany(
        writer,
        gone.map(([key, loan]) => [key, fileSent(upgraded(loan), { file: record.issues, state: null })]),
      );
    }
    if (!record.listed) await lendSelected(writer, lending, partnerView, record);
    const result = await lending.issue(context);
    await saveTransaction(writer, { ...record, features: result.features });
    await session.save(writer);
    return result;
  });
}
