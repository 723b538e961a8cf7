import { deepStrictEqual, ok } from 'node:assert';
import { fieldOf } from './steps.js';

const shapeOf = ([{ at, vertices = [at] }]) => vertices.map(({ x, y }) => `${x};${y}`).join(' ');
const plain = (value) => (Array.isArray(value) ? shapeOf(value) : (value ?? undefined));
const valueIn = (feature, field) =>
  plain(field === 'shape' ? feature.geometries[0]?.[1] : feature.properties.find(([name]) => name === field)?.[1]);

function lostDecision({ source, field, value }, decisions) {
  return decisions.some((conflict) => {
    if (conflict.sender !== source || conflict.decision.take !== 'hub') return false;
    if (!field) return !conflict.field && !conflict.partner;
    if (conflict.field) return fieldOf(conflict) === field && plain(conflict.partner) === value;
    return conflict.partner && valueIn(conflict.partner, field) === value;
  });
}

/** What became of an edit, by the hub's own history alone. Undefined: it is lost. */
function fateOf(edit, later, { feature, versions, decisions }) {
  const { field, value } = edit;
  if (field ? feature && valueIn(feature, field) === value : !feature) return 'in the final state';
  if (lostDecision(edit, decisions)) return 'that lost a recorded decision';
  const stood = versions.some(({ op, fields }) =>
    field ? fields.some((one) => fieldOf({ field: one }) === field && plain(one.after) === value) : op === 'delete',
  );
  const replaced = later.some((other) => (field ? !other.field || other.field === field : other.field));
  return stood && replaced ? 'replaced by a later one' : undefined;
}

/** The end of a history: no accepted edit is lost, locks and transactions are as expected, and all see their IDs. */
export async function audit(world) {
  const { model, hub, count } = world;
  world.note('audit');
  await world.view();
  for (const partner of world.partners.keys()) await world.view(partner);
  const { transactions } = await hub.transactions({ all: true });
  const states = (list) => list.map(({ id, state }) => `${id} ${state}`);
  deepStrictEqual(states(transactions), states(model.loans));

  for (const [tag, { kind, id }] of world.records) {
    const history = await hub.show(kind, id);
    if (history.feature) deepStrictEqual([tag, history.lockedBy], [tag, model.locks.get(tag)?.id ?? null]);
    if (id !== model.features.get(tag).id) count('inserts under a colliding ID');
    const edits = model.accepted.filter((edit) => edit.tag === tag);
    edits.forEach((edit, i) => {
      const fate = fateOf(edit, edits.slice(i + 1), history);
      ok(fate, `an accepted edit is lost: ${JSON.stringify(edit)}`);
      if (edit.source) count(`partners' edits ${fate}`);
    });
  }
}
