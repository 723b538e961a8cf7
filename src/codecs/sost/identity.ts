import { parseDecimal } from '../../model/number.js';
import type { Survey } from './survey.js';

/** Where a stream lies, as its own values say. */
export interface Stretch {
  /** The section, side and lane. Empty in a geographic file, where the run is the line. */
  readonly line: string;
  readonly from: number | undefined;
  readonly to: number | undefined;
}

export type Values = (property: string) => string | undefined;

export const UNKNOWN = '?';

const word = (text: string | undefined): string => text?.trim() || UNKNOWN;
const numberIn = (text: string | undefined): number | undefined => parseDecimal(text ?? '');

export function stretchOf({ form }: Survey, get: Values, metres: number): Stretch {
  if (form === 'geo') {
    const from = numberIn(get('wgs.mb'));
    return { line: '', from, to: from === undefined ? undefined : from + metres };
  }
  const section = `${word(get('lokalizacja.wp'))}-${word(get('lokalizacja.wk'))}`;
  const line = `${section}/${word(get('przypisanie.polozenie'))}/${word(get('przypisanie.pas'))}`;
  return { line, from: numberIn(get('lokalizacja.pikp')), to: numberIn(get('lokalizacja.pikk')) };
}

export function streamId(run: string, { line, from }: Stretch): string {
  return `${line || run}/${from ?? UNKNOWN}`;
}

/** What a run is called, from its first stream. */
export function runName(vehicle: string | undefined, get: Values, stretch: Stretch): string {
  return stretch.line ? streamId('', stretch) : `${word(vehicle)}/${word(get('wgs.data'))}T${word(get('wgs.godzina'))}`;
}

/** The run of a geographic stream. */
export function runInId(id: string): string {
  return id.slice(0, Math.max(0, id.lastIndexOf('/'))) || id;
}

export function adjoins(previous: Stretch, next: Stretch): boolean {
  return previous.line === next.line && next.from !== undefined && previous.to === next.from;
}
