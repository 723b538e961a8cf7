import { useEffect, useRef, useState } from 'preact/hooks';
import { printable } from '../../sync/base/describe.js';
import type { Receipt } from '../../sync/records/receipt.js';
import type { Ground } from '../../sync/review/ground.js';
import { CallError, messageOf, query, upload, useAction } from '../api.js';
import { Alert, Title } from '../parts/frame.js';
import { DropZone } from './drop-zone.js';
import type { Places } from './findings.js';
import { type Overview, pathOf, useLoanMap } from './hub.js';
import { Outcome } from './outcome.js';
import { type Parcel, parcelOf } from './parcel.js';
import { Verdict } from './receipt.js';
import { useTexts } from './texts.js';

/** How many changes one check lists. The hub keeps nothing of a check, so the next ones take another. */
const CHANGES = 5000;
const MEGABYTE = 1024 ** 2;

/** A dry run's answer, with what it was asked. */
interface Check {
  readonly receipt: Receipt & { readonly ground: Ground; readonly places: Places['problems'] };
  readonly transaction: string | undefined;
  readonly offset: number;
}

function Progress({ share }: { share: number }) {
  const { t } = useTexts();
  const text = share < 1 ? t('sending', { share }) : t('checking');
  return (
    <div class="card block">
      <span id="progress">{text}</span>
      {share < 1 ? (
        <progress aria-labelledby="progress" value={share} />
      ) : (
        <progress key="endless" aria-labelledby="progress" />
      )}
    </div>
  );
}

function Buttons({
  receipt,
  busy,
  onDeliver,
}: {
  receipt: Receipt;
  busy: boolean;
  onDeliver(keepOpen: boolean): void;
}) {
  const { t } = useTexts();
  if (receipt.outcome === 'refused' || receipt.outcome === 'duplicate') return null;
  const button = (label: string, keepOpen: boolean, help?: string) => (
    <div>
      <button type="button" class={keepOpen ? '' : 'primary'} aria-disabled={busy} onClick={() => onDeliver(keepOpen)}>
        {label}
      </button>
      {help && <small>{help}</small>}
    </div>
  );
  return (
    <div class="decisions">
      {receipt.returns ? button(t('final'), false, t('finalHelp')) : button(t('deliver'), false)}
      {receipt.returns && button(t('interim'), true, t('interimHelp'))}
    </div>
  );
}

function CheckResult({ overview, check, onPage }: { overview: Overview; check: Check; onPage(offset: number): void }) {
  const { t } = useTexts();
  const { receipt, offset } = check;
  const { ground, changes = [], changeCount: total = 0 } = receipt;
  // A refused file does not say which check-out it returns. Any is better than an empty map around its faults.
  const id = receipt.transaction ?? check.transaction ?? overview.loans[0]?.id;
  const loan = useLoanMap(overview, id, ground.crs);
  const last = offset + changes.length;
  return (
    <>
      <Outcome receipt={receipt} ground={ground} places={receipt.places} loan={loan} />
      {total > changes.length && (
        <p class="actions">
          {t('someChanges', { first: offset + 1, last, total })}
          <button type="button" onClick={() => onPage(last < total ? last : 0)}>
            {t(last < total ? 'moreChanges' : 'firstChanges')}
          </button>
        </p>
      )}
    </>
  );
}

