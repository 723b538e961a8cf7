import { useMemo, useState } from 'preact/hooks';
import { printable } from '../../sync/base/describe.js';
import type { Checkout } from '../../sync/checkout/lending.js';
import type { CheckoutPreview } from '../../sync/checkout/preview.js';
import type { Overview } from '../../sync/review/map.js';
import { call, useAction, useApi } from '../api.js';
import { useHub } from '../hub-state.js';
import { to } from '../links.js';
import { boxOf, type Xy } from '../map/figures.js';
import { useAddress } from '../navigation.js';
import { faultMarks } from '../parts/changes.js';
import { linesOf, parseCorner, withoutLastCorner } from '../parts/corners.js';
import { inOwnZone } from '../parts/days.js';
import { formFields } from '../parts/dialog.js';
import { featureMarks } from '../parts/feature-list.js';
import { Findings } from '../parts/findings.js';
import { Alert, Loaded, Title } from '../parts/frame.js';
import { Empty, number, plural } from '../parts/text.js';
import { Deadline } from '../parts/time.js';
import { AreaPicker } from './area-picker.js';
import { DeadlineField } from './loan-actions.js';
import { PartnerField } from './tokens.js';
import { areaMarks, type Listed } from './transactions.js';

/** The most features that a preview draws. */
const DRAWN = 3000;

function areaIn(text: string): object {
  const lines = linesOf(text);
  const wrong = lines.find((line) => !parseCorner(line));
  if (wrong)
    throw new Error(
      `“${wrong.trim()}” is no corner. Give each on a line of its own, as two numbers: east, then north.`,
    );
  const corners = lines.map(parseCorner) as Xy[];
  if (corners.length === 1) throw new Error('One corner is no area. Set another, or clear it.');
  return corners.length > 2 ? { polygon: corners } : { bbox: boxOf(corners) };
}

function requestIn(form: HTMLFormElement, corners: string): object {
  const field = formFields(form);
  const listOf = (name: string) => {
    const ticked = new FormData(form).getAll(name);
    return ticked.length > 0 ? ticked : undefined;
  };
  const deadline = inOwnZone(field('deadline') ?? '');
  return {
    partner: field('partner'),
    kinds: listOf('kind'),
    follow: listOf('follow'),
    note: field('note'),
    deadline,
    ...areaIn(corners),
  };
}

const selectionOf = ({ features, lent, locks }: CheckoutPreview): string =>
  JSON.stringify([features, locks, lent.map(({ kind, id }) => [kind, id])]);

function Summary({ preview }: { preview: CheckoutPreview }) {
  const { features, context, kinds, locks, deadline, lent } = preview;
  return (
    <div class={features > 0 ? 'notice' : 'notice warn'} role="status">
      <b>It would lend and lock {plural(features, 'feature')}</b>
      {features > 0 && `: ${printable(kinds.map((one) => `${number(one.features)} × ${one.kind}`).join(', '))}`}.{' '}
      {context > 0 && `${number(context)} more go along as read-only context. `}
      {lent.length < features && `The map shows the first ${number(lent.length)}. `}
      {deadline ? (
        <>
          It is due <Deadline at={deadline} />.
        </>
      ) : (
        'It has no deadline.'
      )}
      {locks.map(({ transaction, partner, features: count }) => (
        <p key={transaction}>
          {number(count)} cannot be lent, since {partner} has them in{' '}
          <a href={to.transaction(transaction)}>{transaction}</a>.
        </p>
      ))}
    </div>
  );
}

function Kinds({ name, kinds }: { name: string; kinds: readonly string[] }) {
  return (
    <div class="kinds">
      {kinds.map((kind) => (
        <label key={kind} class="check">
          <input type="checkbox" name={name} value={kind} /> {printable(kind)}
        </label>
      ))}
    </div>
  );
}

