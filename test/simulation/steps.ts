import { deepStrictEqual, rejects } from 'node:assert';
import { boxOf, DISTRICTS, KINDS, NEW_IDS } from './edits.js';
import { FORMATS } from './formats.js';
import { differing, nameOf } from './merge.js';
import { statesOf } from './world.js';

// Each step does one thing to the hub and to the model, and compares their answers.

export const fieldOf = ({ field }) => (field?.part === 'geometries' ? 'shape' : field?.name);
const countsOf = ({ inserted, updated, deleted }) => ({ inserted, updated, deleted });

export async function operate(world, entries) {
  world.note('the operator imports');
  const text = FORMATS.gas.write(entries.map((entry) => ({ ...entry, marked: true })));
  const receipt = await world.hub.import(world.save(text));
  const edits = entries.map(({ before, after }) => {
    const { kind, id, fields } = after ?? before;
    return { tag: fields.Tag, kind, id, base: before?.fields, mine: after?.fields };
  });
  deepStrictEqual({ outcome: receipt.outcome, ...countsOf(receipt), conflicts: [] }, world.model.operate(edits));
  await world.view();
}

function operatorEdit(world) {
  const { random, edits, model, records } = world;
  const entries = random
    .shuffled(model.living())
    .slice(0, 1 + random.below(4))
    .map((tag) => records.get(tag))
    .map((before) => ({
      before,
      after: random.chance(0.12) ? undefined : edits.change(edits.change(before, edits.field()), edits.field()),
    }));
  if (entries.length === 0 || random.chance(0.25)) {
    const kind = random.pick(KINDS);
    const unused = (id) => ![...records.values()].some((record) => record.kind === kind && record.id === id);
    entries.push({ after: edits.create(kind, NEW_IDS.find(unused) ?? `o${records.size}`, random.pick(DISTRICTS)) });
  }
  world.count('operator edits');
  return operate(world, entries);
}

async function revert(world) {
  const { model, hub, random, count } = world;
  const revision = Math.max(2, model.revisions.length - random.below(3));
  world.note(`revert ${revision}`);
  const expected = model.revert(revision);
  if (expected) deepStrictEqual(countsOf(await hub.revert(revision)), countsOf(expected));
  else await rejects(hub.revert(revision), { category: 'refused' });
  count(expected ? 'reverts' : 'reverts refused');
  await world.view();
}

function handOver(world, loan, checkout) {
  const [lent, context] = world.partners.get(loan.partner).receive(loan, checkout);
  world.note(
    `    ${checkout.transaction} lends ${lent.map(({ kind, id, fields }) => `${kind} ${id} (${fields.Tag})`)}`,
  );
  deepStrictEqual(statesOf(lent), loan.issues.at(-1));
  for (const { fields } of context) deepStrictEqual(fields, world.model.stateOf(fields.Tag));
  world.checkIds(loan.partner, [...lent, ...context]);
  world.model.addContext(loan, [...statesOf(context).keys()]);
}

function choose(world) {
  const { random, model } = world;
  const by = random.pick(model.living().length > 0 ? ['IDs', 'kind', 'box'] : ['kind']);
  world.count(`check-outs by ${by}`);
  if (by === 'kind') {
    const kind = random.pick(KINDS);
    return [{ kind }, { kinds: [kind] }];
  }
  if (by === 'box') {
    const districts = [random.pick(DISTRICTS), random.pick(DISTRICTS)].sort();
    const box = boxOf(...districts);
    return [{ box, districts }, { bbox: box }];
  }
  const tags = random.shuffled(model.living()).slice(0, 1 + random.below(4));
  return [{ tags }, { ids: tags.map((tag) => world.records.get(tag)).map(({ kind, id }) => ({ kind, id })) }];
}

