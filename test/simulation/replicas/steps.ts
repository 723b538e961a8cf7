import { Copy, isDirty, keyOf } from './copy.js';
import { cancel, decide, deliver, readTransactions, unlessRefused } from './deliveries.js';
import { editCopy, freshValue, pickFeature } from './edits.js';
import { apply, canApply, confirm, send } from './feeds.js';
import { writeFile } from './files.js';
import { operatorEdit, renumber, revert } from './operator.js';
import {
  anticipateFeed,
  deleteWhatLeaves,
  editBetweenLoans,
  insertSameKey,
  makeOldFileTrue,
  undoFeeds,
} from './traps.js';

function work(copy) {
  for (let edits = copy.world.random.pick([0, 1, 1, 1, 2, 2, 3]); edits > 0; edits--) editCopy(copy);
}

/** How a file that is no snapshot is written. Without marks it has no deletes, unless it is the return of a loan. */
function chooseStyle(copy, mayOmit) {
  const { partner, world } = copy;
  const { returns, format } = partner.agreement;
  // SWING has no mark for an insert, so a return of nothing but inserts would pass for a whole one.
  const canMark =
    copy.deletions.length > 0 || copy.list.some((row) => isDirty(row) && (row.known || format !== 'swing'));
  const styles = canMark ? ['marked', 'marked'] : [];
  if (copy.deletions.length === 0 || (mayOmit && returns !== 'partial')) styles.push('whole');
  if (copy.deletions.length === 0 && copy.hasChanges && returns !== 'whole') styles.push('unmarked');
  return world.random.pick(styles);
}

export function deliverFed(world, partner, options = {}) {
  const { fed, snapshots } = partner;
  const style = snapshots ? 'whole' : chooseStyle(fed, false);
  // Some partners do not repeat the rows that wait in a held file.
  const isWaiting = (row) => world.held.some((file) => [...file.rows, ...file.deletions].includes(row));
  const keep = style !== 'whole' && world.random.chance(0.5) ? (row) => !isWaiting(row) || !row.known : undefined;
  const file = writeFile(fed, { style, keep, ...options });
  if (file.records.length > 0) return deliver(world, file, snapshots ? 'snapshot' : 'from the fed copy');
}

function editAndDeliver(world, partner) {
  work(partner.fed);
  return deliverFed(world, partner);
}

async function applyFeed(world, partner) {
  apply(world, partner);
  if (partner.habits.confirms !== 'never' && world.random.chance(0.4)) await confirm(world, partner);
}

function repeatOldFile(world, partner, old = world.random.pick(partner.files)) {
  // A copy, since the first arrival may still be held.
  const file = { ...old, isOld: true, isWrong: true };
  return deliver(world, file, 'an old file again', { checkin: old.checkin });
}

/** The rows that the hub would delete if a snapshot lacked them. */
const deliveredRows = ({ truth }, partner) =>
  partner.fed.list.filter(
    ({ tag }) => partner.delivered.has(tag) && truth.features.has(tag) && partner.hasInScope(truth.features.get(tag)),
  );

function cutSnapshot(world, partner) {
  const missing = world.random.shuffled(deliveredRows(world, partner)).slice(2);
  const file = writeFile(partner.fed, { style: 'whole', keep: (row) => !missing.includes(row) });
  return deliver(world, Object.assign(file, { isWrong: true }), 'cut snapshot');
}

async function confirmUnloaded(world, partner) {
  const [{ number }] = partner.waiting;
  world.note(`${partner.name} confirms feed ${number}, which it has not loaded`);
  await world.hub.ack(partner.name, number);
  partner.hasConfirmedUnloaded = true;
  const file = writeFile(partner.fed, { style: 'whole' });
  await deliver(world, Object.assign(file, { isWrong: true }), 'snapshot without a confirmed feed file');
  apply(world, partner);
  partner.unconfirmed = [];
}

