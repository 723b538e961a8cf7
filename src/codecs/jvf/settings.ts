import type { Named } from '../../model/json.js';
import { choice, pairs, parsed, requiring, section, text } from '../settings.js';

/** The section `jvf` of an agreement. */
export type Settings = {
  readonly version?: string;
  /** Who gives new features their IDs. With `hub`, no change waits for an answer. */
  readonly ids?: 'partner' | 'hub';
  /** The elements of the `ZaznamZmeny` that accompanies each change file. */
  readonly 'change-record'?: Named<string>;
};

export const USUAL_VERSION = '1.4.3';

const VERSIONS = new Map([
  ['1.4', USUAL_VERSION],
  [USUAL_VERSION, USUAL_VERSION],
  ['1.5', '1.5.0.2'],
  ['1.5.0', '1.5.0.2'],
  ['1.5.0.1', '1.5.0.1'],
  ['1.5.0.2', '1.5.0.2'],
]);

const REQUIRED_IN_RECORD = ['NazevZakazky', 'Zpracovatel', 'OrganizaceZpracovatele'];
const ALLOWED_IN_RECORD = [...REQUIRED_IN_RECORD, 'CisloStavbyZakazky', 'PartnerInvestor', 'AZI'];

function faultOf(record: Named<string>): string | undefined {
  const names = record.map(([name]) => name);
  const unknown = names.find((name) => !ALLOWED_IN_RECORD.includes(name));
  if (unknown) return `cannot have ${unknown}. Here the keys are ${ALLOWED_IN_RECORD.join(', ')}`;
  const missing = REQUIRED_IN_RECORD.filter((name) => !names.includes(name));
  return missing.length > 0 ? `must have ${missing.join(', ')}` : undefined;
}

export const jvfSettings = section({
  version: parsed((given) => VERSIONS.get(given), 'one of 1.4.3, 1.5, 1.5.0.1, 1.5.0.2'),
  ids: choice('partner', 'hub'),
  'change-record': requiring(pairs(text), faultOf),
});
