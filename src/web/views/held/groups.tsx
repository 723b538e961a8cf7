import { printable } from '../../../sync/base/describe.js';
import { REASONS } from '../../../sync/records/conflict.js';
import type { ConflictFilter, ConflictGroup } from '../../../sync/review/held-pages.js';
import { type Params, useAddress } from '../../navigation.js';
import { SelectFilter } from '../../parts/filters.js';
import type { Take } from '../../parts/sides.js';
import { Badge, number, plural } from '../../parts/text.js';

/** Stands for "no field" in the address, where an empty parameter means any. No field's name has a NUL. */
const WHOLE = '\0';

export function filterIn({ kind, field, reason }: Params): ConflictFilter {
  return { kind, field: field === WHOLE ? '' : field, conflict: reason };
}

export const sumOf = (groups: readonly ConflictGroup[], what: 'count' | 'undecided' | 'mergeable'): number =>
  groups.reduce((sum, group) => sum + group[what], 0);

interface Props {
  readonly groups: readonly ConflictGroup[];
  readonly off: boolean;
  /** Decides those that pass the filter and are undecided. `none` clears those that are decided. */
  readonly onTake: (take: Take | 'none') => void;
}

/** The conflicts by kind, field and reason. Choosing a group filters the list, and the buttons decide what is listed. */
export function Groups({ groups, off, onTake }: Props) {
  const { params, set } = useAddress();
  const paramsOf = ({ kind, field = WHOLE, reason }: ConflictGroup): Params => ({ kind, field, reason });
  const passing = groups.filter((group) =>
    Object.entries(paramsOf(group)).every(([name, value]) => (params[name] ?? value) === value),
  );
  const isFiltered = (params.kind ?? params.field ?? params.reason) !== undefined;
  const [count, undecided, mergeable] = [
    sumOf(passing, 'count'),
    sumOf(passing, 'undecided'),
    sumOf(passing, 'mergeable'),
  ];
  const valuesOf = (name: string) => [...new Set(groups.map((group) => paramsOf(group)[name] as string))].sort();
  const stateOf = (left: number) =>
    left > 0 ? <Badge is="held">{number(left)}</Badge> : <Badge is="decided">✓ done</Badge>;
  const button = (take: Take | 'none', text: string, able: boolean) => (
    <button type="button" class="once" aria-disabled={off || !able} onClick={() => off || !able || onTake(take)}>
      {text}
    </button>
  );
  return (
    <section class="card stack" aria-label="Groups of conflicts">
      <div class="bar filters compact">
        <SelectFilter label="Kind" name="kind" resets="at" options={valuesOf('kind')} />
        <SelectFilter
          label="Field"
          name="field"
          resets="at"
          options={valuesOf('field').map((name) => [name, name === WHOLE ? 'whole feature' : name] as const)}
        />
        <SelectFilter label="Reason" name="reason" resets="at" options={valuesOf('reason')} />
      </div>
      <ul class="scroll picks">
        <li>
          <button
            type="button"
            class="pick"
            aria-current={!isFiltered}
            onClick={() => set({ kind: '', field: '', reason: '', at: 0 })}
          >
            <span>All {plural(sumOf(groups, 'count'), 'conflict')}</span> {stateOf(sumOf(groups, 'undecided'))}
          </button>
        </li>
        {groups.map((group, i) => (
          <li key={i}>
            <button
              type="button"
              class="pick"
              aria-current={isFiltered && passing.includes(group)}
              onClick={() => set({ ...paramsOf(group), at: 0 })}
            >
              <span>
                {printable(`${group.kind} · ${group.field ?? 'whole feature'}`)}{' '}
                <span class="label">× {number(group.count)}</span>
                <small>{REASONS[group.reason]}</small>
              </span>
              {stateOf(group.undecided)}
            </button>
          </li>
        ))}
      </ul>
      <fieldset class="decide group-choice" aria-label="The listed conflicts">
        <span class="muted">
          {undecided > 0
            ? `For the ${number(undecided)} undecided of the ${number(count)} listed:`
            : 'All that are listed are decided.'}
        </span>
        {button('hub', 'Take hub', undecided > 0)}
        {button('partner', 'Take partner', undecided > 0)}
        {mergeable > 0 && button('merged', `Take ${number(mergeable)} merged`, true)}
        {undecided < count && button('none', 'Clear decisions', true)}
      </fieldset>
    </section>
  );
}