/** The features that others have added, and that the master has just been fed. */
const newcomers = (world, partner) =>
  partner.fed.list.filter(
    (row) =>
      !world.initial.has(row.tag) &&
      !partner.usesKey(row.kind) &&
      !isDirty(row) &&
      !row.renamed &&
      partner.files.every(({ states }) => !states.has(row.tag)),
  );

function rename(world, partner) {
  const row = world.random.pick(newcomers(world, partner));
  const id = `${partner.name}${world.tick()}`;
  world.note(`${partner.name} renames ${keyOf(row)} (${row.tag}) to ${id}`);
  world.count('features renamed by the master');
  row.renamed = { from: row.id };
  partner.fed.renumber(row, id);
  if (!row.cells.C?.value && world.random.chance(0.5)) partner.fed.set(row, 'C', freshValue(world, 'C'));
  return deliverFed(world, partner);
}

function issue(partner, loan, { writable, readOnly }) {
  const file = partner.read(writable);
  partner.world.note('  with the context');
  const context = partner.read(readOnly);
  const open = (name) => {
    const copy = Object.assign(new Copy(partner, name), { comment: file.comment });
    copy.context = context.records.map((record) => copy.rowFrom(record, context.sent));
    copy.load(file);
    return copy;
  };
  const name = `${loan.id}.${loan.issues.length + 1}`;
  loan.issues.push({ working: open(name), untouched: open(`${name} as lent`) });
}

async function lend(world, partner, wanted) {
  const features = (wanted ?? [...world.truth.features.values()]).filter((feature) => partner.hasInScope(feature));
  if (features.length === 0) return;
  const chosen = new Set(wanted ? features : [0, 1, 2].map(() => pickFeature(world, features)));
  const ids = [...chosen].map(({ kind, id }) => ({ kind, id }));
  world.note(`${partner.name} borrows ${ids.map(keyOf)}`);
  const answer = await unlessRefused(world, world.hub.checkout(partner.name, { ids }));
  if (!answer) return;
  world.count('loans');
  const loan = { id: answer.transaction, state: 'open', issues: [] };
  partner.loans.push(loan);
  issue(partner, loan, answer);
  if (answer.features === 0) await cancel(world, partner.loans.pop().id);
}

const openLoans = (partner) => partner.loans.filter(({ state }) => state === 'open');

async function refresh(world, partner) {
  const loan = world.random.pick(openLoans(partner));
  world.note(`the owner refreshes ${loan.id}`);
  world.count('refreshes');
  issue(partner, loan, await world.hub.refresh(loan.id));
}

async function returnLoan(world, partner, loan, { interim = 0.4, wrongFile = 0.3 } = {}) {
  const { random } = world;
  const { working, untouched } = random.pick(loan.issues);
  const isOpen = loan.state === 'open';
  const keepOpen = isOpen && random.chance(interim);
  // A snapshot partner says that its file is a return, which would otherwise be a snapshot of a few features.
  const checkin = keepOpen || partner.snapshots || (isOpen && random.chance(0.3)) ? { keepOpen } : undefined;
  if (isOpen && loan.hasInterim && random.chance(wrongFile) && untouched.rows.size > 0) {
    const file = Object.assign(writeFile(untouched, { style: 'whole' }), { isWrong: true });
    return deliver(world, file, 'untouched lent file after an interim return', { checkin });
  }
  work(working);
  const file = writeFile(working, { style: chooseStyle(working, isOpen && partner.habits.keepsComment) });
  if (file.records.length === 0) return;
  loan.hasInterim ||= keepOpen;
  world.note(`${partner.name} saves ${working.name}`);
  await deliver(world, file, keepOpen ? 'interim return' : isOpen ? 'return' : 'from an earlier loan', { checkin });
}

async function repeatHarmlessFile(world, partner) {
  const old = await makeOldFileTrue(world, partner, deliverFed);
  if (old) await repeatOldFile(world, partner, old);
}

