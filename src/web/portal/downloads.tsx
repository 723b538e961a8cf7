import { useState } from 'preact/hooks';
import { download, query, useAction } from '../api.js';
import { Alert } from '../parts/frame.js';
import type { Overview } from './hub.js';
import { useTexts } from './texts.js';

export interface Offer {
  readonly label: string;
  readonly path: string;
  readonly options?: Record<string, boolean>;
}

const CHOICE = 'geodelta-format';

/** A choice of the agreed formats, and a button for each file. The tab remembers the format. */
export function Downloads({ formats, offers }: { formats: Overview['formats']; offers: readonly Offer[] }) {
  const { t } = useTexts();
  const [chosen, setChosen] = useState(sessionStorage.getItem(CHOICE));
  const { run, busy, error } = useAction();
  const format = formats.find((name) => name === chosen) ?? formats[0];
  const save = ({ path, options }: Offer) => run(() => download(query(path, { ...options, format })));
  return (
    <>
      <div class="actions">
        {formats.length > 1 && (
          <label>
            {t('format')}{' '}
            <select
              value={format}
              onChange={({ currentTarget: { value } }) => {
                sessionStorage.setItem(CHOICE, value);
                setChosen(value);
              }}
            >
              {formats.map((name) => (
                <option key={name} value={name}>
                  {name}
                </option>
              ))}
            </select>
          </label>
        )}
        {offers.map((offer) => (
          <button key={offer.label} type="button" aria-disabled={busy} onClick={() => save(offer)}>
            {offer.label}
          </button>
        ))}
        <small role="status">{busy && t('preparing')}</small>
      </div>
      <Alert text={error} />
    </>
  );
}
