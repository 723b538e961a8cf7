import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Change } from '../../model/change.js';
import type { Feature } from '../../model/feature.js';
import { fieldKey } from '../../model/field.js';
import { printable } from '../../sync/base/describe.js';
import { type Conflict, REASONS, takenOf } from '../../sync/records/conflict.js';
import type { Ground } from '../../sync/review/ground.js';
import { LOOKS } from '../map/looks.js';
import type { MapView } from '../map/map-view.js';
import { FieldHead, FieldRows } from './change-rows.js';
import { Place, SideMaps } from './conflict-maps.js';
import { PAGE, Pager } from './pager.js';
import { isDrawn, rowsOf, type Side, sidesOf, stateOf } from './sides.js';
import { Badge, Name, nameOf } from './text.js';
import { Value } from './value.js';

export interface ShownConflict extends Conflict {
  readonly label?: string;
  /** The feature's geometries in the hub. */
  readonly place?: Feature['geometries'];
  /** What the file would change in this feature besides. */
  readonly change?: Change;
}

/** The column that each side's value is compared with, to mark what differs. The choice is between hub and partner. */
const RIVALS: Readonly<Record<Side, number>> = { base: 2, hub: 2, partner: 1, merged: 0 };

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
              <td key={sides[i]} class={column(sides[i])} data-label={LOOKS[sides[i] ?? 'base'].name}>
                <Value field={field} value={value} other={values[RIVALS[sides[i] ?? 'base']]} />
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** The field, and for a property the hub's and the partner's value, so that a list can be judged at a glance. */
function gistOf({ field, hub, partner }: Conflict): string {
  if (!field) return !partner ? 'deleted in the file' : hub ? 'whole feature' : 'not in the hub';
  return field.part === 'properties' ? `${field.name}: ${hub ?? 'none'} → ${partner ?? 'none'}` : field.name;
}

interface ListProps {
  /** One page, which starts at `offset`. */
  readonly conflicts: readonly ShownConflict[];
  readonly offset: number;
  readonly total: number;
  /** The position of the selected one among all. */
  readonly at: number;
  readonly onAt: (at: number) => void;
  readonly isLeftOut?: (conflict: Conflict) => boolean;
}

export function ConflictList({ conflicts, offset, total, at, onAt, isLeftOut }: ListProps) {
  const list = useRef<HTMLUListElement>(null);
  useLayoutEffect(() => {
    // Not `scrollIntoView`, which on a phone would also pull the page away from the buttons.
    const [scroller, item] = [list.current, list.current?.children[at - offset] as HTMLElement | undefined];
    if (!scroller || !item) return;
    const lowest = item.offsetTop + item.offsetHeight - scroller.clientHeight;
    scroller.scrollTop = Math.min(item.offsetTop, Math.max(scroller.scrollTop, lowest));
  }, [at, offset]);
  const stateOfRow = (one: Conflict) => {
    if (isLeftOut?.(one)) return <Badge is="bad">left out</Badge>;
    return one.decision ? (
      <Badge is="decided">✓ {takenOf(one)}</Badge>
    ) : (
      <span class="dot" role="img" aria-label="undecided" title="undecided" />
    );
  };
  return (
    <section class="card stack" aria-label="Conflicts">
      <ul class="scroll picks brief" ref={list}>
        {conflicts.map((one, i) => (
          <li key={i}>
            <button type="button" class="pick" aria-current={offset + i === at} onClick={() => onAt(offset + i)}>
              <span>
                <Name of={one} label={one.label} /> <small>{printable(gistOf(one))}</small>
              </span>
              {stateOfRow(one)}
            </button>
          </li>
        ))}
      </ul>
      <Pager page={Math.floor(offset / PAGE)} total={total} onPage={(page) => onAt(page * PAGE)} />
    </section>
  );
}

interface PaneProps {
  readonly conflict: ShownConflict;
  /** That of the conflict's own geometries, where it is not the store's. */
  readonly ownGround?: Ground;
  readonly On?: typeof MapView;
  /** Links and buttons beside the heading. */
  readonly tools?: ComponentChildren;
  readonly children?: ComponentChildren;
}

export function ConflictPane({ conflict, ownGround, On, tools, children }: PaneProps) {
  const { field, reason, other, line, label, place, change } = conflict;
  return (
    <section class="card stack" aria-label="The selected conflict">
      <div class="bar">
        <h2>
          <Name of={conflict} label={label} />
          {field && ` · ${printable(field.name)}`}
        </h2>
        {tools && <span class="last choice">{tools}</span>}
        <span class="muted reason">
          Held because {REASONS[reason]}
          {other && ` (${nameOf(other)})`}.{line ? ` Line ${line} of the file.` : ''}
        </span>
      </div>
      {isDrawn(conflict) ? (
        <SideMaps conflict={conflict} ownGround={ownGround} On={On} />
      ) : (
        <Place geometries={place} On={On} />
      )}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: long values scroll, and the keyboard must reach them */}
      <section class="scroll short" aria-label="Its values" tabIndex={0}>
        <SideTable conflict={conflict} />
        {change && (
          <table class="fields besides">
            <caption>The file also changes this in {nameOf(conflict)}, whichever side you take:</caption>
            <FieldHead />
            <tbody>
              <FieldRows before={change.before} after={change.after} />
            </tbody>
          </table>
        )}
      </section>
      {children}
    </section>
  );
}