/** Checks a file with a dry run, shows the result, and delivers those very bytes if the partner then says so. */
export function Deliver({ overview, loan }: { overview: Overview; loan?: string }) {
  const { t } = useTexts();
  const { partner, loans } = overview;
  const [wanted, setWanted] = useState(loan);
  const chosen = loans.find(({ id }) => id === wanted)?.id;
  const [parcel, setParcel] = useState<Parcel | undefined>(undefined);
  const [check, setCheck] = useState<Check | undefined>(undefined);
  const [share, setShare] = useState(0);
  const { run, busy, error } = useAction();
  const shown = useRef(true);
  useEffect(
    () => () => {
      shown.current = false;
    },
    [],
  );

  const send = <T,>({ name, bytes }: Parcel, options: Record<string, string | number | boolean | undefined>) => {
    setShare(0);
    return upload<T>(query(pathOf(partner, '/deliveries'), { name, ...options }), bytes, setShare);
  };
  const examine = async (file: Parcel, transaction: string | undefined, offset = 0): Promise<void> => {
    setCheck(undefined);
    const receipt = await send<Check['receipt']>(file, { dryRun: true, transaction, limit: CHANGES, offset });
    // The file of an interim return can be delivered again as the final one, if the check-out is named.
    const interim = loans.find((one) => one.receipt?.keptOpen && one.receipt.delivery === receipt.duplicateOf);
    if (interim && transaction === undefined) return examine(file, interim.id);
    setCheck({ receipt, transaction, offset });
  };
  const checkSize = (size: number): void => {
    const megabytes = (bytes: number) => Number((bytes / MEGABYTE).toPrecision(3));
    if (size > overview.upload)
      throw new Error(t('tooLarge', { size: megabytes(size), limit: megabytes(overview.upload) }));
  };
  const choose = (files: File[]) =>
    run(async () => {
      setParcel(undefined);
      setCheck(undefined);
      setShare(0);
      if (files.length === 1) checkSize(files[0]?.size ?? 0);
      const made = await parcelOf(files).catch(() => Promise.reject(new Error(t('unreadable'))));
      checkSize(made.bytes.size);
      setParcel(made);
      await examine(made, chosen);
    });
  const deliver = (keepOpen: boolean) =>
    run(async () => {
      if (!parcel || !check) return;
      const transaction = keepOpen ? check.receipt.transaction : check.transaction;
      const { delivery } = await send<Receipt>(parcel, { transaction, keepOpen: keepOpen || undefined }).catch(
        (cause) => {
          // Unless the hub itself has answered, the file may have been applied.
          if (cause instanceof CallError && cause.problems.length > 0) throw cause;
          throw new Error(`${messageOf(cause)}\n${t('maybeDelivered')}`);
        },
      );
      if (shown.current) location.assign(`#/deliveries/${delivery}`);
    });
  const again = (transaction: string | undefined, offset?: number) =>
    parcel && run(() => examine(parcel, transaction, offset));

  return (
    <>
      <Title name={t('deliverTitle')}>
        {loans.length > 0 && (
          <label>
            {t('belongsTo')}{' '}
            <select
              value={chosen ?? ''}
              disabled={busy}
              onChange={({ currentTarget: { value } }) => {
                setWanted(value);
                again(value || undefined);
              }}
            >
              <option value="">{t('automatic')}</option>
              {loans.map(({ id }) => (
                <option key={id} value={id}>
                  {t('loan', { id })}
                </option>
              ))}
            </select>
          </label>
        )}
      </Title>
      <DropZone label={t(parcel ? 'chooseAnother' : 'choose')} busy={busy} small={Boolean(parcel)} onFiles={choose}>
        {parcel ? (
          <b>{printable(parcel.name)}</b>
        ) : (
          <>
            <p>{t('drop')}</p>
            <small>{t('dropHelp')}</small>
          </>
        )}
      </DropZone>
      {busy && <Progress share={share} />}
      <Alert text={error} />
      {error && parcel && !check && (
        <p>
          <button type="button" onClick={() => again(chosen)}>
            {t('checkAgain')}
          </button>
        </p>
      )}
      <div role="status" class={check ? undefined : 'absent'}>
        {check && (
          <Verdict receipt={check.receipt}>
            <b>
              {t('checked')} {check.receipt.returns && t('returns', { id: check.receipt.transaction })}
            </b>
          </Verdict>
        )}
      </div>
      {check && <Buttons receipt={check.receipt} busy={busy} onDeliver={deliver} />}
      {check && <CheckResult overview={overview} check={check} onPage={(offset) => again(check.transaction, offset)} />}
    </>
  );
}
