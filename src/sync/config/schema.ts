import { createRequire } from 'node:module';
import * as v from 'valibot';
import { FORMAT_NAMES } from '../formats.js';
import type { Agreement, Config } from './config.js';
import { box, choice, distance, duration, flag, list, named, parsed, type Section, section, text } from './values.js';

const require = createRequire(import.meta.url);

function isSchedule(value: string): boolean {
  if (value === 'on-change') return true;
  const { CronPattern } = require('croner') as typeof import('croner');
  try {
    return Boolean(new CronPattern(value));
  } catch {
    return false;
  }
}

const isEncoding = (name: string): boolean =>
  (require('iconv-lite') as typeof import('iconv-lite')).encodingExists(name);

/** A partner's name is a folder's name, on any system. */
const partnerName = parsed(
  (name) => (/^[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N} _.-]{0,62}[\p{L}\p{M}\p{N}_-])?$/u.test(name) ? name : undefined),
  'a name of letters, digits, spaces, dots, dashes and underscores',
);

/** Keys that the home may set for all, and a partner for itself. */
const DEFAULTS = {
  locks: choice('lend', 'strict'),
  conflicts: choice('hold', 'hub', 'partner'),
  auxiliary: choice('keep', 'drop'),
  mismatches: choice('warning', 'error'),
  transliterate: flag,
  merge: section({ geometry: choice('whole', 'vertices') }),
  margin: distance,
  deadline: duration,
  links: named(named(text)),
};

const PARTNER = {
  format: choice(...FORMAT_NAMES),
  delivers: choice('changes', 'snapshot'),
  returns: choice('whole', 'partial'),
  feed: parsed(
    (value) => (isSchedule(value) ? value : undefined),
    'on-change, or a cron expression such as "0 2 * * *"',
  ),
  kinds: list(text),
  bbox: box,
  hide: list(text),
  encoding: parsed((name) => (isEncoding(name) ? name : undefined), 'an encoding such as windows-1250'),
  'swap-roles': flag,
  ...DEFAULTS,
};

const HOME = {
  crs: text,
  partners: named(section(PARTNER), partnerName),
  daemon: section({ settle: duration, debounce: duration, rescan: duration, incomplete: duration }),
  ...DEFAULTS,
};

function toAgreement(own: Section<typeof PARTNER>, home: Section<typeof HOME>): Agreement {
  const { format, kinds, bbox, hide } = own;
  return {
    terms: { format, kinds, bbox, hide, transliterate: (own.transliterate ?? home.transliterate) || undefined },
    delivers: own.delivers ?? 'changes',
    returns: own.returns,
    feed: own.feed,
    encoding: own.encoding,
    swapRoles: own['swap-roles'] ?? false,
    locks: own.locks ?? home.locks ?? 'lend',
    conflicts: own.conflicts ?? home.conflicts ?? 'hold',
    auxiliary: own.auxiliary ?? home.auxiliary ?? 'keep',
    mismatches: own.mismatches ?? home.mismatches ?? 'warning',
    geometry: own.merge?.geometry ?? home.merge?.geometry ?? 'whole',
    margin: own.margin ?? home.margin,
    deadline: own.deadline ?? home.deadline,
  };
}

function toConfig(home: Section<typeof HOME>): Config {
  const partners = [...(home.partners ?? [])];
  // A property that holds IDs does so whoever looks at it, so the links of all agreements count for everyone.
  const links = new Map<string, Map<string, string>>();
  for (const declared of [home.links, ...partners.map(([, own]) => own.links)]) {
    for (const [kind, names] of declared ?? []) links.set(kind, new Map([...(links.get(kind) ?? []), ...names]));
  }
  return {
    crs: home.crs,
    partners: new Map(partners.map(([name, own]) => [name, toAgreement(own, home)])),
    operator: toAgreement({}, home),
    links,
    daemon: { settle: 200, debounce: 300, rescan: 30_000, incomplete: 600_000, ...home.daemon },
  };
}

export const configSchema = v.pipe(section(HOME), v.transform(toConfig));
