import type { WorkReport } from '../../model/work-report.js';
import type { PageOptions } from '../base/page.js';
import type { CheckoutOptions } from '../checkout/checkout.js';
import type { Checkout } from '../checkout/lending.js';
import type { CheckoutPreview, PreviewOptions } from '../checkout/preview.js';
import type { Exported, ExportOptions } from '../export/export.js';
import type { ReportOptions } from '../export/work-report/report.js';
import type { Sending, SendOptions } from '../feeds/send.js';
import type { Blame, FeatureHistory } from '../history/feature.js';
import type { LogEntry, LogOptions } from '../history/log.js';
import type { Reverted } from '../history/revert.js';
import type { BackupSummary } from '../maintenance/backup.js';
import type { Checked, CheckOptions } from '../maintenance/check.js';
import type { TokenOptions } from '../maintenance/tokens.js';
import type { Verification } from '../maintenance/verify.js';
import type { Receipt } from '../records/receipt.js';
import type { DecisionOptions, Signature } from '../records/review.js';
import type { Token } from '../records/token.js';
import type { Transaction } from '../records/transaction.js';
import type { When } from '../records/versions.js';
import type { ApproveOptions } from '../review/approve.js';
import type { ResolveOptions } from '../review/decisions.js';
import type { TransactionDetail } from '../review/show.js';
import type { Status } from '../review/status.js';
import type { DeadlineOptions, RejectOptions } from '../review/transactions.js';
import type { OutputOptions } from '../view/encode.js';

/** `limit` and `offset` choose the page of a dry run's changes. */
export interface CommonOptions extends PageOptions {
  /** Says what would happen, and changes nothing. */
  readonly dryRun?: boolean;
  /** Applies a file that is only in doubt, such as a mass deletion or a stale file. It settles no clash of two edits. */
  readonly force?: boolean;
  /** Adds `findings` to the receipt, for `writeFindings`. */
  readonly findings?: boolean;
  /** Overrides what the file declares, as `windows-1250`. */
  readonly encoding?: string;
  /** Takes a file whose checksums do not fit, as after a correction by hand, with a warning. */
  readonly ignoreChecksums?: boolean;
}

export interface ImportOptions extends CommonOptions {
  /** The partner that sent the file. Absent: the operator. */
  readonly from?: string;
  /** The file has everything that its sender has: what it lacks is deleted. */
  readonly snapshot?: boolean;
}

export interface CheckinOptions extends CommonOptions {
  readonly from: string;
  /** The check-out that it returns, where the file does not tell. */
  readonly transaction?: string;
  /** An interim return: the check-out stays open, with its locks. */
  readonly keepOpen?: boolean;
}

/** What can be done with a home. A delivery that is held or refused still resolves, with a receipt that says so. */
export interface Operations {
  import(file: string, options?: ImportOptions): Promise<Receipt>;
  checkin(file: string, options: CheckinOptions): Promise<Receipt>;
  export(options: ExportOptions): Promise<Exported>;
  report(options?: ReportOptions): Promise<WorkReport>;
  send(partner: string, options?: SendOptions): Promise<Sending>;
  ack(partner: string, number: number): Promise<{ confirmed: number; sent: number }>;
  checkout<O extends CheckoutOptions | PreviewOptions = CheckoutOptions>(
    partner: string,
    options?: O,
  ): Promise<O extends PreviewOptions ? CheckoutPreview : Checkout>;
  transactions(options?: { readonly all?: boolean }): Promise<{ transactions: Transaction[] }>;
  transaction(id: string, options?: PageOptions): Promise<TransactionDetail>;
  approve(id: string, options?: ApproveOptions): Promise<Receipt>;
  reject(id: string, options: RejectOptions): Promise<Receipt>;
  reopen(id: string, options?: DeadlineOptions): Promise<Transaction>;
  resolve(id: string, options: ResolveOptions): Promise<Receipt>;
  cancel(id: string, options?: DecisionOptions): Promise<Transaction>;
  extend(id: string, options?: DeadlineOptions): Promise<Transaction>;
  refresh(id: string, options?: Pick<DecisionOptions, 'state'>): Promise<Checkout>;
  show(kind: string, id: string, options?: { readonly at?: When }): Promise<FeatureHistory>;
  blame(kind: string, id: string, options?: { readonly at?: When }): Promise<Blame>;
  revert(revision: number, options?: Signature): Promise<Reverted>;
  check(options?: CheckOptions): Promise<Checked>;
  /** Writes the problems of a receipt that have a place as a layer of points. */
  writeFindings(
    receipt: Pick<Receipt, 'from' | 'problems' | 'findings'>,
    options: OutputOptions,
  ): Promise<{ file: string; features: number }>;
  verify(): Promise<Verification>;
  backup(file: string): Promise<BackupSummary>;
  restore(file: string): Promise<BackupSummary>;
  status(): Promise<Status>;
  log(options?: LogOptions): Promise<{ revisions: LogEntry[] }>;
  createToken(options?: TokenOptions): Promise<Token & { token: string }>;
  tokens(): Promise<{ tokens: Token[] }>;
  revokeToken(id: string): Promise<Token>;
}

export interface Hub extends Operations {
  close(): Promise<void>;
}
