import { useMemo } from 'preact/hooks';
import type { Op } from '../../model/change.js';
import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { fieldKey, fieldsOf, getField } from '../../model/field.js';
import { labelOf } from '../../model/search-text.js';
import { printable } from '../../sync/base/describe.js';
import { type Overruled, REASONS, takenOf } from '../../sync/records/conflict.js';
import type { FeatureState, FeatureStates } from '../../sync/review/feature-states.js';
import { query, useApi } from '../api.js';
import { to } from '../links.js';
import { extentOfMarks } from '../map/canvas.js';
import { differenceOf } from '../map/figures.js';
import { Legend } from '../map/legend.js';
import { LOOKS, type Mark } from '../map/looks.js';
import { StoreMap } from '../map/store-map.js';
import { countIn, useAddress } from '../navigation.js';
import { FieldHead, FieldRows, RowGroup } from '../parts/change-rows.js';
import { differing } from '../parts/differing.js';
import { Loaded, Table, Title } from '../parts/frame.js';
import { Lineage } from '../parts/lineage.js';
import { Pager, pageOf } from '../parts/pager.js';
import { Badge, Name, plural, senderOf } from '../parts/text.js';
import { Time } from '../parts/time.js';
import { Value } from '../parts/value.js';

interface Version extends FeatureState {
  readonly op: Op;
  readonly before?: Feature;
}

/** Newest first. */
function versionsOf(states: readonly FeatureState[]): Version[] {
  return states
    .map((state, i): Version => {
      const before = states[i - 1]?.feature;
      return { ...state, before, op: !state.feature ? 'delete' : before ? 'update' : 'insert' };
    })
    .reverse();
}

function marksOf({ op, before, feature = before }: Version): Mark[] {
  const mark: Mark = { role: op, shapes: feature ? shapesOf(feature) : [] };
  const moved = before && differing(before, feature).some(({ part }) => part === 'geometries');
  return moved ? [{ role: 'old', shapes: shapesOf(before) }, mark] : [mark];
}

function Values({ feature, title }: { feature: Feature; title: string }) {
  return (
    <section aria-label={title}>
      <h2 class="bar">{title}</h2>
      <table class="fields present">
        <tbody>
          {fieldsOf(feature).map((field) => (
            <tr key={fieldKey(field)}>
              <th scope="row">{printable(field.name)}</th>
              <td class="links">
                {field.part === 'links' ? (
                  feature.links
                    ?.find(([name]) => name === field.name)?.[1]
                    .map((link, i) => (
                      <a key={i} href={to.feature(link)}>
                        <Name of={link} label={undefined} />
                      </a>
                    ))
                ) : (
                  <Value field={field} value={getField(feature, field)} />
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

function Decided({ decision: one }: { decision: Overruled }) {
  const { field, reason, delivery, sender, hub, partner } = one;
  return (
    <tr>
      <th scope="row" class="text">
        {field ? printable(field.name) : <i>Whole feature</i>}
      </th>
      {field ? (
        <>
          <td data-label="Hub">
            <Value field={field} value={hub} other={partner} />
          </td>
          <td data-label="Partner">
            <Value field={field} value={partner} other={hub} />
          </td>
        </>
      ) : (
        <td colSpan={2}>{REASONS[reason]}</td>
      )}
      <td>
        <Badge is="decided">✓ {takenOf(one)}</Badge>{' '}
        <a href={to.delivery(delivery)} title={`From ${senderOf(sender || null)}`}>
          Delivery {delivery}
        </a>
      </td>
    </tr>
  );
}

function History({ history }: { history: FeatureStates }) {
  const { states, decisions, lockedBy } = history;
  const { params, set } = useAddress();
  const versions = useMemo(() => versionsOf(states), [states]);
  const [newest] = versions;
  const last = newest?.feature ?? newest?.before;
  const selected = versions.find(({ revision }) => revision === countIn(params.revision)) ?? newest;
  const focus = useMemo(() => extentOfMarks(versions.flatMap(marksOf)), [versions]);
  const marks = useMemo(() => (selected ? marksOf(selected) : []), [selected]);
  const difference = useMemo(() => differenceOf(marks.map(({ shapes }) => shapes)), [marks]);
  const page = countIn(params.page);
  return (
    <>
      <Title
        name={
          <>
            <Name of={history} label={labelOf(last)} /> {!newest?.feature && <Badge is="bad">does not exist now</Badge>}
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
      <Lineage of={history.lineage} />
      <div class="split text-first">
        <section class="card stack">
          <StoreMap
            label="Map of the selected version"
            marks={marks}
            dotted={marks}
            subject={history}
            focus={focus}
            difference={difference}
            note={!focus && 'It has never had a geometry.'}
          />
          <Legend roles={[...marks.map(({ role }) => role).reverse(), 'context']} />
        </section>
        <section class="card stack">
          <div class="scroll">
            {last && <Values feature={last} title={newest?.feature ? 'Present values' : 'Its last values'} />}
            <h2 class="bar part">History</h2>
            <table class="fields">
              <FieldHead />
              {pageOf(versions, page).map((version) => (
                <RowGroup
                  key={version.revision}
                  selected={version === selected}
                  onSelect={() => set({ revision: version.revision })}
                  tools={<a href={to.revision(version.revision)}>Revision {version.revision}</a>}
                  heading={
                    <>
                      <span class={`sign ${version.op}`}>{LOOKS[version.op].sign}</span>
                      {version.derived ? 'Moved with a point' : LOOKS[version.op].name} by {senderOf(version.sender)}
                      <small>
                        <Time at={version.time} />
                      </small>
                    </>
                  }
                >
                  <FieldRows before={version.before} after={version.feature} />
                </RowGroup>
              ))}
            </table>
            {decisions.length > 0 && (
              <>
                <h2 class="bar part">{plural(decisions.length, 'decided conflict')}, with the values that lost</h2>
                <Table label="Decided conflicts" columns={['Field', 'Hub', 'Partner', 'Taken']}>
                  {decisions.toReversed().map((decision, i) => (
                    <Decided key={i} decision={decision} />
                  ))}
                </Table>
              </>
            )}
          </div>
          <Pager page={page} total={versions.length} onPage={(to) => set({ page: to })} />
        </section>
      </div>
    </>
  );
}

export function FeatureView({ kind, id }: { kind: string; id: string }) {
  const history = useApi<FeatureStates>(query('feature/states', { kind, id }), true);
  return <Loaded from={history}>{(data) => <History history={data} />}</Loaded>;
}
