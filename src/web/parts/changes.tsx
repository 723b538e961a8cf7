import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { type Change, type Op, subjectOf } from '../../model/change.js';
import { shapesOf } from '../../model/extent.js';
import { type Field, fieldKey, getField } from '../../model/field.js';
import { printable } from '../../sync/base/describe.js';
import { extentOfMarks } from '../map/canvas.js';
import { differenceOf } from '../map/figures.js';
import { Legend } from '../map/legend.js';
import { LOOKS, type Mark } from '../map/looks.js';
import { MapView } from '../map/map-view.js';
import { PAGE, Pager, pageOf } from './pager.js';
import { Empty, nameOf, number, Value } from './text.js';

export type ListedChange = Change & { readonly fields: readonly Field[] };

const OPS: readonly Op[] = ['insert', 'update', 'delete'];

function marksOf(change: ListedChange, key: number): Mark[] {
  const mark = { role: change.op, shapes: shapesOf(subjectOf(change)), key };
  const moved = change.op === 'update' && change.fields.some(({ part }) => part === 'geometries');
  return moved ? [{ role: 'old', shapes: shapesOf(change.before), key }, mark] : [mark];
}

function wordsOf(change: ListedChange): string {
  const values = change.fields
    .filter(({ part }) => part === 'properties')
    .flatMap((field) => [getField(change.before, field), getField(change.after, field)]);
  return [nameOf(subjectOf(change)), ...change.fields.map(({ name }) => name), ...values].join('\n').toLowerCase();
}

interface RowsProps {
  readonly change: ListedChange;
  readonly selected: boolean;
  readonly onSelect: () => void;
  readonly history?: string;
}

function Rows({ change, selected, onSelect, history }: RowsProps) {
  const { op, before, after, fields } = change;
  return (
    <tbody class={selected ? 'selected' : undefined}>
      <tr class="subject">
        <th colSpan={3} scope="rowgroup">
          <div>
            <button type="button" class="pick" aria-current={selected} onClick={onSelect}>
              <span class={`sign ${op}`}>{LOOKS[op].sign}</span> {nameOf(subjectOf(change))}{' '}
              <small>{LOOKS[op].name.toLowerCase()}</small>
            </button>
            {history && <a href={history}>History</a>}
          </div>
        </th>
      </tr>
      {fields.map((field) => {
        const [old, fresh] = [getField(before, field), getField(after, field)];
        return (
          <tr key={fieldKey(field)}>
            <th scope="row">{printable(field.name)}</th>
            <td>{before && <Value field={field} value={old} other={fresh} />}</td>
            <td>{after && <Value field={field} value={fresh} other={old} />}</td>
          </tr>
        );
      })}
    </tbody>
  );
}

interface Props {
  readonly changes: readonly ListedChange[];
  readonly historyOf?: (change: ListedChange) => string;
}

/** A map of all the changes beside one page of their table. A selection in either shows in the other. */
export function Changes({ changes, historyOf }: Props) {
  const [ops, setOps] = useState(OPS);
  const [query, setQuery] = useState('');
  const [page, setPage] = useState(0);
  const [selected, setSelected] = useState<{ key: number } | undefined>(undefined);
  const scroller = useRef<HTMLDivElement>(null);

  const all = useMemo(() => changes.map((change, key) => ({ change, key, marks: marksOf(change, key) })), [changes]);
  const searching = query.trim() !== '';
  const words = useMemo(() => (searching ? changes.map(wordsOf) : []), [changes, searching]);
  const shown = useMemo(() => {
    const wanted = query.trim().toLowerCase();
    return all.filter(({ change, key }) => ops.includes(change.op) && (!wanted || words[key]?.includes(wanted)));
  }, [all, words, ops, query]);
  const marks = useMemo(() => shown.flatMap((one) => one.marks), [shown]);
  const whole = useMemo(() => extentOfMarks(marks), [marks]);
  const [target, setTarget] = useState<typeof whole>(undefined);
  const chosen = selected && all[selected.key]?.marks;
  const difference = useMemo(() => chosen && differenceOf(chosen.map(({ shapes }) => shapes)), [chosen]);

  useLayoutEffect(() => scroller.current?.scrollTo(0, 0), [page, shown]);
  useLayoutEffect(() => scroller.current?.querySelector('.selected')?.scrollIntoView({ block: 'nearest' }), [selected]);

  const filtered = () => {
    setPage(0);
    setSelected(undefined);
    setTarget(undefined);
  };
  const fromMap = (key: number) => {
    setSelected({ key });
    setPage(Math.floor(shown.findIndex((one) => one.key === key) / PAGE));
  };
  const fromTable = (key: number) => {
    setSelected({ key });
    setTarget(extentOfMarks(all[key]?.marks ?? []) ?? target);
  };

  return (
    <div class="split">
      <section class="card stack">
        <MapView
          label="Map of the changes"
          marks={marks}
          focus={target ?? whole}
          whole={whole}
          difference={difference}
          glowing={chosen}
          dotted={chosen}
          note={!whole && 'None of these changes has a geometry.'}
          onSelect={fromMap}
        />
        <Legend roles={[...OPS, 'old']} />
      </section>
      <section class="card stack">
        <div class="bar">
          {OPS.map((op) => (
            <label key={op} class="check">
              <input
                type="checkbox"
                checked={ops.includes(op)}
                onChange={() => {
                  setOps(ops.includes(op) ? ops.filter((one) => one !== op) : [...ops, op]);
                  filtered();
                }}
              />
              {number(changes.filter((change) => change.op === op).length)} {LOOKS[op].name.toLowerCase()}
            </label>
          ))}
          <input
            type="search"
            aria-label="Filter by feature, field or value"
            placeholder="Filter"
            value={query}
            onInput={({ currentTarget }) => {
              setQuery(currentTarget.value);
              filtered();
            }}
          />
        </div>
        <div class="scroll" ref={scroller}>
          {shown.length === 0 ? (
            <Empty title="No change matches">Clear the filter, or tick more kinds of change.</Empty>
          ) : (
            <table class="fields">
              <thead>
                <tr>
                  <th scope="col">Field</th>
                  <th scope="col">Before</th>
                  <th scope="col">After</th>
                </tr>
              </thead>
              {pageOf(shown, page).map(({ change, key }) => (
                <Rows
                  key={key}
                  change={change}
                  selected={selected?.key === key}
                  onSelect={() => fromTable(key)}
                  history={historyOf?.(change)}
                />
              ))}
            </table>
          )}
        </div>
        <Pager page={page} total={shown.length} onPage={setPage} />
      </section>
    </div>
  );
}