async function returnWrongFile(world, partner) {
  const loan = world.random.pick(openLoans(partner));
  await returnLoan(world, partner, loan, { interim: 1, wrongFile: 0 });
  await returnLoan(world, partner, loan, { wrongFile: 1 });
}

async function carryOnInOldLoan(world, partner) {
  const loan = world.random.pick(partner.loans);
  await lend(world, partner, await editBetweenLoans(world, loan));
  await returnLoan(world, partner, loan);
}

function partnerSteps(world, partner) {
  const { random } = world;
  const { snapshots, prompt, fed, waiting, unconfirmed, habits, loans, files } = partner;
  const open = openLoans(partner);
  // Confirming a file that is not loaded breaks our assumptions. The hub notices it only if no delivery has crossed it.
  const isIdle =
    waiting.length === 1 &&
    !fed.hasChanges &&
    fed.rows.size > 0 &&
    files.every(({ number }) => number < waiting[0].sent);
  // A master that loads a file after confirming it breaks our assumptions, and its new IDs cannot be recognised.
  const mayRename = partner.name === 'm' && waiting.length === 0 && !partner.hasConfirmedUnloaded;
  return [
    [editAndDeliver, 8],
    [() => editCopy(fed), 2],
    [() => send(world, partner), partner.sentAt === world.truth.revision ? 1 : 8],
    [() => send(world, partner, true), 1],
    [applyFeed, canApply(partner) && 7],
    [
      () => confirm(world, partner, 1 + random.below(unconfirmed.length)),
      habits.confirms !== 'never' && unconfirmed.length > 0 && 3,
    ],
    [repeatOldFile, files.length > 0 && !fed.isRenaming && (prompt ? random.below(2) : 2)],
    [cutSnapshot, snapshots && !fed.isRenaming && deliveredRows(world, partner).length > 13 && 8],
    [confirmUnloaded, snapshots && !prompt && habits.confirms !== 'never' && isIdle && 1],
    [rename, mayRename && newcomers(world, partner).length > 0 && 12],
    [lend, !prompt && open.length < 2 && (snapshots || open.length > 0 ? 1 : 4)],
    [refresh, open.length > 0 && 1],
    [() => cancel(world, random.pick(open).id), open.length > 0 && random.below(2)],
    [() => returnLoan(world, partner, random.pick(open)), open.length > 0 && 9],
    [() => returnLoan(world, partner, random.pick(loans)), loans.length > open.length && 3],
    [repeatHarmlessFile, !fed.isRenaming && !prompt && 1],
    [() => insertSameKey(world, deliverFed), partner.name === 'q' && partner.usesKey('valve') && 4],
    [returnWrongFile, open.length > 0 && 2],
    [carryOnInOldLoan, loans.length > 0 && open.length === 0 && 3],
    [() => anticipateFeed(world, partner, deliverFed), waiting.length > 0 && !fed.isRenaming && 2],
    [() => undoFeeds(world, partner, deliverFed), snapshots && habits.repeatsBytes && !fed.isRenaming && 2],
    [() => deleteWhatLeaves(world, partner, deliverFed), partner.agreement.where && !fed.isRenaming && 1],
  ].map(([step, weight]) => [() => step(world, partner), weight || 0]);
}

async function restart(world) {
  world.note('restart');
  world.count('restarts');
  await world.restart();
  await readTransactions(world);
}

export function takeStep(world) {
  const { random, partners, held, truth } = world;
  return random.weighted([
    ...partners.flatMap((partner) => partnerSteps(world, partner)),
    [operatorEdit, 13],
    [renumber, partners.some((partner) => partner.usesKey('valve')) ? 5 : 0],
    [revert, truth.revision > 1 ? 3 : 0],
    [() => decide(world, random.pick(held)), held.length > 0 ? 22 : 0],
    [restart, 1],
  ])(world);
}
