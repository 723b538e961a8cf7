import { basename } from 'node:path';
import type { StoreReader } from '../../store/store.js';
import type { Party } from '../partners.js';
import { activeTransactions } from '../transactions/record.js';

/** A file-name pattern in which `{n}` is the sequence number and `*` is anything. Undefined without exactly one `{n}`. */
export function sequencePattern(pattern: string): RegExp | undefined {
  const sides = pattern.split('{n}').map((side) => side.replace(/[.+?^${}()|[\]\\]/g, '\\$&').replaceAll('*', '.*?'));
  return sides.length === 2 ? new RegExp(`^${sides[0]}(\\d{1,15})${sides[1]}$`, 'i') : undefined;
}

export function sequenceNumber(sequence: Party['agreement']['sequence'], file: string): number | undefined {
  const digits = sequence && sequencePattern(sequence.pattern)?.exec(basename(file))?.[1];
  return digits ? Number(digits) : undefined;
}

/** The number of the file that a partner is to deliver next. */
export function nextInSequence({ agreement, record }: Party): number | undefined {
  return agreement.sequence && Math.max(agreement.sequence.first, (record.sequence ?? -1) + 1);
}

/** Why a file cannot be applied yet, if so. */
export async function reasonToWait(reader: StoreReader, party: Party, file: string): Promise<string | undefined> {
  const number = sequenceNumber(party.agreement.sequence, file);
  const next = nextInSequence(party);
  if (number === undefined || next === undefined) return undefined;
  if (number > next) return `this is number ${number}, but number ${next} has not been accepted yet`;
  const held = (await activeTransactions(reader)).find(({ partner, held: delivery }) => {
    const its =
      delivery && !delivery.snapshot && partner === party.name
        ? sequenceNumber(party.agreement.sequence, delivery.file)
        : undefined;
    return its !== undefined && its < number;
  });
  return held && `${held.held?.file} goes before it, and is held as ${held.id}`;
}
