import type { ComponentProps } from 'preact';
import { useEffect } from 'preact/hooks';
import type { ChangePage } from '../../model/change-filter.js';
import { query, useApi } from '../api.js';
import { StoreMap } from '../map/store-map.js';
import { countIn, useAddress, useSettled } from '../navigation.js';
import { ChangeBrowser, type Choice, OPS } from './changes.js';
import { Loaded } from './frame.js';
import { PAGE } from './pager.js';
import { Empty } from './text.js';

/** How many changes are loaded, and so drawn, at a time. */
const WINDOW = 20 * PAGE;

interface Props extends Pick<ComponentProps<typeof ChangeBrowser>, 'faults' | 'goTo' | 'toolsOf'> {
  readonly path: string;
  /** The token of the transaction's state that the changes must belong to. */
  readonly state?: string;
  readonly onError?: () => void;
}

/** The browser for changes that the hub filters and pages, so that a list of any length can be read to its end. */
export function RemoteChanges({ path, state, onError, ...extras }: Props) {
  const { params, set } = useAddress();
  const hidden = params.hide?.split(',') ?? [];
  const choice: Choice = {
    ops: OPS.filter((op) => !hidden.includes(op)),
    text: params.filter ?? '',
    page: countIn(params.page),
    selected: params.selected,
  };
  const loading = useApi<ChangePage>(
    query(path, {
      state,
      ops: choice.ops.length < OPS.length ? choice.ops.join() : undefined,
      text: useSettled(choice.text.trim()) || undefined,
      offset: Math.floor((choice.page * PAGE) / WINDOW) * WINDOW,
      limit: WINDOW,
    }),
  );
  useEffect(() => {
    if (loading.error) onError?.();
    // An old link, or a file that has been replaced, may name a page beyond the end.
    else if (loading.data?.changes.length === 0 && choice.page > 0) set({ page: 0 });
  }, [loading.error, loading.data]);
  const choose = ({ ops, text, page, selected }: Choice) =>
    set({ hide: OPS.filter((op) => !ops.includes(op)).join(), filter: text, page, selected });
  return (
    <Loaded from={{ ...loading, data: loading.latest }}>
      {(list) =>
        Object.values(list.counts).some(Boolean) || extras.faults?.some(({ at }) => at) ? (
          <ChangeBrowser {...extras} list={list} choice={choice} onChoice={choose} On={StoreMap} />
        ) : (
          <section class="card fill">
            <Empty title="No feature changes" />
          </section>
        )
      }
    </Loaded>
  );
}
