import { LIST_LIMIT } from './problems.js';

export interface PageOptions {
  /** How many items to skip. */
  readonly offset?: number;
  /** At most this many. Absent: 100. */
  readonly limit?: number;
}

export type Page = Required<PageOptions>;

export function pageFor({ offset = 0, limit = LIST_LIMIT }: PageOptions): Page {
  return { offset, limit };
}

/** One page of a stream of batches, which is read no further than needed. */
export async function pageOf<T>(batches: AsyncIterable<readonly T[]>, { offset, limit }: Page): Promise<T[]> {
  const page: T[] = [];
  let passed = 0;
  for await (const batch of batches) {
    for (const item of batch.slice(Math.max(0, offset - passed), offset + limit - passed)) page.push(item);
    passed += batch.length;
    if (passed >= offset + limit) break;
  }
  return page;
}
