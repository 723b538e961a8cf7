import { basename } from 'node:path';
import type { Wait } from '../../model/messages/delivery.js';
import type { StoreReader } from '../../store/store.js';
import { sequencePattern } from '../config/sequence-pattern.js';
import { activeTransactions } from '../lifecycle/transactions.js';
import type { PartnerSession } from '../replica/session.js';

export function sequenceNumber(sequence: PartnerSession['agreement']['sequence'], file: string): number | undefined {
  const digits = sequence && sequencePattern(sequence.pattern)?.exec(basename(file))?.[1];
  return digits ? Number(digits) : undefined;
}

/** The number of the file that a partner is to deliver next. */
export function nextInSequence({ agreement, record }: PartnerSession): number | undefined {
  return agreement.sequence && Math.max(agreement.sequence.first, (record.sequence ?? -1) + 1);
}

/** Why a numbered file must wait: an earlier number has not come, or is held. Undefined if it can be applied now. */
export async function reasonToWait(
  reader: StoreReader,
  session: PartnerSession,
  file: string,
): Promise<Wait | undefined> {
  const number = sequenceNumber(session.agreement.sequence, file);
  const next = nextInSequence(session);
  if (number === undefined || next === undefined) return undefined;
  if (number > next) return { number, next };
  const held = (await activeTransactions(reader)).find(({ partner, held: delivery }) => {
    const its =
      delivery && !delivery.snapshot && partner === session.name
        ? sequenceNumber(session.agreement.sequence, delivery.file)
        : undefined;
    return its !== undefined && its < number;
  });
  return held?.held && { file: held.held.file, heldAs: held.id };
}

/** Whether a file's number is lower than that of the last file that was accepted or held. */
export function isLate(session: PartnerSession, file: string): boolean {
  return (sequenceNumber(session.agreement.sequence, file) ?? Infinity) < (nextInSequence(session) ?? 0) - 1;
}
