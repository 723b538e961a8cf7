import { useMemo } from 'preact/hooks';
import { keyOf } from '../../model/feature.js';
import { printable } from '../../sync/base/describe.js';
import type { Hit, Hits } from '../../sync/review/search.js';
import { query, useApi } from '../api.js';
import { to } from '../links.js';
import { extentOfMarks } from '../map/canvas.js';
import { Legend } from '../map/legend.js';
import type { Mark } from '../map/looks.js';
import { StoreMap } from '../map/store-map.js';
import { countIn, useAddress } from '../navigation.js';
import { Loaded, Table, Title } from '../parts/frame.js';
import { PAGE, Pager } from '../parts/pager.js';
import { Badge, Empty, Name, plural } from '../parts/text.js';

const LONGEST_VALUE = 200;

function markOf({ extent, deleted }: Hit, key: number): Mark[] {
  if (!extent) return [];
  const at = { x: (extent[0] + extent[2]) / 2, y: (extent[1] + extent[3]) / 2 };
  return [{ role: deleted ? 'delete' : 'found', key, shapes: [{ type: 'point', at }] }];
}

function Results({ hits, total }: Hits) {
  const { params, set } = useAddress();
  const marks = useMemo(() => hits.flatMap(markOf), [hits]);
  const focus = useMemo(() => extentOfMarks(marks), [marks]);
  if (total === 0)
    return (
      <section class="card">
        <Empty title="Nothing was found">A feature must have every word somewhere in its kind, ID or values.</Empty>
      </section>
    );
  return (
    <div class="split text-first">
      <section class="card stack">
        <StoreMap
          label="Map of the features on this page"
          marks={marks}
          focus={focus}
          note={!focus && 'None of these has a geometry.'}
          onSelect={(key) => location.assign(to.feature(hits[key] as Hit))}
        />
        <Legend roles={[...new Set(marks.map(({ role }) => role)), 'context']} />
      </section>
      <section class="card stack">
        <Table label="Results" columns={['Feature', 'Found in']}>
          {hits.map((hit) => (
            <tr key={keyOf(hit)}>
              <th scope="row" class="text">
                <a href={to.feature(hit)}>
                  <Name of={hit} label={hit.label} />
                </a>{' '}
                {hit.deleted && <Badge is="bad">deleted</Badge>}
              </th>
              <td class="wide">
                {hit.values.map(({ field, value }, i) => (
                  <p key={i}>
                    <span class="muted">{printable(field)}:</span>{' '}
                    {printable(value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value)}
                  </p>
                ))}
                {hit.values.length === 0 && <span class="muted">its kind or ID</span>}
              </td>
            </tr>
          ))}
        </Table>
        <Pager page={countIn(params.page)} total={total} onPage={(page) => set({ page })} />
      </section>
    </div>
  );
}

export function SearchView() {
  const { text = '', page } = useAddress().params;
  const found = useApi<Hits>(query('search', { text, offset: countIn(page) * PAGE, limit: PAGE }));
  return (
    <>
      <Title
        name={`Search for “${printable(text.trim())}”`}
        facts={found.latest && plural(found.latest.total, 'feature')}
      />
      <Loaded from={{ ...found, data: found.latest }}>{(data) => <Results {...data} />}</Loaded>
    </>
  );
}
