import { useMemo } from 'preact/hooks';
import { subjectOf } from '../../model/change.js';
import type { ChangePage as RevisionChanges } from '../../model/change-filter.js';
import { printable } from '../../sync/base/describe.js';
import type { Operations } from '../../sync/hub/hub.js';
import { query, useApi } from '../api.js';
import { to } from '../links.js';
import { Changes, type ListedChange } from '../parts/changes.js';
import { differing } from '../parts/differing.js';
import { countsOf, Loaded, Older, Table, Title } from '../parts/frame.js';
import { PAGE } from '../parts/pager.js';
import { Empty, number as inFigures, senderOf } from '../parts/text.js';
import { Time } from '../parts/time.js';

type Log = Awaited<ReturnType<Operations['log']>>;

const MOST = 20_000;

function Source({ revision: { file, reverts, transaction } }: { revision: Log['revisions'][number] }) {
  return (
    <span>
      {reverts ? <a href={to.revision(reverts)}>Reverts revision {reverts}</a> : printable(file ?? '')}
      {transaction && (
        <>
          {' '}
          in <a href={to.transaction(transaction)}>{transaction}</a>
        </>
      )}
    </span>
  );
}

function findFeature(event: Event): void {
  event.preventDefault();
  const form = new FormData(event.currentTarget as HTMLFormElement);
  location.assign(to.feature({ kind: String(form.get('kind')), id: String(form.get('feature')) }));
}

export function Revisions({ before }: { before?: string }) {
  const log = useApi<Log>(query('revisions', { before, limit: PAGE + 1 }), true);
  return (
    <>
      <Title name="Revisions" facts="Every applied file or command, newest first">
        <form class="choice" onSubmit={findFeature}>
          <input name="kind" aria-label="Kind" placeholder="Kind" size={10} required />
          <input name="feature" aria-label="ID" placeholder="ID" size={10} required />
          <button type="submit">Show history</button>
        </form>
      </Title>
      <section class="card stack">
        <Loaded from={log}>
          {({ revisions }) =>
            revisions.length === 0 ? (
              <Empty title="No revisions yet">The first delivery that is applied becomes revision 1.</Empty>
            ) : (
              <>
                <Table columns={['Revision', 'Time', 'From', 'Source', 'Changes']}>
                  {revisions.slice(0, PAGE).map((one) => (
                    <tr key={one.revision}>
                      <th scope="row">
                        <a href={to.revision(one.revision)}>Revision {one.revision}</a>
                      </th>
                      <td>
                        <Time at={one.time} />
                      </td>
                      <td>{senderOf(one.sender)}</td>
                      <td>
                        <Source revision={one} />
                      </td>
                      <td>{countsOf(one)}</td>
                    </tr>
                  ))}
                </Table>
                <Older
                  newest={before && '#/revisions'}
                  older={revisions[PAGE] && query('#/revisions', { before: revisions[PAGE - 1]?.revision })}
                />
              </>
            )
          }
        </Loaded>
      </section>
    </>
  );
}

function ChangesOf({ changes, total }: RevisionChanges) {
  const listed = useMemo(
    () => changes.map((change) => ({ ...change, fields: differing(change.before, change.after) }) as ListedChange),
    [changes],
  );
  if (total === 0) return <Empty title="No feature changed" />;
  return (
    <>
      {total > changes.length && (
        <p class="notice">
          These are the first {inFigures(changes.length)} of {inFigures(total)} changes.
        </p>
      )}
      <Changes changes={listed} toolsOf={(change) => <a href={to.feature(subjectOf(change))}>History</a>} />
    </>
  );
}

export function RevisionView({ number }: { number: number }) {
  const changes = useApi<RevisionChanges>(query(`revisions/${number}/changes`, { limit: MOST }));
  const log = useApi<Log>(query('revisions', { before: number + 1, limit: 1 }));
  const revision = log.data?.revisions.find((one) => one.revision === number);
  return (
    <>
      <Title
        name={`Revision ${number}`}
        facts={
          revision && (
            <>
              <span>
                From <b>{senderOf(revision.sender)}</b>
              </span>
              <Source revision={revision} />
              <Time at={revision.time} />
            </>
          )
        }
      />
      <Loaded from={changes}>{(data) => <ChangesOf {...data} />}</Loaded>
    </>
  );
}
