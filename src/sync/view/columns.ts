import type { ColumnRule, WriteOptions } from '../../model/codec.js';
import { lookup, type Named } from '../../model/json.js';
import type { KindRules } from '../config/config.js';
import type { PartnerView } from './partner-view.js';

/** What the rules say of the properties that a partner sees, in its words, for formats that have typed columns. */
export function columnRules(
  rules: Named<KindRules>,
  { translation, visibility }: PartnerView,
): WriteOptions['columns'] {
  const byKind = new Map<string, Map<string, ColumnRule>>();
  for (const [kind, { required = [], values = [], types = [] }] of rules) {
    const { fields, values: mappings } = translation.of(kind);
    const theirKind = translation.kinds.get('out', kind);
    const columns = byKind.get(theirKind) ?? new Map<string, ColumnRule>();
    for (const name of new Set([...required, ...[...values, ...types].map(([name]) => name)])) {
      if (!visibility.shows({ part: 'properties', name })) continue;
      const theirName = fields.get('out', name);
      const earlier = columns.get(theirName);
      const translate = mappings.get(name)?.out;
      columns.set(theirName, {
        // A translated value need not have the type of the hub's.
        type: translate ? undefined : (lookup(types, name) ?? earlier?.type),
        values: lookup(values, name)?.map((value) => translate?.(value) ?? value) ?? earlier?.values,
        required: required.includes(name) || earlier?.required,
      });
    }
    byKind.set(theirKind, columns);
  }
  return byKind;
}
