import { useMemo, useState } from 'preact/hooks';
import { fieldKey } from '../../model/field.js';
import type { Geometry } from '../../model/geometry.js';
import { printable } from '../../sync/base/describe.js';
import type { FeatureHistory, FeatureVersion } from '../../sync/history/feature.js';
import { type Overruled, REASONS } from '../../sync/records/conflict.js';
import { query, useApi } from '../api.js';
import { to } from '../links.js';
import { extentOfMarks } from '../map/canvas.js';
import { differenceOf } from '../map/figures.js';
import { Legend } from '../map/legend.js';
import { LOOKS, type Mark } from '../map/looks.js';
import { StoreMap } from '../map/store-map.js';
import { Loaded, Table, Title } from '../parts/frame.js';
import { Pager, pageOf } from '../parts/pager.js';
import { takenOf } from '../parts/sides.js';
import { Badge, nameOf, plural, senderOf } from '../parts/text.js';
import { Time } from '../parts/time.js';
import { Value } from '../parts/value.js';

const opOf = ({ op }: FeatureVersion) => (op === 'follow' ? 'update' : op);

/** A version lists only the fields that it changed, so its whole geometry is that of all up to it. */
function marksByVersion(versions: readonly FeatureVersion[]): Mark[][] {
  const geometries = new Map<string, Geometry>();
  return versions.map((version) => {
    const before = [...geometries.values()].flat();
    const moved = version.fields.filter(({ part }) => part === 'geometries');
    for (const { name, after } of moved) geometries.set(name, (after ?? []) as Geometry);
    const role = opOf(version);
    const mark: Mark = { role, shapes: role === 'delete' ? before : [...geometries.values()].flat() };
    return role === 'update' && moved.length > 0 ? [{ role: 'old', shapes: before }, mark] : [mark];
  });
}

function Decided({ decision: one }: { decision: Overruled }) {
  const { field, reason, delivery, sender, hub, partner } = one;
  return (
    <tr>
      <th scope="row">{field ? printable(field.name) : <i>Whole feature</i>}</th>
      {field ? (
        [hub, partner].map((value, i) => (
          <td key={i}>
            <Value field={field} value={value} other={one.base} />
          </td>
        ))
      ) : (
        <td colSpan={2}>{REASONS[reason]}</td>
      )}
      <td class="unbroken">
        <Badge is="decided">✓ {takenOf(one)}</Badge>{' '}
        <a href={to.delivery(delivery)} title={`From ${senderOf(sender || null)}`}>
          Delivery {delivery}
        </a>
      </td>
    </tr>
  );
}

function History({ history }: { history: FeatureHistory }) {
  const { versions, decisions, feature, lockedBy } = history;
  const [selected, setSelected] = useState(versions.length - 1);
  const [page, setPage] = useState(0);
  const all = useMemo(() => marksByVersion(versions), [versions]);
  const focus = useMemo(() => extentOfMarks(all.flat()), [all]);
  const marks = useMemo(() => all[selected] ?? [], [all, selected]);
  const difference = useMemo(() => differenceOf(marks.map(({ shapes }) => shapes)), [marks]);
  return (
    <>
      <Title
        name={
          <>
            {nameOf(history)} {!feature && <Badge is="bad">does not exist now</Badge>}
          </>
        }
        facts={
          <>
            <span>{plural(versions.length, 'version')}</span>
            {lockedBy && (
              <span>
                Lent in <a href={to.transaction(lockedBy)}>{lockedBy}</a>
              </span>
            )}
          </>
        }
      />
      <div class="split">
        <section class="card stack">
          <StoreMap
            label="Map of the selected version"
            marks={marks}
            dotted={marks}
            focus={focus}
            difference={difference}
            note={!focus && 'It has never had a geometry.'}
          />
          <Legend roles={[...marks.map(({ role }) => role).reverse(), 'context']} />
        </section>
        <section class="card stack">
          <div class="scroll">
            <table class="fields">
              <thead>
                <tr>
                  <th scope="col">Field</th>
                  <th scope="col">Before</th>
                  <th scope="col">After</th>
                </tr>
              </thead>
              {pageOf([...versions.entries()].reverse(), page).map(([i, version]) => (
                <tbody key={version.revision} class={i === selected ? 'selected' : undefined}>
                  <tr class="subject">
                    <th colSpan={3} scope="rowgroup">
                      <div>
                        <button type="button" class="pick" aria-current={i === selected} onClick={() => setSelected(i)}>
                          <span class={`sign ${opOf(version)}`}>{LOOKS[opOf(version)].sign}</span>
                          {version.op === 'follow' ? 'Moved with a point' : LOOKS[version.op].name} by{' '}
                          {senderOf(version.sender)}
                          <small>
                            <Time at={version.time} />
                          </small>
                        </button>
                        <a href={to.revision(version.revision)}>Revision {version.revision}</a>
                      </div>
                    </th>
                  </tr>
                  {version.fields.map((field) => (
                    <tr key={fieldKey(field)}>
                      <th scope="row">{printable(field.name)}</th>
                      <td>
                        {version.op !== 'insert' && <Value field={field} value={field.before} other={field.after} />}
                      </td>
                      <td>
                        {version.op !== 'delete' && <Value field={field} value={field.after} other={field.before} />}
                      </td>
                    </tr>
                  ))}
                </tbody>
              ))}
            </table>
          </div>
          <Pager page={page} total={versions.length} onPage={setPage} />
        </section>
      </div>
      {decisions.length > 0 && (
        <details class="card whole decisions">
          <summary>{plural(decisions.length, 'decided conflict')}, with the values that lost</summary>
          <Table columns={['Field', 'Hub', 'Partner', 'Taken']}>
            {decisions.toReversed().map((decision, i) => (
              <Decided key={i} decision={decision} />
            ))}
          </Table>
        </details>
      )}
    </>
  );
}

export function FeatureView({ kind, id }: { kind: string; id: string }) {
  return (
    <Loaded from={useApi<FeatureHistory>(query('feature', { kind, id }))}>
      {(data) => <History history={data} />}
    </Loaded>
  );
}
