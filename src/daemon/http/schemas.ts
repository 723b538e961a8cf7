import type { Fields, Schema } from './route.js';

export const text = (description?: string): Schema => ({ type: 'string', description });
export const flag = (description?: string): Schema => ({ type: 'boolean', description });
export const count = (description?: string): Schema => ({ type: 'integer', minimum: 0, description });
export const list = (items: Schema, more?: Schema): Schema => ({ type: 'array', items, ...more });
export const orNull = (schema: Schema): Schema => ({ ...schema, nullable: true });
export const numbers = (length: number, description?: string): Schema =>
  list({ type: 'number' }, { minItems: length, maxItems: length, description });
export const limit = (usual: number, maximum: number): Schema => ({ ...count(), default: usual, maximum });
export const object = (description: string, properties: Fields = {}): Schema => ({
  type: 'object',
  description,
  properties,
  additionalProperties: true,
});
export const content = (description: string, type: string): Schema => ({
  description,
  content: { [type]: { schema: { type: 'string', format: 'binary' } } },
});

export const BOX = numbers(4, "West, south, east, north, in the store's CRS");
export const COUNTS = { inserted: count(), updated: count(), deleted: count() };

export const PROBLEMS = list(
  object('A problem', {
    severity: { type: 'string', enum: ['error', 'warning'] },
    code: text(),
    message: text(),
    messageKey: text('Names the sentence. Problems stored by release 0.1 lack it'),
    params: object('The values in the sentence, if it has any'),
    file: text(),
    line: orNull(count()),
    kind: text(),
    id: text(),
    at: object('Where it is on the map', { x: { type: 'number' }, y: { type: 'number' } }),
  }),
);

export const ERROR = object('What went wrong', {
  error: { type: 'string', enum: ['usage', 'refused', 'failure'] },
  problems: PROBLEMS,
});

export const CHANGES = list(
  object('A change, with the whole feature before and after', {
    op: { type: 'string', enum: ['insert', 'update', 'delete'] },
    kind: text(),
    id: text(),
    fields: list(object('A changed field, with its part, its name, and its value before and after')),
  }),
);

export const REVIEW = object("A decision of the owner's", {
  action: { type: 'string', enum: ['approve', 'reject', 'cancel', 'reopen', 'extend', 'revert'] },
  by: text(),
  time: text(),
  reason: text(),
  delivery: count(),
  remarks: list(object("On one feature, by the partner's kind and ID", { kind: text(), id: text(), text: text() })),
});

export const RECEIPT = object('What became of a delivery', {
  outcome: { type: 'string', enum: ['applied', 'unchanged', 'duplicate', 'held', 'refused'] },
  delivery: orNull(count('Null in a dry run')),
  file: text(),
  hash: text('SHA-256'),
  from: orNull(text('Null: the operator')),
  time: text(),
  revision: count('The newest revision afterwards'),
  transaction: text('The check-out that it returned, or the transaction that holds it'),
  ...COUNTS,
  conflicts: count('How many are undecided'),
  decided: count(),
  pending: object('What a held delivery or a dry run would change', COUNTS),
  changes: { ...CHANGES, description: "One page of a dry run's changes" },
  changeCount: count('In all pages'),
  awaitsApproval: flag('It has passed every check'),
  fate: { type: 'string', enum: ['rejected', 'cancelled', 'replaced', 'reverted'] },
  review: REVIEW,
  replaces: list(count(), { description: 'The held deliveries that were dropped in its favour' }),
  disputes: list(object('A conflict in few words')),
  lagging: count(),
  leftAlone: list(object('A feature of which the sender only had an older state')),
  problems: PROBLEMS,
});
export const RECEIPTS = { 200: RECEIPT, 202: { ...RECEIPT, description: 'It is held for a decision' } };

export const TRANSACTION = {
  id: text(),
  type: { type: 'string', enum: ['checkout', 'delivery'] },
  partner: orNull(text()),
  state: { type: 'string', enum: ['open', 'expired', 'held', 'committed', 'cancelled'] },
  opened: text(),
  deadline: orNull(text()),
  closed: orNull(text()),
  revision: count(),
  features: count('How many were lent for writing'),
  bbox: orNull(BOX),
  note: orNull(text("The owner's, for the borrower")),
  file: orNull(text('The held file')),
  awaitsApproval: flag('Nothing stands against the held file'),
  conflicts: count('How many are undecided'),
};

export const REGION = orNull(
  object("A check-out's area, else the extent of what it has on loan", { box: BOX, shapes: list(object('An area')) }),
);

export const CHECKOUT = object('The check-out', {
  transaction: text(),
  features: count(),
  context: count(),
  writable: text("Its file in the partner's outbox"),
  readOnly: text(),
  revision: count(),
  deadline: orNull(text()),
  problems: PROBLEMS,
});

export const FEATURE = object('A feature as it is stored', {
  kind: text(),
  id: text(),
  properties: list(list({}), { description: 'Pairs of a name and a value' }),
  geometries: list(list({}), { description: 'Pairs of a name and a list of shapes' }),
});
