import type { Box } from '../../model/geometry.js';
import type { TransactionRecord, TransactionState } from './record.js';

export interface Transaction {
  readonly id: string;
  readonly type: 'checkout' | 'delivery';
  /** Null: the operator. */
  readonly partner: string | null;
  readonly state: TransactionState;
  readonly opened: string;
  readonly deadline: string | null;
  readonly closed: string | null;
  /** The revision that it was opened on. */
  readonly revision: number;
  /** How many features were lent for writing. */
  readonly features: number;
  readonly bbox: Box | null;
  /** The held file. */
  readonly file: string | null;
  /** How many conflicts are undecided. */
  readonly conflicts: number;
}

export function summarise(record: TransactionRecord): Transaction {
  const { id, type, partner, state, opened, deadline, closed, revision, features, region, held } = record;
  return {
    id,
    type,
    partner: partner || null,
    state,
    opened,
    deadline: deadline ?? null,
    closed: closed ?? null,
    revision,
    features,
    bbox: region?.box ?? null,
    file: held?.file ?? null,
    conflicts: held?.conflicts ?? 0,
  };
}
