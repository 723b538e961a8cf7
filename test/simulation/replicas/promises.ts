// The promises, checked against what the partners really did. Nothing here predicts a receipt.
//
// An edit is `open` until a file that carries it is accepted. Then it is `applied`, `reported` (left alone, so it may
// still be applied later) or `dropped` (it lost a decision, or was taken back before the hub saw it).

import { EXISTS, keyOf } from './copy.js';
import { describe, Fault } from './truth.js';

/** Whether an item of a receipt is about this feature, by an ID that the partner or the hub has for it. */
function names({ partner }, item, tag) {
  const tags = partner.named.get(keyOf(item));
  return tags?.has(tag) || partner.world.truth.tags.get(keyOf(item)) === tag;
}

const fieldOf = ({ field }) => (field === 'geometry' || field === 'route' ? 'shape' : field);

/** A dispute over a link is about the whole change of its feature, and one without an ID about the whole file. */
function covers(file, dispute, { tag, field }) {
  if (!dispute.id) return true;
  return names(file, dispute, tag) && (field === EXISTS || [undefined, null, 'L', field].includes(fieldOf(dispute)));
}

/** A link to a feature that never reached the hub dangles there, so its target cannot be told. */
const isValue = (truth, field, held, meant) =>
  held === meant || (field === 'L' && meant !== undefined && held?.startsWith('unknown') && !truth.last.has(meant));

function checkNewFeature({ truth }, file, { tag, old }) {
  for (const [field, value] of Object.entries(truth.features.get(tag).fields)) {
    if (value === old?.fields[field] || isValue(truth, field, value, file.states.get(tag)?.[field])) continue;
    throw new Fault(field === 'L' ? 'link to the wrong feature' : 'phantom change', `${tag} has ${field}=${value}`);
  }
}

function isDecided({ truth }, file, decisions, change) {
  const { tag, field, after } = change;
  const won = decisions.filter(({ taken }) => taken === 'partner');
  const state = file.states.get(tag);
  if (field !== EXISTS)
    return won.some((one) => covers(file, one, change)) && state && isValue(truth, field, after, state[field]);
  // Taking the partner's side of a link to a deleted feature brings that feature back.
  const linking = after ? [...file.states].filter(([, { L }]) => L === tag).map(([other]) => other) : [];
  return won.some((one) => [tag, ...linking].some((other) => covers(file, one, { tag: other, field })));
}

/** Whoever replaces or deletes a value must have had it, and must not be overtaking a later edit of its own. */
function checkReplaced({ partner }, change, edit) {
  const { tag, field, before, after, old, previous } = change;
  const replaced = field !== EXISTS ? [[field, before]] : after ? [] : Object.entries(old.fields);
  for (const [name, value] of replaced) {
    // A link that dangles in the hub has no value that the partner could have had.
    if (name === 'Tag' || value?.startsWith('unknown') || !partner.sees(name) || partner.hasHad(tag, name, value))
      continue;
    throw new Fault('unseen value replaced', `${describe(change)}, but ${partner.name} never had ${name}=${value}`);
  }
  if (previous?.edit?.copy === edit.copy && previous.edit.made > edit.made)
    throw new Fault('older edit replaces a newer', describe(change));
}

/** Each change of the hub is an edit in the file that is applied for the first time, or follows from a decision. */
export function checkCauses(world, file, decisions, changes) {
  for (const change of changes) {
    const { tag, field, after } = change;
    const entry = file.edits.find(
      ({ edit }) => edit.tag === tag && edit.field === field && isValue(world.truth, field, after, edit.value),
    );
    change.edit = entry?.edit;
    if (!isDecided(world, file, decisions, change)) {
      const phantom = field !== EXISTS ? 'phantom change' : after ? 'phantom insert' : 'phantom delete';
      const wrongLink =
        field === 'L' && file.edits.some(({ edit, due }) => due && edit.tag === tag && edit.field === 'L');
      if (!entry) throw new Fault(wrongLink ? 'link to the wrong feature' : phantom, describe(change));
      // Whoever goes on editing a new feature that was turned down asks for it again.
      const isAskedAgain =
        field === EXISTS &&
        after &&
        file.edits.some(({ edit, due }) => due && edit.tag === tag && edit.state === 'open');
      if (!['open', 'reported'].includes(entry.edit.state) && !isAskedAgain)
        throw new Fault('settled edit applied again', `${describe(change)}, by an edit that was ${entry.edit.state}`);
      checkReplaced(file, change, entry.edit);
    }
    if (field === EXISTS && after) checkNewFeature(world, file, change);
  }
}

/** An edit that the hub had already when its file was held is no longer due, whatever the hub does with it later. */
export function noteAgreed({ truth }, file) {
  for (const entry of file.edits) {
    const { tag, field, value } = entry.edit;
    if (isValue(truth, field, truth.valueOf(tag, field), value)) entry.due = false;
  }
}

