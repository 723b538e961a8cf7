import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { type Change, count, noCounts, type Op, subjectOf } from '../../model/change.js';
import { type ChangePage, changeTest, textOfChange } from '../../model/change-filter.js';
import { shapesOf } from '../../model/extent.js';
import { keyOf } from '../../model/feature.js';
import type { Field } from '../../model/field.js';
import type { Box } from '../../model/geometry.js';
import type { Problem } from '../../model/problem.js';
import { labelOf } from '../../model/search-text.js';
import { printable } from '../../sync/base/describe.js';
import { extentOfMarks } from '../map/canvas.js';
import { differenceOf } from '../map/figures.js';
import { Legend } from '../map/legend.js';
import { LOOKS, type Mark } from '../map/looks.js';
import { MapView } from '../map/map-view.js';
import { useWords } from '../words.js';
import { FieldHead, FieldRows, RowGroup } from './change-rows.js';
import { differing } from './differing.js';
import { PAGE, Pager } from './pager.js';
import { Empty, Name } from './text.js';

/** A report gives the changed fields and the name, since it leaves out the values that they are worked out from. */
export type ListedChange = Change & { readonly fields?: readonly Field[]; readonly label?: string };

/** What the reader has chosen. The owner's page keeps it in its address, so that Back finds it again. */
export interface Choice {
  readonly ops: readonly Op[];
  readonly text: string;
  readonly page: number;
  /** The `keyOf` the selected feature. */
  readonly selected?: string;
}

export const OPS: readonly Op[] = ['insert', 'update', 'delete'];
const COUNTED = { insert: 'inserted', update: 'updated', delete: 'deleted' } as const;
const NO_FAULTS: readonly Problem[] = [];

const keyOfChange = (change: Change): string => keyOf(subjectOf(change));

function marksOf(change: ListedChange, key: number): Mark[] {
  const mark = { role: change.op, shapes: shapesOf(subjectOf(change)), key };
  if (change.op !== 'update') return [mark];
  const moved = (change.fields ?? differing(change.before, change.after)).some(({ part }) => part === 'geometries');
  return moved ? [{ role: 'old', shapes: shapesOf(change.before), key }, mark] : [mark];
}

export function faultMarks(faults: readonly Problem[]): Mark[] {
  return faults.flatMap(({ at }): Mark[] => (at ? [{ role: 'fault', shapes: [{ type: 'point', at }] }] : []));
}

interface Extras {
  /** Problems to show on the map, and under the features that they name. */
  readonly faults?: readonly Problem[];
  /** The map goes there whenever this changes. */
  readonly goTo?: Box;
  /** Links and buttons for one change. */
  readonly toolsOf?: (change: Change) => ComponentChildren;
  /** The map to draw on. */
  readonly On?: typeof MapView;
}

interface BrowserProps extends Extras {
  /** A stretch of the changes that pass the filter, which includes the chosen page. The map shows all of it. */
  readonly list: ChangePage;
  readonly choice: Choice;
  readonly onChoice: (choice: Choice) => void;
}

