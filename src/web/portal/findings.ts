import { causeText } from '../../language/problem-text.js';
import { keyOf, type Ref } from '../../model/feature.js';
import type { Geometry, Position } from '../../model/geometry.js';
import { conflictsOf, decisionText, reasonText, remarksOf } from '../../sync/mailbox/receipt-text.js';
import type { Dispute, Receipt } from '../../sync/records/receipt.js';
import type { Texts } from './texts.js';

/** One thing that a receipt has to say about a place in the file: a problem, a conflict or a remark of the owner's. */
export interface Finding {
  readonly sort: 'error' | 'warning' | 'conflict' | 'remark' | 'leftOut';
  /** Its file, line and feature, as far as they are known. */
  readonly subject: string;
  readonly lines: readonly string[];
  /** Where it is on the map. Empty if that is not known. */
  readonly shapes: Geometry;
}

/** Where things are, in the coordinates of the map. */
export interface Places {
  /** By `keyOf`, under the partner's kinds and IDs. */
  readonly features: ReadonlyMap<string, Geometry>;
  /** One for each problem. Absent: the problems' own places are in those coordinates. */
  readonly problems?: readonly (Position | null)[];
}

function disputeLines(dispute: Dispute, { r, language }: Texts): string[] {
  const { reason, field, other, taken, by } = dispute;
  const sides = (['base', 'hub', 'partner', 'merged'] as const).filter((side) => dispute[side] !== undefined);
  return [
    `${field === null ? '' : `${field}: `}${reasonText(reason, language)}${other ? ` (${other.kind} ${other.id})` : ''}`,
    ...sides.map((side) => `${r(side)}: ${dispute[side]}`),
    ...(taken && by ? [decisionText(taken, by, language)] : []),
  ];
}

export function findingsOf(receipt: Receipt, places: Places, texts: Texts): Finding[] {
  const { r, language } = texts;
  const about = (
    { kind, id, line, file }: Partial<Ref> & { line?: number | null; file?: string },
    at?: Position,
  ): Pick<Finding, 'subject' | 'shapes'> => ({
    subject: [file !== receipt.file && file, line && r('line', { line }), [kind, id].filter(Boolean).join(' ')]
      .filter(Boolean)
      .join(', '),
    shapes: at
      ? [{ type: 'point', at }]
      : (kind !== undefined && id !== undefined && places.features.get(keyOf({ kind, id }))) || [],
  });
  // The owner's own words come first.
  return [
    ...remarksOf(receipt).map(
      (remark): Finding => ({
        sort: remark.leftOut ? 'leftOut' : 'remark',
        ...about(remark),
        lines: remark.text?.split(/\r?\n/) ?? [],
      }),
    ),
    ...receipt.problems.map(
      (problem, i): Finding => ({
        sort: problem.severity,
        ...about(problem, places.problems?.[i] ?? problem.at),
        lines: [causeText(problem, language)],
      }),
    ),
    ...conflictsOf(receipt).listed.map(
      (dispute): Finding => ({ sort: 'conflict', ...about(dispute), lines: disputeLines(dispute, texts) }),
    ),
  ];
}