function Form({ overview }: { overview: Overview }) {
  const hub = useHub();
  const { params, set } = useAddress();
  const [text, setText] = useState(params.corners ?? '');
  const [shown, setShown] = useState<{ request: string; preview: CheckoutPreview } | undefined>(undefined);
  const { run, busy, error } = useAction();
  const open = useApi<{ transactions: Listed[] }>('transactions');
  const preview = shown?.preview;
  const others = useMemo(
    () => [
      ...areaMarks(open.data?.transactions ?? []),
      ...featureMarks(preview?.lent ?? [], 'lent'),
      ...faultMarks(preview?.problems ?? []),
    ],
    [open.data, preview],
  );
  const corners = useMemo(
    () =>
      linesOf(text)
        .map(parseCorner)
        .filter((corner) => corner !== undefined),
    [text],
  );
  const edit = (change: (old: string) => string) => {
    setText(change);
    setShown(undefined);
  };

  // The first submit previews. The second checks out, but only if the hub would still lend just what was shown.
  const submit = (event: Event) => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    run(async () => {
      const request = requestIn(form, text);
      set({ corners: text });
      const now = await call<CheckoutPreview>('checkouts', { ...request, dryRun: true, limit: DRAWN });
      setShown({ request: JSON.stringify(request), preview: now });
      if (!preview?.features || shown?.request !== JSON.stringify(request)) return;
      if (selectionOf(now) !== selectionOf(preview))
        throw new Error('Nothing was lent: the hub has changed since the preview. This is the new one.');
      const made = await call<Checkout>('checkouts', request);
      await hub.reload();
      location.assign(to.transaction(made.transaction));
    });
  };

  return (
    <div class="split narrow-last">
      <AreaPicker extent={overview.extent ?? undefined} corners={corners} others={others} onEdit={edit} />
      <form class="card stack" onSubmit={submit} onInput={() => setShown(undefined)}>
        <div class="form scroll">
          <PartnerField label="Lend to" partners={hub.partners.map(({ name }) => name)} />
          <label>
            <span>
              Corners of the area <small>none: everywhere</small>
            </span>
            <small>Click the map, or type east and north. Two corners make a box, and more a polygon.</small>
            <textarea
              class="corners"
              rows={3}
              spellcheck={false}
              value={text}
              onInput={({ currentTarget }) => setText(currentTarget.value)}
            />
          </label>
          <div class="choice">
            <button type="button" onClick={() => edit(withoutLastCorner)}>
              Undo corner
            </button>
            <button type="button" onClick={() => edit(() => '')}>
              Clear
            </button>
          </div>
          <fieldset>
            <legend>
              Kinds <small>none ticked: all that it may see</small>
            </legend>
            <Kinds name="kind" kinds={overview.kinds} />
          </fieldset>
          <DeadlineField usual="empty: as agreed" />
          <label>
            <span>
              Note <small>optional; the partner reads it</small>
            </span>
            <textarea name="note" rows={2} />
          </label>
          <details>
            <summary>Also lend linked records without geometry</summary>
            <Kinds name="follow" kinds={overview.kinds} />
          </details>
        </div>
        <div class="form ending">
          <Alert text={error} />
          {preview && <Summary preview={preview} />}
          <Findings title="Warnings" findings={preview?.problems ?? []} />
          <button type="submit" class="primary" aria-disabled={busy}>
            {preview?.features ? `Check out ${plural(preview.features, 'feature')}` : 'Preview'}
          </button>
        </div>
      </form>
    </div>
  );
}

function WithOverview() {
  return <Loaded from={useApi<Overview>('overview')}>{(overview) => <Form overview={overview} />}</Loaded>;
}

export function NewCheckout() {
  const { partners, features, crs } = useHub();
  return (
    <>
      <Title name="New check-out" facts={`Lends and locks the features that meet an area${crs ? `, in ${crs}` : ''}`} />
      {partners.length > 0 && features > 0 ? (
        <WithOverview />
      ) : (
        <section class="card">
          <Empty title="Nothing to lend yet">
            A check-out needs data and a partner. See the <a href="#/inbox">first steps</a>.
          </Empty>
        </section>
      )}
    </>
  );
}
