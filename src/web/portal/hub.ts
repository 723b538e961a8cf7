import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Language } from '../../language/languages.js';
import type { LoanMap } from '../../sync/portal/maps.js';
import type { PartnerOverview } from '../../sync/portal/overview.js';
import type { Ground } from '../../sync/review/ground.js';
import { call, query } from '../api.js';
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
export function useLoanMap(overview: Overview, id: string | undefined, crs = overview.ground.crs): LoanMap | undefined {
  const { partner, loans, ground } = overview;
  const other = crs === ground.crs ? undefined : crs;
  const loan = loans.find((one) => one.id === id);
  const subject = `${id} ${crs}`;
  const [loaded, setLoaded] = useState<{ subject: string; map: LoanMap } | undefined>(undefined);
  // A refresh and an applied interim return change the features.
  const version = [subject, loan?.issues, loan?.receipt?.delivery, loan?.receipt?.outcome].join();
  useEffect(() => {
    let wanted = true;
    if (loan) {
      call<LoanMap>(query(pathOf(partner, `/loans/${loan.id}/features`), { crs: other })).then(
        (map) => wanted && setLoaded({ subject, map }),
        // The map then has only the areas. If the hub is out of reach, the overview says so.
        () => {},
      );
    }
    return () => {
      wanted = false;
    };
  }, [version]);
  return loan && loaded?.subject === subject ? loaded.map : undefined;
}