async function checkout(world) {
  const partner = world.random.pick([...world.partners.keys()]);
  const [choice, options] = choose(world);
  const days = world.random.pick([1, 3, 99]);
  world.note(`${partner} checks out ${JSON.stringify(options)} for ${days} days`);
  const answer = await world.hub.checkout(partner, { ...options, deadline: `${days}d` });
  const loan = Object.assign(
    world.model.checkout(partner, choice, days, world.partners.get(partner).agreement.approval === 'required'),
    { id: answer.transaction },
  );
  world.count('check-outs');
  handOver(world, loan, answer);
}

async function refresh(world, loan) {
  world.note(`refresh ${loan.id}`);
  world.model.issue(loan);
  world.count('refreshes');
  handOver(world, loan, await world.hub.refresh(loan.id));
}

/** Compares a receipt with what `predict` makes the model say. */
async function settle(world, loan, receipt, predict) {
  const { model, count } = world;
  const details = receipt.outcome === 'held' ? (await world.hub.transaction(loan.id)).details : [];
  const conflicts = details
    .filter(({ decision }) => !decision)
    .map((conflict) => nameOf({ tag: world.tagOf(conflict), reason: conflict.reason, field: fieldOf(conflict) }))
    .sort();
  world.note(`    ${receipt.outcome} ${conflicts} ${receipt.problems.map(({ message }) => message)}`);
  const expected = predict(conflicts);
  deepStrictEqual({ outcome: receipt.outcome, ...countsOf(receipt), conflicts }, expected);
  deepStrictEqual([receipt.transaction, receipt.revision], [loan.id, model.revisions.length]);
  loan.details = details;
  if (receipt.outcome === 'held') return;
  world.partners.get(loan.partner).accepted(loan);
  for (const { take } of loan.file.conflicts) count(`conflicts decided for the ${take}`);
  await world.view();
}

/** Whether a file lacks an edit of the held one that it replaces, which the operator must then confirm. */
function givesUp({ state, file: held }, { issue, records }) {
  if (state !== 'held') return false;
  const isGivenUp = ({ tag, id, base, mine }) => {
    const now = records.get(tag)?.fields;
    // To the hub, an insert under another ID is another feature.
    if (!base) return records.get(tag)?.id !== id;
    return now && differing(base, mine).some((field) => now[field] === base[field]);
  };
  return issue !== held.issue || held.edits.some(isGivenUp);
}

/** Whether the file has a lent feature under an ID that its sender has since given to a feature of its own. */
function usesReassignedId({ model, partners }, loan, { issue }) {
  const isOwn = ([tag, { kind, id }]) =>
    [...model.features].some(
      ([other, own]) => other !== tag && own.source === loan.partner && own.kind === kind && own.id === id,
    );
  return [...partners.get(loan.partner).desks.get(loan).copies[issue].lent].some(isOwn);
}

async function checkin(world, loan) {
  const { model, random, count } = world;
  const partner = world.partners.get(loan.partner);
  const file = { ...partner.deliver(loan), keepOpen: random.chance(0.35) };
  const alone = model.loansIn('open', 'expired', 'held').every((one) => one === loan || one.partner !== loan.partner);
  const transaction = file.identified || alone ? undefined : loan.id;
  const options = { from: loan.partner, keepOpen: file.keepOpen, transaction, force: givesUp(loan, file) };
  world.note(`return of ${loan.id}, copy ${file.issue + 1}, ${JSON.stringify(options)}`);
  const traits = {
    [`in ${partner.agreement.format}`]: true,
    marked: file.marked,
    'without our comment': !file.identified,
    interim: file.keepOpen,
    late: loan.state === 'expired',
    'replacing a held file': loan.state === 'held',
    'after a refresh': loan.issues.length > 1,
  };
  const receipt = await world.hub.checkin(world.save(file.text), options);
  if (receipt.outcome === 'refused' && usesReassignedId(world, loan, file)) {
    deepStrictEqual([...new Set(receipt.problems.map(({ code }) => code))], ['id-reassigned']);
    deepStrictEqual(receipt.revision, model.revisions.length);
    count('returns refused for a reassigned ID');
    return;
  }
  await settle(world, loan, receipt, (raised) => model.checkin(loan, file, raised));
  count('returns');
  count(`returns ${receipt.outcome}`);
  for (const [trait, applies] of Object.entries(traits)) if (applies) count(`returns ${trait}`);
  for (const { reason, doubtful } of loan.file.conflicts) count(`conflicts ${doubtful ? 'doubtful' : reason}`);
}

