import { useState } from 'preact/hooks';
import { subjectOf } from '../../model/change.js';
import { printable } from '../../sync/base/describe.js';
import type { LogEntry } from '../../sync/history/log.js';
import type { Reverted } from '../../sync/history/revert.js';
import { call, query, useApi } from '../api.js';
import { useHub } from '../hub-state.js';
import { to } from '../links.js';
import { useAddress } from '../navigation.js';
import { Dialog, type Fields, ReasonField } from '../parts/dialog.js';
import { SelectFilter } from '../parts/filters.js';
import { countsOf, Loaded, Older, Table, Title } from '../parts/frame.js';
import { Lineage } from '../parts/lineage.js';
import { PAGE } from '../parts/pager.js';
import { RemoteChanges } from '../parts/remote-changes.js';
import { Empty, senderOf } from '../parts/text.js';
import { Time } from '../parts/time.js';

type Log = { readonly revisions: readonly LogEntry[] };

function Source({ revision: { file, reverts, transaction } }: { revision: LogEntry }) {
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

export function Revisions() {
  const { before, partner } = useAddress().params;
  const log = useApi<Log>(query('revisions', { before, partner, limit: PAGE + 1 }), true);
  return (
    <>
      <Title name="Revisions" facts="Every applied file or command, newest first" />
      <section class="card stack">
        <div class="bar filters">
          <SelectFilter label="Sender" name="partner" options={useHub().partners.map(({ name }) => name)} />
        </div>
        <Loaded from={log}>
          {({ revisions }) =>
            revisions.length === 0 ? (
              <Empty title="No revisions yet">Each delivery that is applied becomes a revision.</Empty>
            ) : (
              <>
                <Table label="Revisions" columns={['Revision', 'Time', 'From', 'Source', 'Changes']}>
                  {revisions.slice(0, PAGE).map((one) => (
                    <tr key={one.revision}>
                      <th scope="row">
                        <a href={to.revision(one.revision)}>Revision {one.revision}</a>
                      </th>
                      <td>
                        <Time at={one.time} />
                      </td>
                      <td>{senderOf(one.sender)}</td>
                      <td class="text">
                        <Source revision={one} />
                      </td>
                      <td>{countsOf(one)}</td>
                    </tr>
                  ))}
                </Table>
                <Older
                  newest={before && query('#/revisions', { partner })}
                  older={revisions[PAGE] && query('#/revisions', { partner, before: revisions[PAGE - 1]?.revision })}
                />
              </>
            )
          }
        </Loaded>
      </section>
    </>
  );
}

function Revert({ revision, onClose }: { revision: LogEntry; onClose: () => void }) {
  const revert = async (field: Fields) => {
    const made = await call<Reverted>(`revisions/${revision.revision}/revert`, { reason: field('reason') });
    if (made.inserted + made.updated + made.deleted === 0) throw new Error('Nothing of it is left to take back.');
    location.assign(to.revision(made.revision));
  };
  return (
    <Dialog title={`Revert revision ${revision.revision}?`} verb="Revert" onSubmit={revert} onClose={onClose}>
      <p>
        A new revision takes back its changes ({countsOf(revision)}), and goes out in the next feeds. The hub refuses if
        that would overwrite a later edit.
      </p>
      <ReasonField />
    </Dialog>
  );
}

export function RevisionView({ number }: { number: number }) {
  const log = useApi<Log>(query('revisions', { before: number + 1, limit: 1 }));
  const revision = log.data?.revisions.find((one) => one.revision === number);
  const [reverting, setReverting] = useState(false);
  const review = revision?.review;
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
              {review && (
                <span>{printable(`Decided by ${review.by}${review.reason ? `: ${review.reason}` : ''}`)}</span>
              )}
            </>
          )
        }
      >
        {revision && (
          <button type="button" class="danger" onClick={() => setReverting(true)}>
            Revert…
          </button>
        )}
      </Title>
      <Lineage of={revision?.lineage} />
      <RemoteChanges
        path={`revisions/${number}/changes`}
        toolsOf={(change) => <a href={to.feature(subjectOf(change))}>History</a>}
      />
      {reverting && revision && <Revert revision={revision} onClose={() => setReverting(false)} />}
    </>
  );
}
