import { type Ref, refOfKey } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import { misuse, refused } from '../../model/problem.js';
import type { StoreWriter } from '../../store/store.js';
import { OPERATOR, Party } from '../partners.js';
import { changing, type Site } from '../site.js';
import { loans, nextNumber, within } from '../tables.js';
import { parseDeadline } from '../time.js';
import { areaWithin, type Corners, readArea } from '../view/area.js';
import type { Lens } from '../view/lens.js';
import { candidates, regionOf, selects } from '../view/scope.js';
import { advance } from './advance.js';
import { type Checkout, Lending } from './lending.js';
import { findTransaction, saveTransaction, type TransactionRecord } from './record.js';

/** A feature is lent if it meets every condition that is given, and is in the partner's scope. */
export interface CheckoutOptions {
  readonly kinds?: readonly string[];
  readonly bbox?: Box;
  /** A file of any format whose polygons are the area, or its corners in the store's CRS. */
  readonly polygon?: string | Corners;
  /** An ID alone stands for the features of every chosen kind that have it. */
  readonly ids?: readonly (string | Ref)[];
  /** How far around the area the context reaches, in the units of the store's CRS. */
  readonly margin?: number;
  /** A duration such as `30d`, or an ISO 8601 date or time. */
  readonly deadline?: string;
}

const BATCH = 500;

async function lendListed(
  writer: StoreWriter,
  lending: Lending,
  lens: Lens,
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
      versions.flatMap((version) => (version?.feature && lens.covers(version.feature) ? [version] : [])),
    );
    const lacking = ids[start + lendable.findIndex((versions) => versions.length === 0)];
    if (lacking !== undefined && lendable.some((versions) => versions.length === 0)) {
      const place = typeof lacking === 'string' ? { id: lacking } : lacking;
      throw refused('unknown-id', `there is no such feature in the scope of ${record.partner}`, place);
    }
    await lending.lend(lendable.flat().filter(({ feature }) => feature && isChosen(feature)));
  }
}

async function lendSelected(
  writer: StoreWriter,
  lending: Lending,
  lens: Lens,
  record: TransactionRecord,
): Promise<void> {
  const isChosen = selects({ kinds: record.kinds, region: record.region });
  const search = { kinds: record.kinds ?? lens.selection.kinds, region: record.region ?? lens.selection.region };
  for await (const versions of candidates(writer, search)) {
    await lending.lend(versions.filter(({ feature }) => feature && isChosen(feature) && lens.covers(feature)));
  }
}

async function areaOf(
  { bbox, polygon }: CheckoutOptions,
  crs: string | undefined,
): Promise<TransactionRecord['region']> {
  if (polygon === undefined) return regionOf(bbox);
  return typeof polygon === 'string' ? readArea(polygon, crs) : areaWithin(polygon);
}

export function checkout(site: Site, partner: string, options: CheckoutOptions): Promise<Checkout> {
  return changing(site, async (writer, scratch) => {
    if (partner === OPERATOR) throw misuse('unknown-partner', 'name the partner that the features are lent to');
    if (options.bbox && options.polygon) throw misuse('bad-call', 'give the area either as a box or as a polygon');
    const party = await Party.load(site, writer, partner);
    const lens = party.lens(await party.dialect(writer));
    const now = site.now();
    const agreed =
      party.agreement.deadline === undefined ? undefined : new Date(now.getTime() + party.agreement.deadline);
    const record: TransactionRecord = {
      id: `T${await nextNumber(writer, 'transactions')}`,
      type: 'checkout',
      partner,
      state: 'new',
      opened: now.toISOString(),
      deadline: (options.deadline === undefined ? agreed : parseDeadline(options.deadline, now, now))?.toISOString(),
      revision: writer.head,
      kinds: options.kinds,
      region: await areaOf(options, party.crs),
      listed: options.ids && true,
      margin: options.margin ?? party.agreement.margin,
      features: 0,
      issues: 1,
    };

    const lending = new Lending(writer, scratch, party, lens, record);
    if (options.ids) await lendListed(writer, lending, lens, record, options.ids);
    else await lendSelected(writer, lending, lens, record);
    const result = await lending.issue(site);
    await advance(writer, { ...record, features: result.features }, ['lend'], now);
    await party.save(writer);
    return result;
  });
}

/** Writes an open check-out's files anew, from the newest revision. What it has lent stays lent. */
export function refresh(site: Site, id: string): Promise<Checkout> {
  return changing(site, async (writer, scratch) => {
    const old = await findTransaction(writer, id);
    const record = await advance(writer, { ...old, issues: old.issues + 1 }, ['refresh'], site.now());
    const party = await Party.load(site, writer, record.partner);
    const lens = party.lens(await party.dialect(writer));
    const lending = new Lending(writer, scratch, party, lens, record);
    const prefix = within(record.id, '');
    for await (const batch of loans.scan(writer, { prefix })) {
      const versions = await writer.newest(batch.map(([key]) => refOfKey(key.slice(prefix.length))));
      await lending.lend(versions.flatMap((version, i) => (version && batch[i]?.[1].writable ? [version] : [])));
      const gone = batch.filter(([, loan], i) => !versions[i]?.feature && (loan.sent?.at(-1) ?? loan).state !== null);
      await loans.setMany(
        writer,
        gone.map(([key, loan]) => [
          key,
          { ...loan, sent: [...(loan.sent ?? []), { file: record.issues, state: null }] },
        ]),
      );
    }
    if (!record.listed) await lendSelected(writer, lending, lens, record);
    const result = await lending.issue(site);
    await saveTransaction(writer, { ...record, features: result.features });
    await party.save(writer);
    return result;
  });
}
