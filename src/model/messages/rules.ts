export interface Named {
  readonly kind: string;
  readonly id: string;
}

/** `kinds` has only those that the reader of the message may see, so it can be empty. */
export interface Reach {
  readonly kinds: readonly string[];
  readonly tolerance: number;
}

const targets = ({ kinds }: Reach): string => kinds.join(' or ') || 'feature that the rules allow';
const within = ({ tolerance }: Reach): string => (tolerance > 0 ? ` within ${tolerance} m` : '');
const taken = (names: readonly string[], values: readonly string[]): string =>
  `${names.join(' and ')} must be unique, but ${values.join(' and ')} is also used by`;

/** Breaches of the rules that an agreement has for ranges, patterns and neighbours. */
export const rules = {
  'affects-unseen':
    'this change makes a feature outside your view break a rule. Undo it, or ask the owner what depends on this one',
  'bad-output.findings': ({ format, usual }: { format: string; usual: string }) =>
    `the ${format} format cannot hold findings. Write them as ${usual}`,
  'broken-link.deleted': ({ kind, id }: Named) =>
    `it links to ${kind} ${id}, which this file deletes. Keep that feature, or change this one too`,
  'broken-link.missing': ({ kind, id }: Named) => `its links must lead to features, but there is no ${kind} ${id}`,
  'loose-end.own': (reach: Reach) => `an end of it touches no ${targets(reach)}${within(reach)}`,
  'loose-end.stranded': (params: Reach & Named) =>
    `with this change of ${params.kind} ${params.id}, an end of it touches no ${targets(params)}${within(params)}`,
  'moves-locked.named': ({ kind, id }: Named) =>
    `moving it changes ${kind} ${id}, which is drawn through it and is lent to someone else`,
  'moves-locked.unseen': 'moving it changes a feature that is drawn through it and is lent to someone else',
  'no-rules': 'the configuration has no rules, so there is nothing to check',
  'not-lying-on.own': (reach: Reach) => `it lies on no ${targets(reach)}${within(reach)}`,
  'not-lying-on.stranded': (params: Reach & Named) =>
    `with this change of ${params.kind} ${params.id}, it lies on no ${targets(params)}${within(params)}`,
  'not-unique.named': ({ names, values, kind, id }: Named & { names: string[]; values: string[] }) =>
    `${taken(names, values)} ${kind} ${id}`,
  'not-unique.unseen': ({ names, values }: { names: string[]; values: string[] }) =>
    `${taken(names, values)} another feature`,
  'out-of-range.between': ({ name, min, max, value }: { name: string; min: number; max: number; value: string }) =>
    `${name} must be a number from ${min} to ${max}, not ${value}`,
  'out-of-range.max': ({ name, max, value }: { name: string; max: number; value: string }) =>
    `${name} must be a number of at most ${max}, not ${value}`,
  'out-of-range.min': ({ name, min, value }: { name: string; min: number; value: string }) =>
    `${name} must be a number of at least ${min}, not ${value}`,
  'overlap.area': ({ kind, id, size }: Named & { size: number }) => `it overlaps ${kind} ${id} by ${size} m²`,
  'overlap.line': ({ kind, id, size }: Named & { size: number }) => `it runs along ${kind} ${id} for ${size} m`,
  'overlap.unseen': 'it overlaps a feature outside your view',
  'pattern-mismatch': ({ name, pattern, value }: { name: string; pattern: string; value: string }) =>
    `${name} must match the pattern ${pattern}, not ${value}`,
  'stacked.named': ({ kind, id }: Named) => `it lies in the same place as ${kind} ${id}`,
  'stacked.unseen': 'it lies in the same place as a feature outside your view',
};
