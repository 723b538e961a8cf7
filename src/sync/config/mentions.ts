import type { Named } from '../../model/json.js';
import type { Agreement, Config } from './config.js';
import { fieldsNamedBy, kindsNamedBy } from './rules.js';
import { EVERY_KIND } from './terms.js';

/** A place where the configuration names something that the data should have. */
export interface Mention {
  /** Absent: it holds for the whole home. */
  readonly partner?: string;
  /** The key that has it, as `hide` or `rules`. */
  readonly key: string;
  /** Absent: a field of any kind. */
  readonly kind?: string;
  /** Absent: only the kind is named. */
  readonly field?: string;
}

const namesIn = (named: Named<unknown> = []): string[] => named.map(([name]) => name);

/** Of a setting that is given kind by kind: each kind, and the fields named under it. */
function byKind<T>(key: string, settings: Named<T> = [], fieldsOf: (setting: T) => readonly string[]): Mention[] {
  return settings.flatMap(([name, setting]) => {
    const kind = name === EVERY_KIND ? undefined : name;
    return [
      ...(kind === undefined ? [] : [{ key, kind }]),
      ...fieldsOf(setting).map((field) => ({ key, kind, field })),
    ];
  });
}

function inAgreement({ terms, readOnly, rules, keys }: Agreement): Mention[] {
  const kinds = (key: string, names: readonly string[] = []): Mention[] => names.map((kind) => ({ key, kind }));
  const fields = (key: string, names: readonly string[] = []): Mention[] => names.map((field) => ({ key, field }));
  return [
    ...kinds('kinds', terms.kinds),
    ...fields('hide', terms.hide),
    ...fields('show', terms.show),
    ...kinds('read-only', readOnly.kinds),
    ...fields('read-only', readOnly.fields),
    ...byKind('where', terms.where, namesIn),
    ...byKind('translate', terms.translate, ({ key, names, values, dates }) => [
      ...(key === undefined ? [] : [key]),
      ...[names, values, dates].flatMap(namesIn),
    ]),
    ...byKind('rules', rules, fieldsNamedBy),
    ...rules.flatMap(([, entry]) => kinds('rules', kindsNamedBy(entry))),
    ...byKind('keys', keys, (property) => [property]),
  ];
}

/** Each once. */
export function mentionsIn({ operator, partners, links }: Config): Mention[] {
  const ofHome = [
    ...inAgreement(operator),
    ...byKind('links', [...links], (properties) => [...properties.keys()]),
    ...[...links.values()].flatMap((properties) => [...properties.values()].map((kind) => ({ key: 'links', kind }))),
  ];
  const textOf = ({ partner, key, kind, field }: Mention): string => JSON.stringify([partner, key, kind, field]);
  // Every agreement includes the home's rules and keys.
  const inherited = new Set(ofHome.map(textOf));
  const ofPartners = [...partners].flatMap(([partner, agreement]) =>
    inAgreement(agreement)
      .filter((mention) => !inherited.has(textOf(mention)))
      .map((mention) => ({ ...mention, partner })),
  );
  return [...new Map([...ofHome, ...ofPartners].map((mention) => [textOf(mention), mention])).values()];
}