/** Each real edit in an accepted file is applied or reported. */
export function settleEdits({ truth, count }, file, receipt) {
  const reports = file.receipts.flatMap(({ leftAlone, problems }) => [...leftAlone, ...problems]);
  const disputes = file.receipts.flatMap((one) => one.disputes);
  for (const { edit, row, cell, due } of file.edits) {
    const { tag, field, value } = edit;
    const isApplied = isValue(truth, field, truth.valueOf(tag, field), value);
    if (isApplied && edit.state !== 'dropped') edit.state = 'applied';
    if (edit.state !== 'open') continue;
    const isOvertaken = cell?.accepted > file.number || row.deletionAccepted;
    // A whole file may lack a row whose insert is still held. That delete counts once the insert is in.
    if (edit === row.deletion && !row.known) continue;
    // A partner that has moved a feature out of its own scope may drop it, and the hub keeps it.
    const isGivenUp =
      edit === row.deletion && !file.partner.hasInScope({ ...row, fields: { Zone: row.cells.Zone?.base } });
    if (!due || isOvertaken || isGivenUp) edit.state = 'dropped';
    else if (receipt.disputes.some((one) => one.taken === 'hub' && covers(file, one, edit))) edit.state = 'dropped';
    else if (reports.some((one) => names(file, one, tag))) edit.state = 'reported';
    else if (disputes.some((one) => covers(file, one, edit))) edit.state = 'reported';
    else {
      const what = field !== EXISTS ? `${field}=${value}` : value ? 'insert' : 'delete';
      const kind = field === EXISTS ? `${what} ignored silently` : 'edit ignored silently';
      throw new Fault(kind, `${what} of ${tag} is neither applied nor reported`);
    }
    if (due) count(`real edits ${edit.state}`);
  }
}

/**
 * The hub cannot always tell a repeated file from a new one. If it accepts one and lists a delete as left alone, it has
 * reported that delete. Later files have no record of the feature, so nothing in them calls for a second report.
 */
export function noteReportedDeletes(file, { leftAlone }) {
  for (const { deletion, tag } of file.deletions)
    if (deletion.state === 'open' && leftAlone.some((one) => names(file, one, tag))) deletion.state = 'reported';
}

/** A snapshot with the bytes of the last one has real edits if its sender has confirmed a feed file in between. */
export function checkDuplicate({ truth }, { partner, copy, edits }) {
  if (!partner.snapshots || copy !== partner.fed || partner.hasSentWrongFile) return;
  if (partner.unconfirmed.length > 0 || partner.waiting.length > 0) return;
  const { edit } =
    edits.find(({ edit, due }) => due && edit.state === 'open' && truth.valueOf(edit.tag, edit.field) !== edit.value) ??
    {};
  if (edit) throw new Fault('edit taken for a duplicate', `${edit.tag}.${edit.field}=${edit.value}`);
}

/** A prompt partner meets a conflict only where someone else has changed the field or the feature since its copy. */
export function checkConflicts({ truth }, file, receipt) {
  const { partner, edits, rows } = file;
  const mayTakeBack = ({ edit, due }) => due && (edit.field === EXISTS ? !edit.value : edit.setsBack || !edit.value);
  const isSuspect = partner.snapshots && edits.some((entry) => entry.row.known && mayTakeBack(entry));
  if (!partner.prompt || partner.hasSentWrongFile || isSuspect || file.repeatsBytes || file.renamed.length > 0) return;
  const foreign = truth.changes.filter(({ by }) => by !== partner);
  for (const dispute of receipt.disputes) {
    const field = fieldOf(dispute);
    const isJustified = (row) => {
      if (!row.known || partner.disputed.has(row.tag)) return true;
      const isLinkRace = (change) =>
        row.kind === 'valve' ? change.field === 'L' || change.field === EXISTS : change.tag === row.cells.L?.target;
      const isSame = (change) => change.tag === row.tag && (!field || [field, EXISTS, 'Zone'].includes(change.field));
      return foreign.some(
        (change) => change.time > row.received && (isSame(change) || ((!field || field === 'L') && isLinkRace(change))),
      );
    };
    // A partner with a scope has given up a feature that it moved out of it.
    const hasLeft = ({ tag }) => truth.last.has(tag) && !partner.hasInScope(truth.last.get(tag));
    const meant = [...rows, ...edits.map(({ row }) => row)].filter((row) => names(file, dispute, row.tag));
    if (!meant.some((row) => isJustified(row) || hasLeft(row)))
      throw new Fault('needless conflict', `${keyOf(dispute)} ${dispute.reason} ${field ?? ''}`);
  }
}

/** A prompt partner is not sent what it has delivered itself. */
export function checkEcho({ truth }, partner, { records, full }) {
  if (!partner.prompt || partner.hasSentWrongFile || full) return;
  for (const record of records) {
    const row = partner.fed.rows.get(keyOf(record));
    if (record.mark === 'delete' || !row?.known || partner.disputed.has(row.tag)) continue;
    // A link is spelled with its target's key, and is sent again whenever that has changed.
    const keys = partner.usesKey('valve') ? truth.changesOf(row.cells.L?.target, 'N') : [];
    if (keys.some(({ time }) => time > row.received)) continue;
    const fields = Object.keys({ ...row.cells, ...record.fields });
    const isSame = fields.every((field) => (row.cells[field]?.base || '') === (record.fields[field] || ''));
    const since = truth.changesOf(row.tag).filter(({ time }) => time > row.received);
    if (isSame && since.length > 0 && since.every(({ by }) => by === partner))
      throw new Fault('echo', `${partner.name} is sent its own ${keyOf(record)}`);
  }
}
