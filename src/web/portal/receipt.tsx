import type { ComponentChildren } from 'preact';
import { printable } from '../../sync/base/describe.js';
import { isTurnedDown, matchingLines, verdictLines } from '../../sync/mailbox/receipt-text.js';
import type { Receipt } from '../../sync/records/receipt.js';
import { useTexts } from './texts.js';

const TONES = {
  open: 'open',
  expired: 'bad',
  applied: 'good',
  partly: 'warn',
  unchanged: '',
  duplicate: '',
  awaiting: 'open',
  held: 'warn',
  refused: 'bad',
  rejected: 'bad',
  cancelled: 'bad',
  replaced: '',
  reverted: 'bad',
} as const;

export type State = keyof typeof TONES;

/** The present state of a delivery, in one word. */
export function stateOf(receipt: Receipt): State {
  const { fate, outcome, awaitsApproval, disputes } = receipt;
  if (fate) return fate;
  if (outcome === 'held' && awaitsApproval) return 'awaiting';
  if (isTurnedDown(receipt)) return 'rejected';
  return outcome === 'applied' && disputes.some(({ taken }) => taken === 'hub') ? 'partly' : outcome;
}

export function StateBadge({ state }: { state: State }) {
  return <span class={`badge ${TONES[state]}`}>{useTexts().t(`state.${state}`)}</span>;
}

export const multiline = (text: string): string => text.split(/\r?\n/).map(printable).join('\n');

/** Something that the owner has written to the partner. */
export function OwnersText({ label, text }: { label: string; text: string }) {
  return (
    <blockquote>
      <b>{label}</b>
      <p>{multiline(text)}</p>
    </blockquote>
  );
}

/** What became of a delivery, with the owner's reason. Its children come first. */
export function Verdict({ receipt, children }: { receipt: Receipt; children?: ComponentChildren }) {
  const { t, r, language } = useTexts();
  const wouldBeRefused = receipt.delivery === null && receipt.outcome === 'refused';
  const reason = receipt.review?.reason;
  return (
    <div class={`verdict ${TONES[stateOf(receipt)]}`}>
      {children}
      <p>{wouldBeRefused ? t('cannotDeliver') : verdictLines(receipt, language).map(printable).join(' ')}</p>
      {reason && <OwnersText label={r('reason')} text={reason} />}
    </div>
  );
}

/** The rarer parts of a receipt, as its text file has them. */
export function Matching({ receipt }: { receipt: Receipt }) {
  const { recognised, leftAlone } = matchingLines(receipt, useTexts().language);
  const text = [...recognised, ...leftAlone].map(printable).join('\n').trim();
  return text ? <p class="card block lines">{text}</p> : null;
}
