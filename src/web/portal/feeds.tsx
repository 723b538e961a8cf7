import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { countsText } from '../../sync/mailbox/receipt-text.js';
import { call, download, useAction } from '../api.js';
import { Alert, Title } from '../parts/frame.js';
import { PAGE, Pager, pageOf } from '../parts/pager.js';
import { Time } from '../parts/time.js';
import { Downloads } from './downloads.js';
import { type Overview, pathOf } from './hub.js';
import { useTexts } from './texts.js';

/** A confirmation cannot be taken back, and the hub reads later deliveries by it. So it is asked for twice. */
function Question({ number, onAnswer }: { number: number; onAnswer(yes: boolean): void }) {
  const { t } = useTexts();
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-labelledby="question" onClose={() => onAnswer(dialog.current?.returnValue === 'yes')}>
      <div class="form">
        <p id="question">{t('confirmQuestion', { number })}</p>
        <div class="actions">
          <button type="button" onClick={() => dialog.current?.close()}>
            {t('cancel')}
          </button>
          <button type="button" class="primary" onClick={() => dialog.current?.close('yes')}>
            {t('confirmYes')}
          </button>
        </div>
      </div>
    </dialog>
  );
}

export function Feeds({ overview, onChange }: { overview: Overview; onChange(): Promise<void> }) {
  const { t, language } = useTexts();
  const { partner, formats, feed } = overview;
  const { files, sent, confirmed } = feed;
  const [asked, setAsked] = useState<number | undefined>(undefined);
  const [wanted, setPage] = useState(0);
  const page = Math.min(wanted, Math.max(0, Math.ceil(files.length / PAGE) - 1));
  const { run, busy, error } = useAction();
  const answer = (yes: boolean) => {
    setAsked(undefined);
    if (yes) run(() => call(pathOf(partner, '/ack'), { number: asked, take: true }).then(onChange));
  };
  const save = (file: string) => run(() => download(pathOf(partner, `/outbox/${encodeURIComponent(file)}`), file));
  const whole = {
    label: t('download'),
    path: pathOf(partner, '/feed/file'),
  };
  return (
    <div class="blocks narrow">
      <Title name={t('feeds')} facts={files.length > 0 ? t('feedsHelp') : t('noFeeds')} />
      <Alert text={error} />
      <p role="status" class={confirmed > 0 ? 'notice good' : 'absent'}>
        {confirmed > 0 && t('confirmed', { number: confirmed })}
      </p>
      {files.length > 0 && (
        <div class="card">
          <ul class="items">
            {pageOf(files, page).map((one) => (
              <li key={one.number}>
                <div>
                  <b>{one.file}</b>
                  <p class="facts">
                    <Time at={one.time} />
                    <span>{countsText(one, language)}</span>
                  </p>
                </div>
                <div class="actions">
                  <button
                    type="button"
                    aria-label={`${t('download')} ${one.file}`}
                    aria-disabled={busy}
                    onClick={() => save(one.file)}
                  >
                    {t('download')}
                  </button>
                  <button
                    type="button"
                    aria-label={`${t('confirm')} ${one.file}`}
                    aria-disabled={busy}
                    onClick={() => busy || setAsked(one.number)}
                  >
                    {t('confirm')}
                  </button>
                </div>
              </li>
            ))}
          </ul>
          <Pager page={page} total={files.length} onPage={setPage} />
        </div>
      )}
      {sent > 0 && (
        <section class="card block" aria-label={t('whole')}>
          <h2>{t('whole')}</h2>
          {files.length > 0 && <p class="muted">{t('wholeHelp', { number: sent })}</p>}
          <Downloads formats={formats} offers={[whole]} />
        </section>
      )}
      {asked !== undefined && <Question number={asked} onAnswer={answer} />}
    </div>
  );
}
