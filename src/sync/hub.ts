import type { Revision } from '../store/store.js';
import type { Exported, ExportOptions } from './export/export.js';
import type { Sending } from './feeds/send.js';
import type { LogOptions } from './history/log.js';
import type { Receipt } from './intake/receipt.js';
import type { Status } from './status.js';
import type { CheckoutOptions } from './transactions/checkout.js';
import type { Checkout } from './transactions/lending.js';

export interface DeliveryOptions {
  /** Says what would happen, and changes nothing. */
  readonly dryRun?: boolean;
  /** Applies a mass deletion, a file that may be stale, or one that undoes a partner's edit. */
  readonly force?: boolean;
  /** Overrides what the file declares, as `windows-1250`. */
  readonly encoding?: string;
}

export interface ImportOptions extends DeliveryOptions {
  /** The partner that sent the file. Absent: the operator. */
  readonly from?: string;
  /** The file has everything that its sender has: what it lacks is deleted. */
  readonly snapshot?: boolean;
}

export interface CheckinOptions extends DeliveryOptions {
  readonly from: string;
}

/** What can be done with a home. A delivery that is held or refused still resolves, with a receipt that says so. */
export interface Operations {
  import(file: string, options?: ImportOptions): Promise<Receipt>;
  checkin(file: string, options: CheckinOptions): Promise<Receipt>;
  export(options: ExportOptions): Promise<Exported>;
  send(partner: string): Promise<Sending>;
  checkout(partner: string, options?: CheckoutOptions): Promise<Checkout>;
  status(): Promise<Status>;
  log(options?: LogOptions): Promise<{ revisions: Revision[] }>;
}

export interface Hub extends Operations {
  close(): Promise<void>;
}
