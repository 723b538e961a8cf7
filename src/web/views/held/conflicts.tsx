import { useRef } from 'preact/hooks';
import { keyOf } from '../../../model/feature.js';
import { takenOf } from '../../../sync/records/conflict.js';
import type { BriefConflict, ConflictPage, ReviewedConflict } from '../../../sync/review/held-pages.js';
import { type Acting, call } from '../../api.js';
import { to } from '../../links.js';
import { StoreMap } from '../../map/store-map.js';
import { countIn, useAddress } from '../../navigation.js';
import { ConflictList, ConflictPane } from '../../parts/conflicts.js';
import { useKeys } from '../../parts/keys.js';
import { sidesOf, type Take } from '../../parts/sides.js';
import { Empty, nameOf, plural } from '../../parts/text.js';
import type { Deciding, Step } from './deciding.js';
import { filterIn, Groups } from './groups.js';
import type { LeftOut, Shown } from './shown.js';

interface Props {
  readonly shown: Shown;
  readonly page: ConflictPage;
  /** The page that is shown is not yet the one that the address asks for. */
  readonly loading: boolean;
  readonly reload: () => Promise<void>;
  readonly acting: Acting;
  readonly deciding: Deciding;
  readonly leftOut: LeftOut;
}

const briefOf = (conflict: ReviewedConflict): BriefConflict => [
  conflict.key,
  takenOf(conflict) ?? null,
  conflict.merged !== undefined,
];

/** The first undecided conflict after this position, or else before it. */
function nextUndecided(listed: readonly BriefConflict[], at: number): number {
  const later = listed.findIndex(([, taken], i) => i > at && !taken);
  const any = later >= 0 ? later : listed.findIndex(([, taken]) => !taken);
  return any >= 0 ? any : at;
}

export function Conflicts({ shown, page, loading, reload, acting, deciding, leftOut }: Props) {
  const { params, set } = useAddress();
  const { conflicts, offset, total, groups } = page;
  const wanted = Math.min(countIn(params.at), total - 1);
  // While the next page loads, the last conflict stays on the screen, so that its maps are not made anew.
  const previous = useRef(offset);
  const at = conflicts[wanted - offset] ? wanted : conflicts[previous.current - offset] ? previous.current : offset;
  previous.current = at;
  const conflict = conflicts[at - offset];
  const isAlone = total === 1 && groups.length === 1;
  const off = acting.busy || loading;
  const place = { kind: params.kind, field: params.field, reason: params.reason, at };

  const listed = async (filter = filterIn(params)) =>
    (await call<{ conflicts: BriefConflict[] }>(shown.path('conflicts/keys', { ...filter }))).conflicts;
  const act = (work: () => Promise<number | undefined>) =>
    off ||
    acting.run(async () => {
      const next = await work().finally(reload);
      if (next !== undefined) set({ at: next });
    });
  const advance = async () => {
    const near = conflicts.findIndex((one, i) => offset + i > at && !one.decision && !leftOut.has(one));
    return near >= 0 ? offset + near : nextUndecided(await listed(), at);
  };

  const takeListed = (take: Take | 'none') =>
    act(async () => {
      const isMeant = ([, taken, mergeable]: BriefConflict) =>
        take === 'none' ? taken : !taken && (take !== 'merged' || mergeable);
      const before = (await listed()).filter(isMeant);
      const text = `${take === 'none' ? 'Cleared' : `Took ${take} for`} ${plural(before.length, 'conflict')}`;
      await deciding.decide(take, { text, before, place });
      return undefined;
    });
  const takeOne = (take: Take) =>
    conflict &&
    sidesOf(conflict).includes(take) &&
    !leftOut.has(conflict) &&
    act(async () => {
      await deciding.decide(take, { text: `Took ${take} for ${nameOf(conflict)}`, before: [briefOf(conflict)], place });
      return advance();
    });
  const toggleLeftOut = () =>
    conflict &&
    act(async () => {
      const { kind, label } = conflict;
      if (leftOut.has(conflict)) return void leftOut.set(conflict, label, false);
      await leaveOut(shown, deciding, leftOut, { kind, id: conflict.id }, label, place);
      return nextUndecided(await listed(), at);
    });
  const move = (step: number) => () => set({ at: Math.max(0, Math.min(total - 1, wanted + step)) });
  useKeys({
    j: move(1),
    k: move(-1),
    h: () => takeOne('hub'),
    p: () => takeOne('partner'),
    m: () => takeOne('merged'),
    l: toggleLeftOut,
  });

  return (
    <div class={isAlone ? 'split narrow-first' : 'split triple'}>
      {!isAlone && <Groups groups={groups} off={off} onTake={takeListed} />}
      <ConflictList
        conflicts={conflicts}
        offset={offset}
        total={total}
        at={at}
        onAt={(index) => set({ at: index })}
        isLeftOut={leftOut.has}
      />
      {conflict ? (
        <ConflictPane
          conflict={conflict}
          On={StoreMap}
          tools={
            <>
              {conflict.place && <a href={to.feature(conflict)}>History</a>}
              <button type="button" class="link" aria-keyshortcuts="k" onClick={move(-1)}>
                Back <Key name="k" />
              </button>
              <button type="button" class="link" aria-keyshortcuts="j" onClick={move(1)}>
                Skip <Key name="j" />
              </button>
            </>
          }
        >
          <fieldset class="decide" aria-label="This conflict">
            {sidesOf(conflict)
              .filter((side) => side !== 'base')
              .map((take) => (
                <button
                  key={take}
                  type="button"
                  class="once"
                  aria-pressed={take === takenOf(conflict)}
                  aria-disabled={off || leftOut.has(conflict)}
                  aria-keyshortcuts={take[0]}
                  onClick={() => takeOne(take)}
                >
                  Take {take} <Key name={take.charAt(0)} />
                </button>
              ))}
            <button type="button" class="once" aria-disabled={off} aria-keyshortcuts="l" onClick={toggleLeftOut}>
              {leftOut.has(conflict) ? 'Put the feature back' : 'Leave the feature out'} <Key name="l" />
            </button>
          </fieldset>
        </ConflictPane>
      ) : (
        <section class="card stack">
          <Empty title="No conflict matches">Choose another group.</Empty>
        </section>
      )}
    </div>
  );
}

export function Key({ name }: { name: string }) {
  return (
    <span aria-hidden="true">
      <kbd>{name.toUpperCase()}</kbd>
    </span>
  );
}

/** Marks a feature to be left out. Its conflicts are then no questions any more, so they are decided for the hub. */
export async function leaveOut(
  shown: Shown,
  deciding: Deciding,
  leftOut: LeftOut,
  ref: { kind: string; id: string },
  label: string | undefined,
  place: Step['place'],
): Promise<void> {
  const { conflicts } = await call<{ conflicts: BriefConflict[] }>(shown.path('conflicts/keys', { kind: ref.kind }));
  const before = conflicts.filter(([key]) => key.startsWith(`${keyOf(ref)}\0`));
  const onUndo = () => leftOut.set(ref, label, false);
  await deciding.decide('hub', { text: `Left out ${nameOf(ref)}`, before, place, onUndo });
  leftOut.set(ref, label, true);
}
