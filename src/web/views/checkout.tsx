import { useMemo, useState } from 'preact/hooks';
import { formatProblem } from '../../model/problem.js';
import { printable } from '../../sync/base/describe.js';
import type { Checkout } from '../../sync/checkout/lending.js';
import type { Overview } from '../../sync/review/map.js';
import { call, useAction, useApi } from '../api.js';
import { to } from '../links.js';
import { boxOf, type Xy } from '../map/figures.js';
import { Alert, Loaded, Title } from '../parts/frame.js';
import { Empty, plural } from '../parts/text.js';
import { AreaPicker } from './area-picker.js';
import { areaMarks, type Listed } from './transactions.js';

const NO_CORNERS: readonly Xy[] = [];

const textOf = (corners: readonly Xy[]): string => corners.map((corner) => corner.join(' ')).join('\n');

/** Undefined unless each line is two numbers. */
function parseCorners(text: string): Xy[] | undefined {
  const lines = text.split('\n').filter((line) => line.trim());
  const corners = lines.map((line) => line.match(/[^\s;]+/g)?.map(Number) ?? []);
  return corners.every((corner) => corner.length === 2 && corner.every(Number.isFinite))
    ? (corners as Xy[])
    : undefined;
}

function areaFor(corners: readonly Xy[] | undefined): object {
  if (!corners) throw new Error('Give each corner on a line of its own, as two numbers: east, then north.');
  if (corners.length === 1) throw new Error('One corner is no area. Set another, or clear it.');
  return corners.length > 2 ? { polygon: corners } : { bbox: boxOf(corners) };
}

function Form({ partners, overview }: { partners: readonly string[]; overview: Overview }) {
  const [text, setText] = useState('');
  const [made, setMade] = useState<Checkout | undefined>(undefined);
  const { run, busy, error } = useAction();
  const open = useApi<{ transactions: Listed[] }>('transactions');
  const lent = useMemo(() => areaMarks(open.data?.transactions ?? []), [open.data]);
  const corners = useMemo(() => parseCorners(text), [text]);

  const submit = (event: Event) => {
    event.preventDefault();
    const form = new FormData(event.currentTarget as HTMLFormElement);
    const [partner, kinds] = [form.get('partner'), form.getAll('kind')];
    run(async () => {
      setMade(undefined);
      const area = areaFor(corners);
      if (
        corners?.length === 0 &&
        !confirm(`No area is given. Lend and lock all of these kinds that ${partner} may see?`)
      )
        return;
      const deadline = String(form.get('deadline')).trim() || undefined;
      setMade(
        await call<Checkout>('checkouts', { partner, kinds: kinds.length > 0 ? kinds : undefined, deadline, ...area }),
      );
      setText('');
      await open.reload();
    });
  };

  return (
    <>
      <Alert text={error} />
      {made && (
        <p class={made.features > 0 && made.problems.length === 0 ? 'notice good' : 'notice warn'} role="status">
          <a href={to.transaction(made.transaction)}>{made.transaction}</a> lends {plural(made.features, 'feature')},
          with {made.context} more as context. Its files are in the partner's outbox.
          {made.problems.map((problem) => `\n${printable(formatProblem(problem))}`)}
        </p>
      )}
      <div class="split narrow-last">
        <AreaPicker
          extent={overview.extent ?? undefined}
          corners={corners ?? NO_CORNERS}
          lent={lent}
          onCorners={(change) => setText((old) => textOf(change(parseCorners(old) ?? [])))}
        />
        <form class="card form" onSubmit={submit}>
          <label>
            Corners of the area
            <small>
              Click the map: two corners make a box, more a polygon. By keyboard, pan with the arrows and press Enter,
              or type east and north here.
            </small>
            <textarea
              rows={4}
              spellcheck={false}
              value={text}
              onInput={({ currentTarget }) => setText(currentTarget.value)}
            />
          </label>
          <div class="choice">
            <button type="button" onClick={() => setText(text.trimEnd().replace(/\n?.*$/, ''))}>
              Undo corner
            </button>
            <button type="button" onClick={() => setText('')}>
              Clear
            </button>
          </div>
          <label>
            Lend to
            <select name="partner" required>
              <option value="">Choose a partner</option>
              {partners.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
          <fieldset>
            <legend>
              Kinds <small>none ticked: all that it may see</small>
            </legend>
            <div class="kinds">
              {overview.kinds.map((kind) => (
                <label key={kind} class="check">
                  <input type="checkbox" name="kind" value={kind} /> {printable(kind)}
                </label>
              ))}
            </div>
          </fieldset>
          <label>
            <span>
              Deadline <small>empty: as agreed</small>
            </span>
            <input name="deadline" placeholder="30d, or a date" />
          </label>
          <button type="submit" class="primary" aria-disabled={busy}>
            Check out
          </button>
        </form>
      </div>
    </>
  );
}

export function NewCheckout({ partners }: { partners: readonly string[] }) {
  const overview = useApi<Overview>('overview');
  const crs = overview.data?.crs;
  return (
    <>
      <Title name="New check-out" facts={`Lends and locks the features that meet an area${crs ? `, in ${crs}` : ''}`} />
      <Loaded from={overview}>
        {(data) =>
          partners.length > 0 && data.features > 0 ? (
            <Form partners={partners} overview={data} />
          ) : (
            <section class="card">
              <Empty title="Nothing to lend yet">
                A check-out needs data in the hub, and a partner in geodelta.yaml.
              </Empty>
            </section>
          )
        }
      </Loaded>
    </>
  );
}
