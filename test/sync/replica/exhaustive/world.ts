// Two partners around the hub of `hub.ts`, with the truth about what they hold and have edited. Nothing here knows
// the protocol. A world is never changed: `successors` gives every world that one more event leads to.
//
// A partner's copy is { state, fresh, file, revision }. `fresh` lists its edits that no accepted delivery has settled:
// the numbers of fields, or 'exists'.

import * as hubs from './hub.js';
import { FIELDS, newest, same } from './hub.js';

export class Broken extends Error {}

const FIRST = ['a', 'b', 'c'];
const ALL = FIELDS.map((_, i) => i);
const union = (a, b) => [...new Set([...a, ...b])].sort();

/** Each partner is { partial, stamps, borrows }: whether its records have only the edits, name their file, or return a loan. */
export function firstWorld(kinds) {
  const partner = (kind) => ({
    kind,
    copies: [{ state: FIRST, fresh: [], file: 1, revision: 1 }],
    waiting: [],
    had: FIRST,
  });
  return { hub: hubs.newHub(FIRST, kinds), partners: kinds.map(partner), values: 0, touched: 0 };
}

const withPartner = (world, p, changes) => ({
  ...world,
  partners: world.partners.with(p, { ...world.partners[p], ...changes }),
});

function withCopy(world, p, index, copy) {
  const { copies, had } = world.partners[p];
  return withPartner(world, p, {
    copies: Object.assign([...copies], { [index]: copy }),
    had: union(had, copy.state ?? []),
  });
}

/** The promises for one accepted record. `sent` is the copy as it was delivered. */
function checkAccepted({ had }, sent, before, { next, disputed, leftAlone }) {
  const isReported = (edit) => [...disputed, ...leftAlone].some((one) => one === edit || one === 'exists');
  const changed = !before !== !next ? ['exists'] : ALL.filter((i) => before?.[i] !== next?.[i]);
  for (const edit of changed.filter((one) => !disputed.includes(one))) {
    if (!sent.fresh.includes(edit) && !(sent.fresh.includes('exists') && edit !== 'exists'))
      throw new Broken(`${FIELDS[edit] ?? edit} changes, though nobody touched it`);
    const replaced = edit === 'exists' ? (before ?? []) : [before[edit]];
    if (replaced.some((value) => !had.includes(value))) throw new Broken(`${replaced} is replaced unseen`);
  }
  for (const edit of sent.fresh) {
    const isApplied = edit === 'exists' ? !sent.state === !next : !sent.state || sent.state[edit] === next?.[edit];
    if (!isApplied && !isReported(edit))
      throw new Broken(`the edit of ${FIELDS[edit] ?? edit} is lost without a report`);
  }
}

/** An edit that was left alone stays fresh: the partner still means it, and it may be applied later. */
function settle(world, p, index, sent, { leftAlone }) {
  const copy = world.partners[p].copies[index];
  const isSettled = (edit) =>
    sent.fresh.includes(edit) &&
    !leftAlone.some((one) => one === edit || one === 'exists') &&
    (edit === 'exists' ? !copy.state === !sent.state : copy.state?.[edit] === sent.state?.[edit]);
  return withCopy(world, p, index, { ...copy, fresh: copy.fresh.filter((edit) => !isSettled(edit)) });
}

function deliver(world, p, index, edits) {
  const partner = world.partners[p];
  const { kind, held } = partner;
  const copy = partner.copies[index];
  const partial = kind.partial && !edits.includes('exists');
  const sent = partial ? { ...copy, fresh: copy.fresh.filter((edit) => edits.includes(edit)) } : copy;
  const state = partial ? copy.state.map((value, i) => (edits.includes(i) ? value : undefined)) : copy.state;
  const origin = kind.stamps && copy.state ? { file: copy.file, revision: copy.revision } : undefined;
  const arrival = hubs.arrive(world.hub, p, {
    state,
    partial: partial || (kind.partial && !state),
    origin,
    borrows: kind.borrows,
  });
  const verdict = hubs.judge(world.hub, arrival);
  // A whole record replaces its sender's held one, as a new snapshot or return does. A partial one only overtakes it.
  if (verdict.disputed.length > 0)
    return held && kind.partial
      ? undefined
      : withPartner(world, p, { held: { arrival, sent, index, had: partner.had } });
  checkAccepted(partner, sent, newest(world.hub), verdict);
  const hub = hubs.accept(world.hub, p, arrival, verdict);
  const next = withPartner({ ...world, hub }, p, {
    held: held && kind.partial ? { ...held, isOvertaken: true } : undefined,
  });
  return settle(next, p, index, sent, verdict);
}

function decide(world, p, take) {
  const { held, had } = world.partners[p];
  const verdict = hubs.judge(world.hub, held.arrival, take);
  checkAccepted({ had }, held.sent, newest(world.hub), verdict);
  const hub = hubs.accept(world.hub, p, held.arrival, verdict, { isOvertaken: held.isOvertaken === true });
  return settle(withPartner({ ...world, hub }, p, { held: undefined }), p, held.index, held.sent, verdict);
}

const cancel = (world, p) =>
  withPartner({ ...world, hub: hubs.cancel(world.hub, p, world.partners[p].held.arrival) }, p, { held: undefined });

