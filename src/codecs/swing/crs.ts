import type { Header } from '../../model/codec.js';
import { horizontalCrs } from '../../model/crs.js';
import { assign, lookup } from '../../model/json.js';
import { fieldsOf } from './fields.js';

/** The Polish systems: name, zone, EPSG code, and another name for the zone. */
const SYSTEMS: readonly (readonly [string, string | undefined, number, string?])[] = [
  ['1992', undefined, 2180],
  ['2000', '5', 2176, '15'],
  ['2000', '6', 2177, '18'],
  ['2000', '7', 2178, '21'],
  ['2000', '8', 2179, '24'],
  ['1965', '1', 3120, 'I'],
  ['1965', '2', 2172, 'II'],
  ['1965', '3', 2173, 'III'],
  ['1965', '4', 2174, 'IV'],
  ['1965', '5', 2175, 'V'],
];

function contextValue(header: Header, key: string): string {
  const lines = lookup(header, `SN/NS/${key}`)?.split('\n') ?? [];
  return fieldsOf(lines.at(-1) ?? '').text?.trim() ?? '';
}

export function crsOf(header: Header): string | undefined {
  const name = contextValue(header, 'UX');
  const code = /EPSG\W*(\d+)/i.exec(name)?.[1];
  if (code) return horizontalCrs(`EPSG:${code}`);
  // The name may be dressed, as in "PL-2000", and may carry the zone, as in "2000/7".
  const [year, ...zones] = `${name} ${contextValue(header, 'OS')}`.match(/\d+|\b[IV]+\b/g) ?? [];
  const found = SYSTEMS.find(
    ([system, zone, , alias]) =>
      (system === year || system === `19${year}`) && (!zone || zones.some((each) => each === zone || each === alias)),
  );
  return found && `EPSG:${found[2]}`;
}

/** The name of a system that we cannot tell, unless the hub's own header has the same. */
export function unknownCrsOf(header: Header, hubs: Header = []): string | undefined {
  const nameIn = (items: Header): string => `${contextValue(items, 'UX')} ${contextValue(items, 'OS')}`.trim();
  const isUnknown = contextValue(header, 'UX') !== '' && crsOf(header) === undefined;
  return isUnknown && nameIn(header) !== nameIn(hubs) ? nameIn(header) : undefined;
}

/** The header, made to name the CRS. A system that we do not know by its name is taken to be that CRS already. */
export function withCrs(header: Header, crs: string | undefined): Header {
  const stated = crsOf(header);
  if (!crs || stated === crs || (!stated && contextValue(header, 'UX') !== '')) return header;
  const [name = crs, zone] = SYSTEMS.find(([, , code]) => crs === `EPSG:${code}`) ?? [];
  return assign(assign(header, 'SN/NS/UX', `NS,UX,${name}`), 'SN/NS/OS', zone && `NS,OS,${zone}`);
}
