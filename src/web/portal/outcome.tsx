import { type ComponentProps, createContext } from 'preact';
import { useContext, useMemo, useRef, useState } from 'preact/hooks';
import { subjectOf } from '../../model/change.js';
import { shapesOf } from '../../model/extent.js';
import { keyOf } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import { printable } from '../../sync/base/describe.js';
import { conflictsOf } from '../../sync/mailbox/receipt-text.js';
import type { LoanMap } from '../../sync/portal/maps.js';
import type { Receipt } from '../../sync/records/receipt.js';
import type { Ground } from '../../sync/review/ground.js';
import { extentOfMarks } from '../map/canvas.js';
import { GroundContext } from '../map/ground.js';
import { Legend } from '../map/legend.js';
import type { Mark } from '../map/looks.js';
import { MapView } from '../map/map-view.js';
import { Changes } from '../parts/changes.js';
import { type Finding, findingsOf, type Places } from './findings.js';
import { useGround } from './hub.js';
import { Matching } from './receipt.js';
import { useTexts } from './texts.js';

const TONES = { error: 'bad', warning: 'warn', conflict: 'warn', remark: 'open', leftOut: 'bad' } as const;

const Additions = createContext({ faults: [] as readonly Mark[], surroundings: [] as readonly Mark[] });

/** The map of the changes, with the numbered findings over them and the check-out under them. */
function MapWithFindings(props: ComponentProps<typeof MapView>) {
  const { faults, surroundings } = useContext(Additions);
  const marks = useMemo(() => [...props.marks, ...faults], [props.marks, faults]);
  const whole = useMemo(() => extentOfMarks(marks), [marks]);
  const focus = String(props.focus) === String(props.whole) ? whole : props.focus;
  return (
    <MapView
      {...props}
      marks={marks}
      whole={whole}
      focus={focus}
      surroundings={surroundings}
      note={!whole && props.note}
    />
  );
}

function FindingList({
  findings,
  more,
  onShow,
}: {
  findings: readonly Finding[];
  more: number;
  onShow(one: Finding): void;
}) {
  const { t, r } = useTexts();
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the list scrolls, which the keyboard must be able to do too
    <section class="card findings" aria-label={t('findings')} tabIndex={0}>
      <ol class="items">
        {findings.map((finding, i) => (
          <li key={i}>
            <div>
              <b>{i + 1}.</b> <span class={`badge ${TONES[finding.sort]}`}>{t(`finding.${finding.sort}`)}</span>{' '}
              <b>{printable(finding.subject)}</b>
              <p class="lines">{finding.lines.map(printable).join('\n')}</p>
            </div>
            {finding.shapes.length > 0 && (
              <button type="button" aria-label={`${t('showOnMap')}: ${i + 1}`} onClick={() => onShow(finding)}>
                {t('showOnMap')}
              </button>
            )}
          </li>
        ))}
        {more > 0 && <li>{r('more', { count: more })}</li>}
      </ol>
    </section>
  );
}

interface Props {
  readonly receipt: Receipt;
  readonly ground: Ground;
  readonly places?: Places['problems'];
  /** The check-out that the file belongs to, in the coordinates of `ground`. */
  readonly loan: LoanMap | undefined;
}

/** A receipt's findings in a list and on a map, with the changes if it is that of a check. */
export function Outcome({ receipt, ground, places, loan }: Props) {
  const texts = useTexts();
  const { t, language } = texts;
  const { changes } = receipt;
  const [goTo, setGoTo] = useState<Box | undefined>(undefined);
  const maps = useRef<HTMLDivElement>(null);
  const findings = useMemo(() => {
    const features = new Map([
      ...(loan?.features ?? []).map((one) => [keyOf(one), one.shapes] as const),
      ...(changes ?? []).map((change) => [keyOf(subjectOf(change)), shapesOf(subjectOf(change))] as const),
    ]);
    return findingsOf(receipt, { features, problems: places }, texts);
  }, [receipt, loan, language]);
  const additions = useMemo(
    () => ({
      faults: findings
        .map(({ shapes }, i): Mark => ({ role: 'fault', shapes, label: String(i + 1) }))
        .filter(({ shapes }) => shapes.length > 0),
      surroundings: (loan?.features ?? []).map(({ shapes }): Mark => ({ role: 'context', shapes })),
    }),
    [findings, loan],
  );
  const whole = useMemo(() => extentOfMarks(additions.faults), [additions]);
  const show = ({ shapes }: Finding) => {
    setGoTo(extentOfMarks([{ role: 'fault', shapes }]));
    maps.current?.querySelector('.map')?.scrollIntoView({ block: 'nearest' });
  };
  const list = findings.length > 0 && (
    <FindingList findings={findings} more={conflictsOf(receipt).more} onShow={show} />
  );
  return (
    <GroundContext.Provider value={useGround(ground)}>
      <Additions.Provider value={additions}>
        <div ref={maps} class={whole && !changes?.length ? 'beside' : 'blocks'}>
          {list}
          {changes?.length ? (
            <Changes changes={changes} goTo={goTo} On={MapWithFindings} />
          ) : (
            whole && (
              <section class="card stack loans-map">
                <MapView
                  label={t('findingsMap')}
                  marks={additions.faults}
                  surroundings={additions.surroundings}
                  focus={goTo ?? whole}
                  whole={whole}
                />
                <Legend roles={['fault', 'context']} />
              </section>
            )
          )}
        </div>
        <Matching receipt={receipt} />
      </Additions.Provider>
    </GroundContext.Provider>
  );
}
