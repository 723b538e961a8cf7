import { join } from 'node:path';
import { extentOf } from '../../model/extent.js';
import type { Feature, Ref } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import { fold, labelOf, searchedValues, wordsOf } from '../../model/search-text.js';
import type { StoreReader } from '../../store/store.js';
import type { HubContext } from '../records/context.js';
import { type Paging, SearchIndex } from './search-index.js';

export interface Hit extends Ref {
  readonly label?: string;
  readonly deleted: boolean;
  readonly extent: Box | null;
  /** The first values that have one of the words. */
  readonly values: readonly { readonly field: string; readonly value: string }[];
}

export interface Hits {
  readonly hits: readonly Hit[];
  readonly total: number;
}

const MOST_WORDS = 20;
const VALUES_SHOWN = 3;

function hitOf({ kind, id }: Ref, feature: Feature | undefined, deleted: boolean, words: readonly string[]): Hit {
  const values = (feature ? searchedValues(feature) : [])
    .filter(([, value]) => words.some((word) => fold(value).includes(word)))
    .slice(0, VALUES_SHOWN)
    .map(([field, value]) => ({ field, value }));
  return { kind, id, label: labelOf(feature), deleted, extent: (feature && extentOf(feature)) ?? null, values };
}

/** Finds features by their ID or any value. A daemon keeps one for as long as it runs. */
export class Search {
  private readonly stopping = new AbortController();
  private index: SearchIndex | undefined;
  private turn: Promise<unknown> = Promise.resolve();

  /** Updates the index and then runs `work`, one call at a time. An index that turns out damaged is made anew, once. */
  private whenCurrent<T>(
    context: HubContext,
    work: (index: SearchIndex, reader: StoreReader, read: number) => Promise<T>,
  ): Promise<T> {
    const path = join(context.home.local, 'search.db');
    const attempt = (): Promise<T> => {
      this.index ??= new SearchIndex(path);
      const [index, progress] = [this.index, this.index.progress()];
      return context.store.read(async (reader) =>
        work(index, reader, await index.catchUp(reader, progress, this.stopping.signal)),
      );
    };
    const done = this.turn.then(attempt).catch((cause: unknown) => {
      if (!SearchIndex.isDamage(cause)) throw cause;
      this.index?.close();
      this.index = undefined;
      SearchIndex.remove(path);
      return attempt();
    });
    this.turn = done.catch(() => {});
    return done;
  }

  /** Brings the index up to date ahead of the next search. Returns how many features it read. */
  update(context: HubContext): Promise<number> {
    return this.whenCurrent(context, async (_index, _reader, read) => read);
  }

  async find(context: HubContext, text: string, paging: Paging): Promise<Hits> {
    const words = wordsOf(text).slice(0, MOST_WORDS);
    if (words.length === 0) return { hits: [], total: 0 };
    return this.whenCurrent(context, async (index, reader) => {
      const { refs, total } = index.find(words, paging);
      const versions = await reader.newest(refs);
      const states = await reader.at(
        refs.map((ref, i) => ({ ...ref, revision: versions[i]?.feature ? reader.head : (versions[i]?.previous ?? 0) })),
      );
      return { hits: refs.map((ref, i) => hitOf(ref, states[i]?.feature, !versions[i]?.feature, words)), total };
    });
  }

  /** Interrupts an update. The next one does that work again. */
  async close(): Promise<void> {
    this.stopping.abort();
    await this.turn;
    this.index?.close();
  }
}
