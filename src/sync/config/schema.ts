import { createRequire } from 'node:module';
import * as v from 'valibot';
import { LANGUAGES } from '../../language/languages.js';
import type { Json } from '../../model/json.js';
import { FORMAT_NAMES, FORMAT_SECTIONS, type FormatSettings } from '../base/formats.js';
import { basemap } from './basemap.js';
import { type Agreement, type Config, DAEMON_DEFAULTS, FILE_LIMITS } from './config.js';
import { operatorGuards, partnerGuards } from './guard-levels.js';
import { guards } from './guards-schema.js';
import { RATE_KEYS, rateSettings } from './rates-schema.js';
import { rules } from './rules-schema.js';
import { sequencePattern } from './sequence-pattern.js';
import { isStoreUrl, STORE_FORM } from './store-url.js';
import { inconvertible, polygon, storeCrs, translate, where } from './terms-schema.js';
import { versionFault, withVersion } from './terms-version.js';
import {
  box,
  choice,
  distance,
  duration,
  flag,
  interval,
  list,
  named,
  pairs,
  parsed,
  requiring,
  type Section,
  section,
  size,
  text,
  wholeNumber,
} from './values.js';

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
  language: choice(...LANGUAGES),
  approval: choice('none', 'required'),
  locks: choice('lend', 'strict'),
  conflicts: choice('hold', 'hub', 'partner'),
  merge: section({ geometry: choice('whole', 'vertices') }),
  auxiliary: choice('keep', 'drop'),
  mismatches: choice('warning', 'error'),
  transliterate: flag,
  margin: distance,
  deadline: duration,
  links: named(named(text)),
  keys: pairs(text),
  rules,
  guards,
  // Their names come from the registry, so the compiler does not know them.
  ...(FORMAT_SECTIONS as object),
};

const PARTNER = {
  format: choice(...FORMAT_NAMES),
  version: text,
  formats: list(choice(...FORMAT_NAMES)),
  delivers: choice('changes', 'snapshot'),
  returns: choice('whole', 'partial'),
  feed: parsed(
    (value) => (isSchedule(value) ? value : undefined),
    'on-change, or a cron expression such as "0 2 * * *"',
  ),
  sequence: parsed(
    (pattern) => (sequencePattern(pattern) ? pattern : undefined),
    'a file name with one {n}, such as "GIS_{n}.xml"',
  ),
  'sequence-start': wholeNumber(Number.MAX_SAFE_INTEGER),
  kinds: list(text),
  bbox: box,
  polygon,
  where,
  hide: list(text),
  show: list(text),
  'read-only': section({ kinds: list(text), fields: list(text) }),
  translate,
  crs: storeCrs,
  units: choice('m', 'dm', 'cm', 'mm'),
  decimals: wholeNumber(12),
  encoding: parsed((name) => (isEncoding(name) ? name : undefined), 'an encoding such as windows-1250'),
  stamp: text,
  'swap-roles': flag,
  'ignore-new': list(text),
  ...DEFAULTS,
};

const partner = requiring(
  requiring(section(PARTNER), versionFault),
  ({ bbox, polygon: area, hide, show, translate: dictionaries = [] }) => {
    if (bbox && area) return 'must have either a bbox or a polygon';
    const hidden = dictionaries
      .map(([, { key }]) => key)
      .find((key) => key && (hide?.includes(key) || (show && !show.includes(key))));
    return hidden && `must see ${hidden}, which is its key`;
  },
);

const hostName = parsed(
  (name) => (/^([a-z\d_.-]+|\[[a-f\d:.]+\])$/i.test(name) ? name.toLowerCase() : undefined),
  'a name such as hub.example.org, without a scheme or a port',
);

const HOME = {
  crs: storeCrs,
  store: v.pipe(v.string(STORE_FORM), v.check(isStoreUrl, STORE_FORM)),
  partners: named(partner, partnerName),
  daemon: section({
    settle: duration,
    debounce: duration,
    rescan: interval,
    incomplete: duration,
    polling: interval,
    retention: duration,
    timeout: interval,
    stall: interval,
    grace: duration,
  }),
  http: section({ port: wholeNumber(65_535), host: text, hosts: list(hostName), upload: size, ...RATE_KEYS }),
  limits: section({ file: size, record: size, unpacked: size, depth: wholeNumber(1000), ratio: wholeNumber(100_000) }),
  basemap,
  notify: list(text),
  ...DEFAULTS,
};

