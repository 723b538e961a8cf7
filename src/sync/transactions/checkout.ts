import type { Box } from '../../model/geometry.js';
import { misuse } from '../../model/problem.js';
import { Party } from '../partners.js';
import { changing, type Site } from '../site.js';
import { nextNumber } from '../tables.js';
import { candidates, regionOf, selects } from '../view/scope.js';
import { advance } from './advance.js';
import { type Checkout, Lending } from './lending.js';
import type { TransactionRecord } from './record.js';

export interface CheckoutOptions {
  readonly kinds?: readonly string[];
  readonly bbox?: Box;
  /** How far around the area the context reaches, in the units of the store's CRS. */
  readonly margin?: number;
}

export function checkout(site: Site, partner: string, options: CheckoutOptions): Promise<Checkout> {
  return changing(site, async (writer, scratch) => {
    if (partner === '') throw misuse('unknown-partner', 'name the partner that the features are lent to');
    const party = await Party.load(site, writer, partner);
    const lens = party.lens(await party.dialect(writer));
    const now = site.now();
    const { deadline } = party.agreement;
    const record: TransactionRecord = {
      id: `T${await nextNumber(writer, 'transactions')}`,
      type: 'checkout',
      partner,
      state: 'new',
      opened: now.toISOString(),
      deadline: deadline === undefined ? undefined : new Date(now.getTime() + deadline).toISOString(),
      revision: writer.head,
      kinds: options.kinds,
      region: regionOf(options.bbox),
      margin: options.margin ?? party.agreement.margin,
      features: 0,
      issues: 1,
    };

    const lending = new Lending(writer, scratch, party, lens, record);
    const isChosen = selects({ kinds: record.kinds, region: record.region });
    const search = { kinds: record.kinds ?? lens.selection.kinds, region: record.region ?? lens.selection.region };
    for await (const versions of candidates(writer, search)) {
      await lending.lend(versions.filter(({ feature }) => feature && isChosen(feature) && lens.covers(feature)));
    }
    const result = await lending.issue(site);
    await advance(writer, { ...record, features: result.features }, ['lend'], now);
    await party.save(writer);
    return result;
  });
}
