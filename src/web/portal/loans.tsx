import { useMemo, useState } from 'preact/hooks';
import type { OwnLoan } from '../../sync/portal/overview.js';
import { extentOfMarks } from '../map/canvas.js';
import { GroundContext } from '../map/ground.js';
import { Legend } from '../map/legend.js';
import type { Mark, Role } from '../map/looks.js';
import { MapView } from '../map/map-view.js';
import { Title } from '../parts/frame.js';
import { Empty } from '../parts/text.js';
import { Deadline } from '../parts/time.js';
import { Downloads } from './downloads.js';
import { type Overview, pathOf, useGround, useLoanMap } from './hub.js';
import { OwnersText, StateBadge, stateOf, Verdict } from './receipt.js';
import { useTexts } from './texts.js';

const roleOf = ({ state }: OwnLoan): Role => (state === 'expired' || state === 'held' ? state : 'open');

function Loan({ overview, loan, onShow }: { overview: Overview; loan: OwnLoan; onShow?: () => void }) {
  const { t } = useTexts();
  const { id, state, deadline, note, features, issues, receipt } = loan;
  const path = pathOf(overview.partner, `/loans/${id}/file`);
  const offers = [
    { label: t('downloadWritable'), path },
    { label: t('downloadContext'), path, options: { readOnly: true } },
  ];
  return (
    <section class="card block" aria-label={t('loan', { id })}>
      <header>
        <h2>
          {t('loan', { id })}{' '}
          <StateBadge
            state={state === 'held' ? (receipt ? stateOf(receipt) : 'held') : state === 'expired' ? state : 'open'}
          />
        </h2>
        <p class="facts">
          <span>
            {deadline ? (
              <>
                {t('due')}: <Deadline at={deadline} />
              </>
            ) : (
              t('noDeadline')
            )}
          </span>
          <span>{t('features', { count: features })}</span>
        </p>
      </header>
      {state === 'expired' && <p class="notice warn">{t('overdueHelp')}</p>}
      {note && <OwnersText label={t('note')} text={note} />}
      {issues > 1 && <p class="muted">{t('refreshed')}</p>}
      {receipt && (
        <Verdict receipt={receipt}>
          <a href={`#/deliveries/${receipt.delivery}`}>
            {t('lastDelivery')}: {receipt.file}
          </a>
        </Verdict>
      )}
      {state === 'held' && <p class="muted">{t('heldHelp')}</p>}
      <Downloads formats={overview.formats} offers={offers} />
      <div class="actions">
        <a class="button primary" href={`#/deliver/${id}`}>
          {t('returnFile')}
        </a>
        {onShow && (
          <button type="button" onClick={onShow}>
            {t('showOnMap')}
          </button>
        )}
      </div>
    </section>
  );
}

/** The areas of all check-outs, and the features of the chosen one. */
function LoansMap({
  overview,
  chosen,
  onChoose,
}: {
  overview: Overview;
  chosen?: OwnLoan;
  onChoose(id?: string): void;
}) {
  const { t } = useTexts();
  const { loans } = overview;
  const drawn = useLoanMap(overview, chosen?.id);
  const [marks, surroundings, focus] = useMemo(() => {
    const areas = loans.map(
      (loan, key): Mark => ({ role: roleOf(loan), shapes: loan.area ?? [], key, label: loan.id }),
    );
    const marksOf = (role: Role): Mark[] =>
      (drawn?.features ?? []).flatMap(({ writable, shapes }) =>
        writable === (role === 'lent') ? [{ role, shapes }] : [],
      );
    const lent = marksOf('lent');
    const own = areas.filter(({ label }) => label === chosen?.id);
    return [[...areas, ...lent], marksOf('context'), extentOfMarks([...own, ...lent])] as const;
  }, [loans, drawn, chosen?.id]);
  const whole = extentOfMarks(marks);
  // The overview is loaded again every few seconds, which must not move the map.
  const start = useMemo(() => focus, [String(focus)]);
  return (
    <GroundContext.Provider value={useGround(overview.ground)}>
      <section class="card stack loans-map" id="loans-map">
        <MapView
          label={t('loansMap')}
          marks={marks}
          surroundings={surroundings}
          focus={start}
          whole={whole}
          note={drawn && !whole && t('noShapes')}
          onSelect={(key) => onChoose(loans[key]?.id)}
        />
        <Legend roles={[...new Set(loans.filter(({ area }) => area).map(roleOf)), 'lent', 'context']} />
        {drawn?.truncated && <p class="footnote">{t('partOfLoan', { count: drawn.features.length })}</p>}
      </section>
    </GroundContext.Provider>
  );
}

export function Loans({ overview }: { overview: Overview }) {
  const { t } = useTexts();
  const { loans } = overview;
  const [id, setId] = useState<string | undefined>(undefined);
  const chosen = loans.find((loan) => loan.id === id) ?? loans[0];
  const show = (loan: OwnLoan) => {
    setId(loan.id);
    document.getElementById('loans-map')?.scrollIntoView({ block: 'nearest' });
  };
  return (
    <>
      <Title name={t('loans')} />
      {loans.length === 0 ? (
        <Empty title={t('noLoans')}>{t('noLoansHelp')}</Empty>
      ) : (
        <div class="beside">
          <div class="blocks">
            {loans.map((loan) => (
              <Loan
                key={loan.id}
                overview={overview}
                loan={loan}
                onShow={loans.length > 1 ? () => show(loan) : undefined}
              />
            ))}
          </div>
          <LoansMap overview={overview} chosen={chosen} onChoose={setId} />
        </div>
      )}
    </>
  );
}