async function approve(world, loan) {
  world.note(`approve ${loan.id}`);
  await settle(world, loan, await world.hub.approve(loan.id), (raised) => world.model.approve(loan, raised));
  world.count(loan.state === 'held' ? 'approvals that met a conflict' : 'approvals');
}

async function reject(world, loan) {
  world.note(`reject ${loan.id}`);
  await world.hub.reject(loan.id, { reason: 'Do it again' });
  world.model.reject(loan);
  world.count('rejections');
}

async function reopen(world, loan) {
  // A revert makes a reopened loan forget its return, which the model does not play.
  if (loan.hasRevert) return;
  world.note(`reopen ${loan.id}`);
  const allowed = world.model.reopen(loan, 3);
  const answer = world.hub.reopen(loan.id, { deadline: '3d' });
  await (allowed ? answer : rejects(answer, ({ problems }) => problems[0].code === 'lent-elsewhere'));
  world.count(allowed ? 'reopenings' : 'reopenings refused');
}

async function resolve(world, loan) {
  const { model, random, count } = world;
  if (loan.details.length === 0) return approve(world, loan);
  const take = random.pick(['hub', 'partner']);
  const one = random.pick(loan.details);
  const by = random.pick(one.field ? ['all', 'feature', 'field'] : ['all', 'feature']);
  const options = {
    take,
    ...(by !== 'all' && { kind: one.kind, id: one.id }),
    ...(by === 'field' && { field: one.field.name }),
  };
  world.note(`resolve ${loan.id} ${JSON.stringify(options)}`);
  model.decide(loan, take, { tag: options.id && world.tagOf(one), field: options.field && fieldOf(one) });
  const complete = loan.file.conflicts.every((conflict) => conflict.take);
  await settle(world, loan, await world.hub.resolve(loan.id, options), (raised) => model.resolve(loan, raised));
  count('resolves');
  count(`resolves of ${by === 'all' ? by : `one ${by}`}`);
  if (complete && loan.state === 'held') count('resolves held again by a newer edit');
}

async function cancel(world, loan) {
  world.note(`cancel ${loan.id}`);
  await world.hub.cancel(loan.id);
  world.model.release(loan, 'cancelled');
  world.count('cancels');
}

async function extend(world, loan) {
  world.note(`extend ${loan.id}`);
  const allowed = world.model.extend(loan, 2);
  const answer = world.hub.extend(loan.id, { deadline: '2d' });
  await (allowed ? answer : rejects(answer, ({ problems }) => problems[0].code === 'lent-elsewhere'));
  world.count(allowed ? 'extensions' : 'extensions refused');
}

function wait(world) {
  world.note('two days pass');
  world.model.wait(2);
}

function restart(world) {
  world.note('restart');
  world.count('restarts');
  return world.restart();
}

export function takeStep(world) {
  const { model, random } = world;
  const on = (step, weight, ...states) => {
    const loans = model.loansIn(...states);
    return [() => step(world, random.pick(loans)), loans.length > 0 ? weight : 0];
  };
  const active = model.loansIn('open', 'expired', 'held').length;
  return random.weighted([
    [checkout, active < 2 ? 14 : active < 4 ? 4 : 1],
    [operatorEdit, active > 0 ? 7 : 1],
    [revert, model.revisions.length > 1 ? 2 : 0],
    [wait, active > 0 ? 2 : 0],
    [restart, 2],
    on(checkin, 12, 'open', 'expired'),
    on(checkin, 2, 'held'),
    on(resolve, 10, 'held'),
    on(approve, 3, 'held'),
    on(reject, 3, 'held'),
    on(reopen, 3, 'committed'),
    on(refresh, 3, 'open'),
    on(extend, 1, 'open', 'expired'),
    on(cancel, 1, 'open', 'expired', 'held'),
  ])(world);
}
