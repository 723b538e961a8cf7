import type { ComponentChildren } from 'preact';
import { formatProblem } from '../../model/problem.js';
import { printable } from '../../sync/base/describe.js';
import type { HeldTask } from '../../sync/review/inbox.js';
import { call, useAction } from '../api.js';
import { taskCount, useHub } from '../hub-state.js';
import { to } from '../links.js';
import { Alert, countsOf, Title } from '../parts/frame.js';
import { Badge, Empty, plural, senderOf } from '../parts/text.js';
import { Deadline, Time } from '../parts/time.js';
import { Verdict } from '../parts/verdict.js';

function Tasks({ title, tone, children }: { title: string; tone: string; children: readonly ComponentChildren[] }) {
  if (children.length === 0) return null;
  return (
    <section class="card" aria-label={title}>
      <h2 class="bar">
        {title} <Badge is={tone}>{children.length}</Badge>
      </h2>
      <ul class="tasks">{children}</ul>
    </section>
  );
}

function heldTask({ id, file, partner, arrived, conflicts, pending, findings }: HeldTask) {
  const [finding, ...more] = findings;
  return (
    <li key={id}>
      <div>
        <b>{printable(file ?? '')}</b> from {senderOf(partner)}
        {finding && (
          <p>
            {printable(formatProblem({ ...finding, severity: 'error', file: undefined, line: null }))}
            {more.length > 0 && ` (and ${plural(more.length, 'more finding')})`}
          </p>
        )}
        <small>
          <Time at={arrived} />
          {conflicts > 0 && ` · ${plural(conflicts, 'conflict')} to decide`}
          {pending && Object.values(pending).some(Boolean) && ` · ${countsOf(pending)}`}
        </small>
      </div>
      <a class="button" href={to.transaction(id)}>
        Review {id}
      </a>
    </li>
  );
}

/** What a new home still lacks. The page notices each step as it is done. */
function FirstSteps() {
  const { revision, partners, home } = useHub();
  if (revision > 0 && partners.length > 0) return null;
  const done = <Badge is="good">done</Badge>;
  return (
    <section class="card" aria-label="First steps">
      <h2 class="bar">First steps</h2>
      <ol class="steps">
        <li>
          <b>Name your partners</b> {partners.length > 0 && done}
          {partners.length === 0 && (
            <>
              <p>
                Add them to <code>{home}/geodelta.yaml</code>, with the CRS of your data. This page notices the edit
                within seconds.
              </p>
              <pre>{'crs: EPSG:5514\npartners:\n  surveyor: { format: geojson, approval: required }'}</pre>
            </>
          )}
        </li>
        <li>
          <b>Load your data</b> {revision > 0 && done}
          {revision === 0 && (
            <p>
              <a href="#/upload">Upload a file</a> here, run <code>geodelta import FILE</code>, or have your GIS put one
              into <code>{home}/exchange/PARTNER/inbox</code>.
            </p>
          )}
        </li>
        <li>
          <b>Lend an area</b>
          <p>
            <a href="#/checkout">Make a check-out</a>, and give the partner <a href="#/partners">a token</a> for its
            portal.
          </p>
        </li>
      </ol>
    </section>
  );
}

export function Inbox() {
  const hub = useHub();
  const { revision, features, crs, held, overdue, refused, stuck, problems, configFaults } = hub;
  const { run, error } = useAction();
  const dismiss = (delivery: number | null) => run(() => call(`deliveries/${delivery}/dismiss`, {}).then(hub.reload));
  const lent = hub.transactions.filter(({ state }) => state === 'open').length;
  // A warning may stand for weeks, and should not push the day's work down.
  const isBroken = [...configFaults, ...problems].some(({ severity }) => severity === 'error');
  const faults = (
    <Tasks title="Faults in the configuration" tone={isBroken ? 'bad' : 'held'}>
      {[...configFaults, ...problems].map((problem, i) => (
        <li key={i}>
          <div>
            {printable(formatProblem(problem))}
            {i < configFaults.length && <small>The hub goes on under the configuration that it had before.</small>}
          </div>
        </li>
      ))}
    </Tasks>
  );
  return (
    <div class="column">
      <Title
        name="Inbox"
        facts={
          <>
            <span>{plural(features, 'feature')}</span>
            <span>Revision {revision}</span>
            <span>{plural(lent, 'open loan')}</span>
            {crs && <span>{crs}</span>}
          </>
        }
      >
        <a class="button" href="#/upload">
          Upload a file
        </a>
        <a class="button" href="#/checkout">
          New check-out
        </a>
      </Title>
      <Alert text={error} />
      {isBroken && faults}
      <Tasks title="Awaiting approval" tone="open">
        {held.filter((task) => task.awaitsApproval).map(heldTask)}
      </Tasks>
      <Tasks title="Held" tone="held">
        {held.filter((task) => !task.awaitsApproval).map(heldTask)}
      </Tasks>
      <Tasks title="Overdue" tone="held">
        {overdue.map(({ id, partner, features: count, deadline }) => (
          <li key={id}>
            <div>
              <b>{plural(count, 'feature')}</b> lent to {partner}
              <small>Due {deadline && <Deadline at={deadline} />}. Its locks are free.</small>
            </div>
            <a class="button" href={to.transaction(id)}>
              Open {id}
            </a>
          </li>
        ))}
      </Tasks>
      <Tasks title="Refused" tone="bad">
        {refused.map((receipt) => (
          <li key={receipt.delivery}>
            <div>
              <a href={to.delivery(receipt.delivery)}>
                <b>{printable(receipt.file)}</b>
              </a>{' '}
              from {senderOf(receipt.from)}
              <p>
                <Verdict receipt={receipt} />
              </p>
              <small>
                <Time at={receipt.time} />
              </small>
            </div>
            <button type="button" class="once" onClick={() => dismiss(receipt.delivery)}>
              Dismiss
            </button>
          </li>
        ))}
      </Tasks>
      <Tasks title="Stuck in a partner's inbox" tone="held">
        {stuck.map(({ partner, file, message }) => (
          <li key={`${partner}/${file}`}>
            <div>
              <b>{printable(file)}</b> from {partner}
              <small>{printable(message)}</small>
            </div>
          </li>
        ))}
      </Tasks>
      {!isBroken && faults}
      <FirstSteps />
      {taskCount(hub) === 0 && revision > 0 && (
        <section class="card">
          <Empty title="Nothing needs you">Files that await a decision appear here as they arrive.</Empty>
        </section>
      )}
    </div>
  );
}
