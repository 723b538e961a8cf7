import { existsSync } from 'node:fs';
import { receiptWords } from '../../language/catalogues.js';
import type { Language } from '../../language/languages.js';
import type { StoreWriter } from '../../store/store.js';
import type { HubContext } from '../records/context.js';
import { OPERATOR } from '../records/partner.js';
import type { Receipt } from '../records/receipt.js';
import { stage } from './outbox.js';
import { indented, reasonLines, receiptFileLines, textFile } from './receipt-text.js';

/** Something that the owner has done, of which a partner is told by a text file in its outbox. */
export type PartnerNotice = { readonly reason?: string } & (
  | { readonly event: 'cancelled'; readonly transaction: string; readonly isLoan: boolean; readonly delivery?: number }
  | { readonly event: 'extended' | 'reopened'; readonly transaction: string; readonly deadline?: string }
  | { readonly event: 'lent'; readonly transaction: string; readonly note: string; readonly deadline?: string }
  | { readonly event: 'reverted' | 'restored'; readonly revision: number; readonly file?: string }
);

/** In the hub's time zone, which is named, since that is where a deadline given as a date ends. */
function deadlineLines(deadline: string | undefined, language: Language): string[] {
  if (deadline === undefined) return [];
  const format = new Intl.DateTimeFormat(language === 'en' ? 'en-GB' : language, {
    dateStyle: 'long',
    timeStyle: 'long',
  });
  return [receiptWords(language)('notice.deadline', { deadline: format.format(new Date(deadline)) })];
}

function eventLines(notice: PartnerNotice, language: Language): string[] {
  const t = receiptWords(language);
  switch (notice.event) {
    case 'cancelled':
      return [
        t('notice.cancelled', notice),
        ...(notice.delivery === undefined ? [] : [t('notice.notApplied', notice)]),
        ...(notice.isLoan ? [t('notice.noReturn')] : []),
      ];
    case 'extended':
    case 'reopened':
      return [t(`notice.${notice.event}`, notice), ...deadlineLines(notice.deadline, language)];
    case 'lent':
      return [t('notice.note', notice), ...indented(notice.note), ...deadlineLines(notice.deadline, language)];
    case 'reverted':
    case 'restored':
      return [t(`notice.${notice.event}`, notice), ...(notice.file ? [`${t('file')}: ${notice.file}`] : [])];
  }
}

function nameOf(notice: PartnerNotice): string {
  if (notice.event === 'cancelled') return `cancelled-${notice.transaction}.txt`;
  const subject = 'revision' in notice ? `revision-${notice.revision}` : notice.transaction;
  return `notice-${subject}-${notice.event}.txt`;
}

const languageOf = ({ config }: HubContext, partner: string): Language =>
  config.partners.get(partner)?.language ?? 'en';

/** A removed partner or an unmounted share must not keep the owner from deciding. */
const isReachable = ({ home }: HubContext, partner: string): boolean =>
  partner !== OPERATOR && existsSync(home.box(partner, 'outbox'));

/** Stages a notice in the partner's language. Does nothing for the operator, or if the outbox is missing. */
export async function stageNotice(
  context: HubContext,
  writer: StoreWriter,
  partner: string,
  notice: PartnerNotice,
): Promise<void> {
  if (!isReachable(context, partner)) return;
  const language = languageOf(context, partner);
  const lines = [...eventLines(notice, language), ...reasonLines(notice.reason, language)];
  await stage(context, writer, { partner, name: nameOf(notice) }, [Buffer.from(textFile(lines))]);
}

/**
 * Stages a receipt in the partner's language. It fails without the outbox, so that nothing is applied without a
 * receipt. Only the receipt for a held file that the owner drops is skipped then.
 */
export async function stageReceipt(
  context: HubContext,
  writer: StoreWriter,
  partner: string,
  receipt: Receipt,
  wasHeld: boolean,
): Promise<void> {
  const isDropped = wasHeld && receipt.outcome === 'refused';
  if (partner === OPERATOR || (isDropped && !isReachable(context, partner))) return;
  const name = `receipt-${String(receipt.delivery).padStart(6, '0')}${wasHeld ? '-decided' : ''}.txt`;
  const text = textFile(receiptFileLines(receipt, languageOf(context, partner)));
  await stage(context, writer, { partner, name }, [Buffer.from(text)]);
}
