import { useContext, useState } from 'preact/hooks';
import type { Receipt } from '../../sync/records/receipt.js';
import type { Ground } from '../../sync/review/ground.js';
import type { Status } from '../../sync/review/status.js';
import { call, query, upload, useAction } from '../api.js';
import { useHub } from '../hub-state.js';
import { to } from '../links.js';
import { GroundContext } from '../map/ground.js';
import { StoreMap } from '../map/store-map.js';
import { Changes } from '../parts/changes.js';
import { Findings } from '../parts/findings.js';
import { Alert, countsOf, Title } from '../parts/frame.js';
import { number, plural } from '../parts/text.js';
import { ProblemList } from './receipt.js';

type Checked = Receipt & { readonly ground?: Ground };

/** The most changes that a check lists. */
const LISTED = 2000;

const effectOf = ({ outcome, pending, changes, conflicts }: Receipt): string =>
  JSON.stringify([outcome, pending, changes, conflicts]);

function summaryOf(receipt: Receipt): string {
  const { outcome, pending = receipt, conflicts, changes = [], changeCount = 0 } = receipt;
  if (outcome === 'refused') return 'The file would be refused.';
  if (outcome === 'duplicate')
    return `It is the same as delivery ${receipt.duplicateOf}, and would not be applied again.`;
  if (outcome === 'unchanged') return 'It would change nothing.';
  return [
    `Nothing is applied yet. The file has ${countsOf(pending)}.`,
    outcome === 'held' &&
      `It would be held for your decision${conflicts ? `, with ${plural(conflicts, 'conflict')}` : ''}.`,
    changeCount > changes.length && `The first ${number(changes.length)} changes are shown.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The operator's own import. A file is checked first, and what it would change is shown. */
export function Upload() {
  const hub = useHub();
  const usual = useContext(GroundContext);
  const [choice, setChoice] = useState<{ file?: File; snapshot: boolean }>({ snapshot: false });
  const [checked, setChecked] = useState<Checked | undefined>(undefined);
  const [sent, setSent] = useState(0);
  const { run, busy, error } = useAction();

  const send = ({ file, snapshot }: typeof choice, dryRun: boolean) =>
    upload<Checked>(query('deliveries', { name: file?.name, snapshot, dryRun, limit: LISTED }), file as File, setSent);
  const check = (next: typeof choice) =>
    run(async () => {
      setChoice(next);
      setChecked(undefined);
      if (next.file) setChecked(await send(next, true));
    });
  const apply = (shown: Receipt) =>
    run(async () => {
      if ((await call<Status>('status')).revision !== shown.revision) {
        const again = await send(choice, true);
        setChecked(again);
        if (effectOf(again) !== effectOf(shown))
          throw new Error(
            'Nothing was applied: the hub has changed since the check. This is what the file would do now.',
          );
      }
      const { outcome, delivery, transaction = '' } = await send(choice, false);
      await hub.reload();
      location.assign(outcome === 'held' ? to.transaction(transaction) : to.delivery(delivery));
    });

  const isUseful = checked?.outcome === 'applied' || checked?.outcome === 'held';
  return (
    <>
      <Title name="Upload a file" facts="As the operator. It is checked first, and you see what it would change." />
      <section class="card whole commit-bar">
        <input
          type="file"
          aria-label="File"
          disabled={busy}
          onChange={({ currentTarget }) => check({ ...choice, file: currentTarget.files?.[0] })}
        />
        <label class="check">
          <input
            type="checkbox"
            disabled={busy}
            checked={choice.snapshot}
            onChange={() => check({ ...choice, snapshot: !choice.snapshot })}
          />
          It has everything: delete what it lacks
        </label>
        {isUseful && (
          <button type="button" class="primary once last" aria-disabled={busy} onClick={() => apply(checked)}>
            Import
          </button>
        )}
      </section>
      {busy && <progress aria-label="Upload" value={sent < 1 ? sent : undefined} />}
      <Alert text={error} />
      {checked && (
        <p class={checked.outcome === 'refused' ? 'notice bad' : 'notice'} role="status">
          {summaryOf(checked)}
        </p>
      )}
      {checked?.outcome === 'refused' && <ProblemList problems={checked.problems} severity="error" />}
      {isUseful && <Findings title="Warnings" findings={checked.problems} />}
      {isUseful && checked.changes && checked.changes.length > 0 && (
        <GroundContext.Provider value={(!hub.crs && checked.ground) || usual}>
          <Changes key={checked.time} changes={checked.changes} faults={checked.problems} On={StoreMap} />
        </GroundContext.Provider>
      )}
    </>
  );
}
