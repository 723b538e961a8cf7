import { useMemo } from 'preact/hooks';
import type { Feature } from '../../model/feature.js';
import { printable } from '../../sync/base/describe.js';
import type { Review } from '../../sync/records/review.js';
import { useApi } from '../api.js';
import { to } from '../links.js';
import { extentOfMarks } from '../map/canvas.js';
import { Legend } from '../map/legend.js';
import { StoreMap } from '../map/store-map.js';
import { countIn, useAddress } from '../navigation.js';
import { FeatureList, featureMarks } from '../parts/feature-list.js';
import { PAGE, Pager } from '../parts/pager.js';
import { plural } from '../parts/text.js';
import { Time } from '../parts/time.js';
import type { Shown } from './held/shown.js';
import { areaMarks } from './transactions.js';

/** How many lent features are loaded, and so drawn, at a time. */
const WINDOW = 20 * PAGE;

const DONE: Readonly<Record<Review['action'], string>> = {
  approve: 'Approved',
  reject: 'Rejected',
  cancel: 'Cancelled',
  reopen: 'Reopened',
  extend: 'Extended',
  revert: 'Reverted',
};

export function Decisions({ reviews }: { reviews: readonly Review[] }) {
  if (reviews.length === 0) return null;
  return (
    <section aria-label="Decisions">
      <h2 class="bar">Decisions</h2>
      <ul class="tasks">
        {reviews.toReversed().map(({ action, by, time, reason, delivery }, i) => (
          <li key={i}>
            <div>
              <b>{DONE[action]}</b> by {printable(by)}
              {reason && <p class="value">{reason}</p>}
              <small>
                <Time at={time} />
              </small>
            </div>
            {delivery && <a href={to.delivery(delivery)}>Delivery {delivery}</a>}
          </li>
        ))}
      </ul>
    </section>
  );
}

/** A check-out's area and what it has on loan, with the owner's note and decisions. */
export function Loan({ shown: { detail, path } }: { shown: Shown }) {
  const { params, set } = useAddress();
  const page = countIn(params.lent);
  const offset = Math.floor((page * PAGE) / WINDOW) * WINDOW;
  const features = useApi<{ features: Feature[] }>(path('lent', { offset, limit: WINDOW })).data?.features;
  const marks = useMemo(() => [...areaMarks([detail]), ...featureMarks(features ?? [], 'lent')], [detail, features]);
  const box = extentOfMarks(marks);
  const focus = useMemo(() => box, [String(box)]);
  const { note } = detail;
  return (
    <div class="split">
      <section class="card stack">
        <StoreMap label="Map of the loan" marks={marks} focus={focus} note={!focus && 'No area to show.'} />
        {focus && <Legend roles={[...new Set(marks.map(({ role }) => role)), 'context']} />}
      </section>
      <section class="card stack">
        <div class="scroll parts">
          {note && (
            <section aria-label="Note">
              <h2 class="bar">Note to the partner</h2>
              <p class="value padded">{note}</p>
            </section>
          )}
          <Decisions reviews={detail.reviews} />
          <section aria-label="On loan">
            <h2 class="bar">
              {detail.closed ? 'Nothing is on loan any more' : `${plural(detail.features, 'feature')} on loan`}
            </h2>
            <FeatureList features={features?.slice(page * PAGE - offset, (page + 1) * PAGE - offset) ?? []} />
          </section>
        </div>
        {!detail.closed && <Pager page={page} total={detail.features} onPage={(lent) => set({ lent })} />}
      </section>
    </div>
  );
}
