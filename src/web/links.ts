import type { Ref } from '../model/feature.js';
import { query } from './api.js';

export const to = {
  deliveries: (partner?: string): string => query('#/deliveries', { partner }),
  delivery: (number: number | null): string => `#/deliveries/${number}`,
  work: (transaction: string): string => query('#/work', { transaction }),
  transaction: (id: string): string => `#/transactions/${id}`,
  revision: (number: number): string => `#/revisions/${number}`,
  feature: ({ kind, id }: Ref): string => query('#/feature', { kind, id }),
};
