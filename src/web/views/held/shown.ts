import { useState } from 'preact/hooks';
import { keyOf, type Ref, refOf } from '../../../model/feature.js';
import type { Placed } from '../../../sync/review/areas.js';
import type { TransactionDetail } from '../../../sync/review/show.js';

export type Detail = TransactionDetail & Placed;

/** A transaction in the state that is on the screen. All that the page reads or does names that state. */
export interface Shown {
  readonly detail: Detail;
  /** The hub has said that this state no longer holds. */
  readonly isStale: boolean;
  /** The path of one of its lists. */
  path(list: string, params?: Record<string, string | number | undefined>): string;
  /** Posts an action. If the state no longer holds, the hub refuses, and the page says so. */
  post<T>(verb: string, body?: object): Promise<T>;
  /** Asks whether the state still holds. */
  check(): void;
  /** Shows the transaction as it is now, after an action that moved it on. */
  renew(message?: string): Promise<void>;
}

export interface LeftOut {
  readonly features: readonly (Ref & { readonly label?: string })[];
  has(ref: Ref): boolean;
  set(ref: Ref, label: string | undefined, isOut: boolean): void;
}

/**
 * The features that the owner means to leave out. The hub learns of them with the approval. Until then the tab keeps
 * them for this very file, so that they outlast a reload and a look at a feature's history.
 */
export function useLeftOut({ receipt }: Detail): LeftOut {
  const name = `geodelta-left-out ${receipt?.delivery} ${receipt?.hash}`;
  const stored = (): LeftOut['features'] => JSON.parse(sessionStorage.getItem(name) ?? '[]');
  const [features, setFeatures] = useState(stored);
  return {
    features,
    has: (ref) => features.some((one) => keyOf(one) === keyOf(ref)),
    set(ref, label, isOut) {
      const others = stored().filter((one) => keyOf(one) !== keyOf(ref));
      sessionStorage.setItem(name, JSON.stringify(isOut ? [...others, { ...refOf(ref), label }] : others));
      setFeatures(stored());
    },
  };
}