/** A map of changes beside one page of their table. A selection in either shows in the other. */
export function ChangeBrowser({
  list,
  choice,
  onChoice,
  faults = NO_FAULTS,
  goTo,
  toolsOf,
  On = MapView,
}: BrowserProps) {
  const { changes, offset, total, counts } = list;
  const { ops, text, selected } = choice;
  const page = Math.min(choice.page, Math.max(0, Math.ceil(total / PAGE) - 1));
  const words = useWords();
  const figure = (value: number) => value.toLocaleString(words.locale);
  const nameOfOp = (op: Op) => (words.roles[op] ?? LOOKS[op].name).toLowerCase();
  const scroller = useRef<HTMLElement>(null);

  const byChange = useMemo(() => changes.map(marksOf), [changes]);
  const placed = useMemo(() => faultMarks(faults), [faults]);
  const marks = useMemo(() => [...byChange.flat(), ...placed], [byChange, placed]);
  const whole = useMemo(() => extentOfMarks(marks), [marks]);
  const chosen = useMemo(
    () => (selected ? byChange[changes.findIndex((change) => keyOfChange(change) === selected)] : undefined),
    [byChange, selected],
  );
  const difference = useMemo(() => chosen && differenceOf(chosen.map(({ shapes }) => shapes)), [chosen]);
  const [target, setTarget] = useState(() => chosen && extentOfMarks(chosen));
  // A list that is loaded again has the same extent in a new array, and must not move the map.
  const start = useMemo(() => whole, [String(whole)]);

  useLayoutEffect(() => goTo && setTarget(goTo), [goTo]);
  useLayoutEffect(() => scroller.current?.scrollTo(0, 0), [page, String(ops), text]);
  useLayoutEffect(() => scroller.current?.querySelector('.selected')?.scrollIntoView({ block: 'nearest' }), [selected]);

  const filter = (change: Partial<Choice>) => {
    onChoice({ ops, text, page: 0, ...change });
    setTarget(undefined);
  };
  const fromMap = (index: number) =>
    onChoice({ ...choice, selected: keyOfChange(changes[index] as Change), page: Math.floor((offset + index) / PAGE) });

  const first = Math.max(0, page * PAGE - offset);
  const rows = (changes as readonly ListedChange[]).slice(first, first + PAGE).map((change, i) => {
    const subject = subjectOf(change);
    const key = keyOf(subject);
    const heading = (
      <>
        <span class={`sign ${change.op}`}>{LOOKS[change.op].sign}</span>{' '}
        <Name of={subject} label={change.label ?? labelOf(subject)} /> <small>{nameOfOp(change.op)}</small>
      </>
    );
    const pick = () => {
      onChoice({ ...choice, selected: key });
      setTarget(extentOfMarks(byChange[first + i] ?? []) ?? target);
    };

    return (
      <RowGroup key={key} heading={heading} tools={toolsOf?.(change)} selected={key === selected} onSelect={pick}>
        {faults
          .filter(({ kind, id }) => kind === subject.kind && id === subject.id)
          .map(({ message }) => (
            <tr key={message}>
              <td colSpan={3} class="fault">
                {printable(message)}
              </td>
            </tr>
          ))}
        <FieldRows before={change.before} after={change.after} fields={change.fields} />
      </RowGroup>
    );
  });

  return (
    <div class="split">
      <section class="card stack">
        <On
          label={words.changesMap}
          marks={marks}
          focus={target ?? start}
          whole={whole}
          difference={difference}
          glowing={chosen}
          dotted={chosen}
          note={!whole && (total === 0 ? words.noMatch : words.noGeometry)}
          onSelect={fromMap}
        />
        <Legend roles={[...OPS, 'old', ...(placed.length > 0 ? ['fault' as const] : [])]} />
        {total > changes.length && (
          <p class="footnote">{words.partOnMap(figure(offset + 1), figure(offset + changes.length))}</p>
        )}
      </section>
      <section class="card stack">
        <div class="bar">
          {OPS.map((op) => (
            <label key={op} class="check">
              <input
                type="checkbox"
                checked={ops.includes(op)}
                onChange={() => filter({ ops: OPS.filter((one) => ops.includes(one) !== (one === op)) })}
              />
              {figure(counts[COUNTED[op]])} {nameOfOp(op)}
            </label>
          ))}
          <input
            type="search"
            aria-label={words.filterLabel}
            placeholder={words.filter}
            value={text}
            onInput={({ currentTarget }) => filter({ text: currentTarget.value })}
          />
        </div>
        <section class="scroll" ref={scroller} aria-label={words.changesTable}>
          {total === 0 ? (
            <Empty title={words.noMatch}>{words.noMatchHelp}</Empty>
          ) : (
            <table class="fields">
              <FieldHead />
              {rows}
            </table>
          )}
        </section>
        <Pager page={page} total={total} onPage={(to) => onChoice({ ...choice, page: to })} />
      </section>
    </div>
  );
}

/** The browser for changes that are all at hand. It makes no calls. */
export function Changes({ changes, ...extras }: Extras & { readonly changes: readonly ListedChange[] }) {
  const [choice, setChoice] = useState<Choice>({ ops: OPS, text: '', page: 0 });
  const { counts, textOf } = useMemo(() => {
    const sums = noCounts();
    for (const { op } of changes) count(sums, op);
    const texts = new Map<Change, string>();
    const cached = (change: ListedChange): string =>
      texts.get(change) ?? (texts.set(change, textOfChange(change, change.label)).get(change) as string);
    return { counts: sums, textOf: cached };
  }, [changes]);
  const list = useMemo(() => {
    const passing = changes.filter(changeTest(choice, textOf));
    return { changes: passing, offset: 0, total: passing.length, counts };
  }, [changes, choice.ops, choice.text]);
  return <ChangeBrowser {...extras} list={list} choice={choice} onChoice={setChoice} />;
}
