import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import { query } from './api.js';

export type Params = Readonly<Record<string, string | undefined>>;

/** An address such as `#/transactions/T1?tab=changes`. */
export interface Address {
  readonly section: string;
  readonly item: string;
  readonly params: Params;
  /** Rises with each link that is followed, and with Back. A change of `params` alone leaves it. */
  readonly visit: number;
  /** Changes some parameters in place, so that Back, a reload and a copied link find filters and selection again. */
  set(changes: Readonly<Record<string, string | number | undefined>>): void;
}

function parse(): Pick<Address, 'section' | 'item' | 'params'> {
  const [, section, item = '', search] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)/s.exec(location.hash) ?? [];
  return { section: section || 'inbox', item, params: Object.fromEntries(new URLSearchParams(search)) };
}

/** For the page's root. Views use `useAddress`. */
export function useLocation(): Address {
  const [state, setState] = useState({ ...parse(), visit: 0 });
  useEffect(() => {
    const follow = () => setState(({ visit }) => ({ ...parse(), visit: visit + 1 }));
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  const set: Address['set'] = (changes) => {
    const { section, item, params } = parse();
    const given = Object.entries({ ...params, ...changes }).filter(([, value]) => value !== '' && value !== 0);
    history.replaceState(null, '', query(`#/${section}${item && `/${item}`}`, Object.fromEntries(given)));
    setState(({ visit }) => ({ ...parse(), visit }));
  };
  return { ...state, set };
}

export const AddressContext = createContext<Address | undefined>(undefined);
export const useAddress = (): Address => useContext(AddressContext) as Address;

/** A page number or a position from the address, where anyone may have typed anything. */
export const countIn = (param: string | undefined): number => (/^\d{1,8}$/.test(param ?? '') ? Number(param) : 0);

const TYPING_MS = 250;

/** The value once it has stopped changing, so that typing makes one call and not one for each letter. */
export function useSettled<T>(value: T): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
