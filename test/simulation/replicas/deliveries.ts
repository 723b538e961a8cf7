import { GUARD_NAMES } from '../../../src/sync/config/guard-levels.js';
import { keyOf } from './copy.js';
import { noteAccepted, noteApplied } from './files.js';
import { show } from './formats.js';
import {
  checkCauses,
  checkConflicts,
  checkDuplicate,
  noteAgreed,
  noteReportedDeletes,
  settleEdits,
} from './promises.js';
import { Fault } from './truth.js';

/** The owner's decision has made two features one, or one two. That is no fault, but the tags can no longer follow. */
export class IdentityDecided extends Error {}

const DOUBTS_OF_IDENTITY = ['maybe-other', 'key-ambiguous'];
const CONFUSIONS = ['feature doubled', 'phantom delete', 'phantom change', 'link to the wrong feature'];

/** The answer of a call, or nothing if the hub refuses it. */
export async function unlessRefused(world, call) {
  try {
    return await call;
  } catch (error) {
    if (error.category !== 'refused') throw error;
    world.note(`    refused: ${error.message}`);
  }
}

function noteReceipt(world, { outcome, transaction = '', disputes, leftAlone, problems }) {
  world.note(`  -> ${outcome} ${transaction ?? ''}`);
  for (const one of disputes)
    world.note(
      `    dispute: ${keyOf(one)} ${one.field ?? ''} ${one.reason} ${one.taken ? `for the ${one.taken}` : ''}`,
    );
  for (const one of leftAlone) world.note(`    left alone: ${JSON.stringify(one)}`);
  for (const { code, message } of problems) world.note(`    ${code}: ${message}`);
  // Partners here do ordinary work, apart from cutting a snapshot short, or deleting the last features of a kind.
  const finding = problems.find(
    ({ code }) => GUARD_NAMES.includes(code) && !['mass-delete', 'missing-kind'].includes(code),
  );
  if (finding) throw new Fault('guard raised', finding.message);
}

async function judge(world, file, receipt, lapsed = []) {
  const { partner } = file;
  noteReceipt(world, receipt);
  partner.checkHidden(JSON.stringify(receipt));
  file.receipts.push(receipt);
  const changes = await world.observe(receipt.revision, partner);
  if (receipt.outcome !== 'applied' && changes.length > 0)
    throw new Fault('change without acceptance', `the file was ${receipt.outcome}`);
  if (receipt.outcome === 'held' && file.receipts.length === 1) noteAgreed(world, file);
  if (receipt.outcome !== 'applied' && receipt.outcome !== 'unchanged') return;
  checkCauses(world, file, [...receipt.disputes, ...lapsed], changes);
  if (file.isWrong) {
    noteReportedDeletes(file, receipt);
    return noteApplied(file, changes);
  }
  settleEdits(world, file, receipt);
  noteAccepted(file);
}

/** Forgets the held files that a newer one has replaced, and notes which loans are open. */
export async function readTransactions(world) {
  const { transactions } = await world.hub.transactions();
  const stateOf = (id) => transactions.find((one) => one.id === id)?.state;
  world.held = world.held.filter(({ transaction }) => stateOf(transaction) === 'held');
  for (const loan of world.partners.flatMap(({ loans }) => loans)) loan.state = stateOf(loan.id);
}