/** A partner's section for a format replaces the home's. */
function settingsOf(own: object, home: object): FormatSettings | undefined {
  const given = Object.entries({ ...home, ...own }).filter(([key]) => Object.hasOwn(FORMAT_SECTIONS, key));
  return given.length > 0 ? (given as [string, Json][]) : undefined;
}

function toAgreement(own: Section<typeof PARTNER>, home: Section<typeof HOME>): Agreement {
  const { format, kinds, bbox, hide, show, crs, units, decimals, sequence } = own;
  const [polygonFile, area] = typeof own.polygon === 'string' ? [own.polygon] : [undefined, own.polygon];
  const transliterate = (own.transliterate ?? home.transliterate) || undefined;
  return {
    terms: {
      format,
      kinds,
      bbox,
      hide,
      transliterate,
      show,
      polygon: area,
      where: own.where,
      translate: own.translate,
      crs,
      units,
      decimals,
      settings: withVersion(settingsOf(own, home), own),
    },
    polygonFile,
    language: own.language ?? home.language ?? 'en',
    formats: own.formats ?? [],
    delivers: own.delivers ?? 'changes',
    returns: own.returns,
    feed: own.feed,
    sequence: sequence === undefined ? undefined : { pattern: sequence, first: own['sequence-start'] ?? 1 },
    encoding: own.encoding,
    stamp: own.stamp,
    ignoreNew: own['ignore-new'] ?? [],
    swapRoles: own['swap-roles'] ?? false,
    readOnly: { kinds: [], fields: [], ...own['read-only'] },
    rules: [...(home.rules ?? []), ...(own.rules ?? [])],
    keys: [...(home.keys ?? []), ...(own.keys ?? [])],
    approval: own.approval ?? home.approval ?? 'none',
    guards: partnerGuards(own.guards, home.guards),
    locks: own.locks ?? home.locks ?? 'lend',
    conflicts: own.conflicts ?? home.conflicts ?? 'hold',
    geometry: own.merge?.geometry ?? home.merge?.geometry ?? 'whole',
    auxiliary: own.auxiliary ?? home.auxiliary ?? 'keep',
    mismatches: own.mismatches ?? home.mismatches ?? 'warning',
    margin: own.margin ?? home.margin,
    deadline: own.deadline ?? home.deadline,
  };
}

function toConfig(home: Section<typeof HOME>): Config {
  const partners = [...(home.partners ?? [])];
  // Whether a property holds IDs is a fact about the data, so links that any agreement declares apply to everyone.
  const links = new Map<string, Map<string, string>>();
  for (const declared of [home.links, ...partners.map(([, own]) => own.links)]) {
    for (const [kind, names] of declared ?? []) links.set(kind, new Map([...(links.get(kind) ?? []), ...names]));
  }
  return {
    crs: home.crs,
    store: home.store,
    partners: new Map(partners.map(([name, own]) => [name, toAgreement(own, home)])),
    operator: { ...toAgreement({ approval: 'none' }, home), guards: operatorGuards(home.guards) },
    links,
    limits: {
      fileBytes: home.limits?.file ?? FILE_LIMITS.fileBytes,
      recordBytes: home.limits?.record ?? FILE_LIMITS.recordBytes,
      unpackedBytes: home.limits?.unpacked ?? FILE_LIMITS.unpackedBytes,
      depth: home.limits?.depth ?? FILE_LIMITS.depth,
      ratio: home.limits?.ratio ?? FILE_LIMITS.ratio,
    },
    basemap: home.basemap,
    notify: home.notify,
    http: home.http && {
      port: 8440,
      host: '127.0.0.1',
      hosts: [],
      upload: 512 * 1024 ** 2,
      ...home.http,
      ...rateSettings(home.http),
    },
    daemon: { ...DAEMON_DEFAULTS, ...home.daemon },
  };
}

const home = requiring(section(HOME), ({ crs, partners = new Map() }) => {
  for (const [name, own] of partners) {
    const message = inconvertible(crs, own.crs);
    if (message) return { message, keys: ['partners', name, 'crs'] };
  }
  return undefined;
});

export const configSchema = v.pipe(home, v.transform(toConfig));