function send(world, p, full) {
  const { hub, file } = hubs.send(world.hub, p, full);
  const waiting = file && [...world.partners[p].waiting, { ...file, revision: hub.versions.length }];
  return waiting && withPartner({ ...world, hub }, p, { waiting });
}

function apply(world, p) {
  const [file, ...waiting] = world.partners[p].waiting;
  return withCopy(withPartner(world, p, { waiting }), p, 0, { ...file, fresh: [] });
}

function refresh(world, p) {
  const { hub, file } = hubs.refresh(world.hub, p);
  const copy = { ...file, revision: hub.versions.length, fresh: [] };
  return withCopy({ ...world, hub }, p, world.partners[p].copies.length, copy);
}

/** The fields are alike, so an edit goes only to those that were edited before, and to the next one. */
function* valueEdits(world, state, candidates) {
  for (const i of ALL.slice(0, world.touched + 1)) {
    const after = { ...world, touched: Math.max(world.touched, i + 1) };
    yield [i, `v${world.values}`, { ...after, values: world.values + 1 }];
    for (const value of new Set(candidates(i))) if (value && value !== state[i]) yield [i, value, after];
  }
}

function* operatorEvents(world) {
  const { hub } = world;
  const now = newest(hub);
  yield [
    now ? 'the operator deletes' : 'the operator reverts the delete',
    { ...world, hub: hubs.commit(hub, now ? null : hub.versions.at(-2)) },
  ];
  if (!now) return;
  for (const [i, value, after] of valueEdits(world, now, (k) => hub.versions.map((state) => state?.[k])))
    yield [`the operator sets ${FIELDS[i]}=${value}`, { ...after, hub: hubs.commit(hub, now.with(i, value)) }];
}

/** A partner sets one field to a new value or to any that the hub has had, perhaps sets a second one, and delivers. */
function* deliveryEvents(world, p, index) {
  const { kind, held, copies } = world.partners[p];
  const copy = copies[index];
  const name = `${'pq'[p]}${kind.borrows ? ` in issue ${copy.file}` : ''}`;
  const edit = (from, state, edits) => {
    const fresh = state ? union(copy.fresh, edits) : ['exists'];
    return () => deliver(withCopy(from, p, index, { ...copy, state, fresh }), p, index, edits);
  };
  if (!kind.partial) yield [`${name} delivers`, () => deliver(world, p, index, [])];
  if (!copy.state) return;
  // The product tracks held edits that a later file takes back outside the pure core, so those are left out here.
  const isFree = (i) => !(held && kind.partial && held.sent.fresh.some((one) => one === i || one === 'exists'));
  if (!(held && kind.partial)) yield [`${name} deletes and delivers`, edit(world, null, ['exists'])];
  for (const [i, value, after] of valueEdits(world, copy.state, (k) => world.hub.versions.map((state) => state?.[k]))) {
    if (!isFree(i)) continue;
    const state = copy.state.with(i, value);
    yield [`${name} delivers ${FIELDS[i]}=${value}`, edit(after, state, [i])];
    if (i === 2 || !isFree(i + 1) || after.values === world.values) continue;
    const both = { ...after, values: after.values + 1, touched: Math.max(after.touched, i + 2) };
    const second = `v${after.values}`;
    yield [
      `${name} delivers ${FIELDS[i]}=${value} ${FIELDS[i + 1]}=${second}`,
      edit(both, state.with(i + 1, second), [i, i + 1]),
    ];
  }
}

function* partnerEvents(world, p) {
  const { kind, held, waiting, copies } = world.partners[p];
  const name = 'pq'[p];
  for (const index of copies.keys()) yield* deliveryEvents(world, p, index);
  if (held) {
    for (const take of ['hub', 'partner'])
      yield [`the owner decides ${name}'s file for the ${take}`, () => decide(world, p, take)];
    if (!kind.borrows) yield [`the owner cancels ${name}'s file`, () => cancel(world, p)];
  }
  if (kind.borrows) {
    if (!held) yield [`${name}'s loan is refreshed`, () => refresh(world, p)];
    return;
  }
  yield [`${name} is sent a feed file`, () => send(world, p)];
  yield [`${name} is sent a full copy`, () => send(world, p, true)];
  if (waiting.length > 0) yield [`${name} applies file ${waiting[0].file}`, () => apply(world, p)];
  const { file } = copies[0];
  if (file > world.hub.books[p].confirmed)
    yield [`${name} confirms file ${file}`, () => ({ ...world, hub: hubs.confirm(world.hub, p, file) })];
}

/** Each event that can happen next, with a function that gives the world after it, or nothing if it has no effect. */
export function* successors(world) {
  for (const [event, next] of operatorEvents(world)) yield [event, () => next];
  for (const p of world.partners.keys()) yield* partnerEvents(world, p);
}

/** Once nothing is held, one more feed file must give each fed partner the hub's state, with no confirmation. */
export function checkConvergence(world) {
  for (const [p, { kind, held }] of world.partners.entries()) {
    if (kind.borrows) continue;
    const settled = held ? cancel(world, p) : world;
    const { waiting, copies } = (send(settled, p) ?? settled).partners[p];
    if (!same((waiting.at(-1) ?? copies[0]).state, newest(world.hub)))
      throw new Broken(`${'pq'[p]} stays wrong for good`);
  }
}
