import { misuse } from '../../model/problem.js';
import type { Store } from '../../store/store.js';
import type { Home } from '../base/home.js';
import type { Agreement, Config } from '../config/config.js';
import { OPERATOR } from './partner.js';
import type { Receipt } from './receipt.js';
import type { Transaction } from './transaction.js';

/** All that an operation works with. */
export interface HubContext {
  readonly home: Home;
  readonly config: Config;
  readonly store: Store;
  /** Told of events and failures, so that the daemon can log them. */
  readonly observer?: { noticed(notice: Notice): void; trouble(cause: unknown, about: object): void };
  now(): Date;
}

export type Notice =
  | {
      readonly event: 'rejection' | 'conflict' | 'approval';
      readonly partner: string | null;
      readonly receipt: Receipt;
    }
  | { readonly event: 'expiry'; readonly partner: string | null; readonly transaction: Transaction };

export function agreementOf({ config }: HubContext, name: string): Agreement {
  const agreement = name === OPERATOR ? config.operator : config.partners.get(name);
  if (agreement) return agreement;
  throw misuse('unknown-partner.name', { name, known: [...config.partners.keys()] });
}

/** A lock is strict if the agreement of either side says so: that of whoever makes the change, or the borrower's. */
export function locksStrictly({ config }: HubContext, sender: Agreement, borrower: string | undefined): boolean {
  return sender.locks === 'strict' || config.partners.get(borrower ?? '')?.locks === 'strict';
}
