import type { ComponentChildren } from 'preact';
import { useContext, useMemo, useState } from 'preact/hooks';
import type { Feature } from '../../model/feature.js';
import { fieldKey } from '../../model/field.js';
import { printable } from '../../sync/base/describe.js';
import { type Conflict, REASONS } from '../../sync/records/conflict.js';
import { extentOfMarks } from '../map/canvas.js';
import { differenceOf } from '../map/figures.js';
import { GroundContext, viewOn } from '../map/ground.js';
import { Swatch } from '../map/legend.js';
import { LOOKS, type Mark } from '../map/looks.js';
import { MapView } from '../map/map-view.js';
import { Pager, pageOf } from './pager.js';
import { geometryOf, isDrawn, rowsOf, type Side, sidesOf, stateOf, takenOf } from './sides.js';
import { Badge, nameOf, plural } from './text.js';
import { Value } from './value.js';

const MEANINGS: Record<Side, string> = {
  base: 'what the sender had',
  hub: 'what the hub has',
  partner: 'what the file asks for',
  merged: 'both edits combined',
};

/** These are in the sender's CRS, which need not be the store's, so nothing from the store is drawn with them. */
function SideMaps({ conflict }: { conflict: Conflict }) {
  const ground = useContext(GroundContext);
  const view = useMemo(() => viewOn(ground), [ground]);
  // A reloaded conflict has the same shapes in new objects, and must not move the maps.
  const content = JSON.stringify(sidesOf(conflict).map((side) => geometryOf(conflict, side)));
  const { panes, focus, difference } = useMemo(() => {
    const own = sidesOf(conflict).map((side) => ({ role: side, shapes: geometryOf(conflict, side) }));
    return {
      panes: own.map((mark, i) => ({ ...mark, marks: i === 0 ? [mark] : [...own.slice(0, 1), mark] })),
      focus: extentOfMarks(own),
      difference: differenceOf(own.map(({ shapes }) => shapes).filter((shapes) => shapes.length > 0)),
    };
  }, [content]);
  return (
    <div class="panes">
      {panes.map(({ role, shapes, marks }) => (
        <figure key={role} class="stack">
          <figcaption>
            <b>{LOOKS[role].name}</b> <Swatch of={role} /> <small>{MEANINGS[role]}</small>
          </figcaption>
          <MapView
            label={`Map of the ${role} geometry`}
            view={view}
            bare={role !== panes.find((pane) => pane.shapes.length > 0)?.role}
            marks={marks}
            dotted={marks}
            focus={focus}
            difference={difference}
            note={shapes.length === 0 && (conflict.field || stateOf(conflict, role) ? 'No geometry' : 'Does not exist')}
          />
        </figure>
      ))}
    </div>
  );
}

interface PlaceProps {
  readonly geometries: Feature['geometries'] | undefined;
  readonly On?: typeof MapView;
}

export function Place({ geometries, On = MapView }: PlaceProps) {
  const marks = useMemo(
    (): Mark[] => [{ role: 'hub', shapes: geometries?.flatMap(([, shapes]) => shapes) ?? [] }],
    [geometries],
  );
  const focus = useMemo(() => extentOfMarks(marks), [marks]);
  return (
    <div class="panes">
      <figure class="stack">
        <figcaption>
          <b>Where it is</b> <small>as the hub has it; this conflict is not about geometry</small>
        </figcaption>
        <On label="Map of the feature" marks={marks} focus={focus} note={!focus && 'No geometry'} />
      </figure>
    </div>
  );
}

function SideTable({ conflict }: { conflict: Conflict }) {
  const sides = sidesOf(conflict);
  const taken = takenOf(conflict);
  const column = (side?: Side) => (side === taken ? 'taken' : undefined);
  return (
    <table class="fields sides">
      <thead>
        <tr>
          <th scope="col">Field</th>
          {sides.map((side) => (
            <th key={side} scope="col" class={column(side)}>
              {LOOKS[side].name} {side === taken && '✓ taken'}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {!conflict.field && (
          <tr>
            <th scope="row">
              <i>Exists</i>
            </th>
            {sides.map((side) => (
              <td key={side} class={column(side)}>
                {stateOf(conflict, side) ? 'yes' : 'no'}
              </td>
            ))}
          </tr>
        )}
        {rowsOf(conflict).map(({ field, values }) => (
          <tr key={fieldKey(field)}>
            <th scope="row">{printable(field.name)}</th>
            {values.map((value, i) => (
              <td key={sides[i]} class={column(sides[i])}>
                <Value field={field} value={value} other={values[i === 0 ? 2 : 0]} />
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface Props<T extends Conflict> {
  readonly conflicts: readonly T[];
  /** Shows where a feature is, for a conflict that has no geometry. */
  readonly place: (conflict: T) => ComponentChildren;
  readonly actions?: (conflict: T) => ComponentChildren;
}

export function Conflicts<T extends Conflict>({ conflicts, place, actions }: Props<T>) {
  const [page, setPage] = useState(0);
  const [selected, setSelected] = useState(0);
  const index = Math.min(selected, conflicts.length - 1);
  const conflict = conflicts[index];
  if (!conflict) return null;
  const { field, reason, other, line } = conflict;
  return (
    <div class="split narrow-first">
      <section class="card stack">
        <h2 class="bar">{plural(conflicts.length, 'conflict')}</h2>
        <ul class="scroll picks">
          {pageOf([...conflicts.entries()], page).map(([i, one]) => (
            <li key={i}>
              <button type="button" class="pick" aria-current={i === index} onClick={() => setSelected(i)}>
                <span>
                  {nameOf(one)} <small>{one.field ? printable(one.field.name) : 'whole feature'}</small>
                </span>
                {one.decision ? <Badge is="decided">✓ {takenOf(one)}</Badge> : <Badge is="held">undecided</Badge>}
              </button>
            </li>
          ))}
        </ul>
        <Pager page={page} total={conflicts.length} onPage={setPage} />
      </section>
      <section class="card stack" aria-label="The selected conflict">
        <div class="bar">
          <h2>
            {nameOf(conflict)}
            {field && `, ${printable(field.name)}`}
          </h2>
          <span class="muted">
            Held because {REASONS[reason]}
            {other && ` (${nameOf(other)})`}.{line ? ` Line ${line} of the file.` : ''}
          </span>
        </div>
        {isDrawn(conflict) ? <SideMaps conflict={conflict} /> : place(conflict)}
        <div class="scroll short">
          <SideTable conflict={conflict} />
        </div>
        {actions?.(conflict)}
      </section>
    </div>
  );
}
