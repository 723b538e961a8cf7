// Short runs of steps that chance alone would seldom put together, and in which a hub that guesses goes wrong.
// Each does nothing where the partner is not in the right state for it.

import { isDirty, keyOf } from './copy.js';
import { freshValue, insertRow } from './edits.js';
import { operate } from './operator.js';

const PLAIN_FIELDS = ['A', 'B', 'C', 'shape'];

function setAll(copy, row, values) {
  for (const field of PLAIN_FIELDS) {
    const value = values[field] || undefined;
    if (value !== (row.cells[field]?.value || undefined)) copy.set(row, field, value);
  }
}

const isSettled = (copy, row) =>
  !isDirty(row) && !row.renamed && copy.list.every((one) => one === row || one.tag !== row.tag);

/** The partner types in what a waiting feed file has, and then edits another field. */
export async function anticipateFeed(world, partner, deliverFed) {
  const { fed, waiting } = partner;
  const record = world.random.pick(waiting[0].records.filter(({ mark }) => mark !== 'delete'));
  const row = record && fed.rows.get(keyOf(record));
  if (!row || row.tag !== record.tag || !isSettled(fed, row)) return;
  world.note(`${partner.name} gives ${keyOf(row)} (${row.tag}) the values that wait in its feed`);
  setAll(fed, row, record.fields);
  await deliverFed(world, partner);
  if (!fed.list.includes(row)) return;
  fed.set(row, 'B', freshValue(world, 'B'));
  await deliverFed(world, partner);
}

/** The partner sets back whatever feed files have changed since its last snapshot. */
export function undoFeeds(world, partner, deliverFed) {
  const { fed, files } = partner;
  const { states } = files.findLast(({ copy }) => copy === fed) ?? {};
  world.note(`${partner.name} sets its values back to those of its last snapshot`);
  for (const row of fed.list) if (states?.has(row.tag) && isSettled(fed, row)) setAll(fed, row, states.get(row.tag));
  return deliverFed(world, partner);
}

/** The operator moves a pipe out of the partner's scope, and the partner deletes it unawares. */
export async function deleteWhatLeaves(world, partner, deliverFed) {
  const { fed } = partner;
  const row = world.random.pick(fed.list.filter((one) => one.kind === 'pipe' && isSettled(fed, one)));
  const feature = row && world.truth.features.get(row.tag);
  if (!feature || fed.rows.size < 2) return;
  await operate(world, [{ ...feature, mark: 'update', fields: { Zone: 'out' } }]);
  world.note(`${partner.name} deletes ${keyOf(row)} (${row.tag}) in its fed copy`);
  fed.delete(row);
  await deliverFed(world, partner);
}

/** The operator edits a feature of a closed loan. Returns the features of that loan, to be lent again. */
export async function editBetweenLoans(world, loan) {
  const features = loan.issues[0].working.list.flatMap(({ tag }) => world.truth.features.get(tag) ?? []);
  const feature = world.random.pick(features);
  if (feature) await operate(world, [{ ...feature, mark: 'update', fields: { A: freshValue(world, 'A') } }]);
  return features;
}

/** The partner edits a field twice, and the operator restores the first value. Returns the file that had that. */
export async function makeOldFileTrue(world, partner, deliverFed) {
  const { fed, files } = partner;
  const row = world.random.pick(fed.list.filter((one) => isSettled(fed, one)));
  const values = [freshValue(world, 'A'), freshValue(world, 'A')];
  const first = files.length;
  for (const value of values) {
    if (!fed.list.includes(row)) return;
    fed.set(row, 'A', value);
    await deliverFed(world, partner);
  }
  const feature = world.truth.features.get(row.tag);
  if (feature) await operate(world, [{ ...feature, mark: 'update', fields: { A: values[0] } }]);
  return files[first];
}

/** Each partner that goes by keys delivers a new valve, all under the same key. */
export async function insertSameKey(world, deliverFed) {
  const key = freshValue(world, 'N');
  for (const partner of world.partners.filter((one) => one.usesKey('valve'))) {
    world.note(`${partner.name} inserts valve ${key} (${insertRow(partner.fed, 'valve', key).tag}) in its fed copy`);
    await deliverFed(world, partner);
  }
}
