import { count, FEATURE, flag, list, object, orNull, PROBLEMS, text } from './schemas.js';

export const CHECKOUT_PREVIEW = object('What a check-out would lend', {
  dryRun: flag(),
  revision: count(),
  deadline: orNull(text()),
  features: count('How many would be lent for writing'),
  context: count('How many would come along read-only'),
  kinds: list(object('How many of one kind would be lent', { kind: text(), features: count() })),
  lent: list(FEATURE, { description: 'One page of the features' }),
  offset: count(),
  locks: list(object('A check-out that is in the way', { transaction: text(), partner: text(), features: count() })),
  locked: list(object('A feature that it has', { kind: text(), id: text(), transaction: text(), feature: FEATURE })),
  problems: PROBLEMS,
});