/** Hands a file to the hub. `isWrong` marks an old or cut one, which the owner recognises if it is held. */
export async function deliver(world, file, what, { checkin } = {}) {
  const { partner } = file;
  const how = `${file.style}${file.comment ? ', with our comment' : ''}${checkin ? `, checkin ${JSON.stringify(checkin)}` : ''}`;
  world.note(`${partner.name} delivers #${file.number}: ${what} (${how})`);
  for (const record of file.records) world.note(`    ${show(record)}`);
  Object.assign(file, { receipts: [], checkin, repeatsBytes: partner.files.some(({ text }) => text === file.text) });
  partner.hasSentWrongFile ||= file.isWrong;
  if (!file.isOld) partner.files.push(file);
  const call = checkin ? world.hub.checkin : world.hub.import;
  const receipt = await call(world.save(file.text), { from: partner.name, ...checkin });
  const { outcome, transaction } = receipt;
  world.count(`files: ${what}`);
  world.count(`files in ${partner.agreement.format}`);
  world.count(`outcome: ${outcome}`);
  for (const reason of new Set(receipt.disputes.map((one) => one.reason)))
    world.count(`files with a dispute: ${reason}`);
  for (const code of new Set(receipt.problems.map((one) => one.code))) world.count(`files with a problem: ${code}`);

  await judge(world, file, receipt);
  if (outcome === 'duplicate') checkDuplicate(world, file);
  checkConflicts(world, file, receipt);
  if (outcome !== 'applied' && outcome !== 'unchanged')
    for (const { edit, due } of file.edits) if (due) partner.disputed.add(edit.tag);
  // Until a held file is decided, the hub cannot tell whether the old values in it are still the sender's.
  if (outcome === 'held')
    for (const item of receipt.leftAlone)
      for (const tag of partner.named.get(keyOf(item)) ?? []) partner.disputed.add(tag);
  if (outcome !== 'refused' && outcome !== 'duplicate') {
    world.held = world.held.filter((other) => other.transaction !== transaction);
    if (outcome === 'held') world.held.push(Object.assign(file, { transaction }));
  }
  await readTransactions(world);
  if (outcome === 'refused' && !file.isWrong) {
    world.note(`${partner.name} undoes its changes`);
    file.copy.undo();
  }
}

export async function cancel(world, id) {
  world.note(`the owner cancels ${id}`);
  world.count('cancels');
  await world.hub.cancel(id);
  await readTransactions(world);
}

async function reject(world, file) {
  world.note(`the owner rejects ${file.transaction}`);
  world.count('rejections');
  await world.hub.reject(file.transaction, { reason: 'No' });
  world.held = world.held.filter((other) => other !== file);
  await readTransactions(world);
}

/** Decides a held file, or one feature in it. With `finish`, the file is not left waiting or cancelled at will. */
export async function decide(world, file, { finish = false } = {}) {
  const { random, hub } = world;
  const { partner, transaction } = file;
  // The owner knows a wrong file, and knows when the master has renamed a feature.
  const renames = file.rows.some((row) => row.renamed);
  const mayBeClean = partner.agreement.approval || file.receipts[0].conflicts === 0;
  const isClean = mayBeClean && (await hub.transaction(transaction)).details.length === 0;
  if (random.chance(file.isWrong ? (isClean ? 1 : 0.5) : finish || renames ? 0 : 0.15))
    return isClean ? reject(world, file) : cancel(world, transaction);
  const options = { take: file.isWrong ? 'hub' : renames ? 'partner' : random.pick(['hub', 'partner']) };
  if (!finish && random.chance(0.3)) {
    const { kind, id } = random.pick((await hub.transaction(transaction)).details) ?? {};
    if (id) Object.assign(options, { kind, id });
  }
  world.note(`the owner resolves ${transaction} (#${file.number}) ${JSON.stringify(options)}`);
  // The file's older states become possible again, so what its sender has changed since may come back in its feed.
  for (const { by, time, tag } of world.truth.changes)
    if (by === partner && time > file.number) partner.disputed.add(tag);
  world.count(`decisions for the ${options.take}`);
  const receipt = await unlessRefused(world, isClean ? hub.approve(transaction) : hub.resolve(transaction, options));
  if (!receipt) return cancel(world, transaction);
  try {
    // The owner's word on a whole feature stands, though the receipt no longer lists a conflict that has since lapsed.
    const lapsed = file.receipts.at(-1).disputes.filter(({ id, field }) => id && !field);
    await judge(
      world,
      file,
      receipt,
      lapsed.map((one) => ({ ...one, taken: options.take })),
    );
  } catch (error) {
    const isAmbiguous = (one) =>
      one.taken === 'partner' && (DOUBTS_OF_IDENTITY.includes(one.reason) || partner.named.get(keyOf(one))?.size > 1);
    throw CONFUSIONS.includes(error.kind) && receipt.disputes.some(isAmbiguous) ? new IdentityDecided() : error;
  }
  await readTransactions(world);
  const isStuck = receipt.outcome === 'refused' || receipt.problems.some(({ severity }) => severity === 'error');
  if (isStuck && world.held.includes(file)) await cancel(world, transaction);
}
