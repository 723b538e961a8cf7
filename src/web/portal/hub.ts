import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Language } from '../../language/languages.js';
import type { LoanMap, PartnerOverview } from '../../sync/portal/overview.js';
import type { Ground } from '../../sync/review/ground.js';
import { call } from '../api.js';
import { withBasemap } from '../map/basemap.js';
import type { MapGround } from '../map/ground.js';

/** The answer to `GET session`. */
export interface Holder {
  readonly partner: string | null;
  readonly expires: string | null;
  readonly language: Language;
}

/** The answer to `GET partners/{p}`. */
export interface Overview extends PartnerOverview {
  readonly upload: number;
  readonly ground: Ground;
}

export const pathOf = (partner: string, rest = ''): string => `partners/${encodeURIComponent(partner)}${rest}`;

/** A map starts afresh when it gets another ground, so this keeps one object while the content is the same. */
export function useGround(ground: Ground): MapGround {
  return useMemo(() => withBasemap(ground), [JSON.stringify(ground)]);
}

/** The features of an unfinished check-out. Undefined while they load, and for any other transaction. */
export function useLoanMap({ partner, loans }: Overview, id: string | undefined): LoanMap | undefined {
  const loan = loans.find((one) => one.id === id);
  const [loaded, setLoaded] = useState<{ id: string; map: LoanMap } | undefined>(undefined);
  // A refresh and an applied interim return change the features.
  const version = [loan?.id, loan?.issues, loan?.receipt?.delivery, loan?.receipt?.outcome].join();
  useEffect(() => {
    let wanted = true;
    if (loan) {
      call<LoanMap>(pathOf(partner, `/loans/${loan.id}/features`)).then(
        (map) => wanted && setLoaded({ id: loan.id, map }),
        // The map then has only the areas. If the hub is out of reach, the overview says so.
        () => {},
      );
    }
    return () => {
      wanted = false;
    };
  }, [version]);
  return loan && loaded?.id === loan.id ? loaded.map : undefined;
}
