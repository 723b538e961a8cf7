// A file that a partner writes, with the truth about it:
//   states  by tag, the values that it gives
//   edits   the edits behind them. One is `due` if it differs from what the partner last received or had accepted, so
//           that the hub must apply it or report it.
//   cells   what it says of each cell, which becomes the cell's base once the file is accepted

import { EXISTS, isChanged, isDirty, keyOf, mapValues, meaningOf } from './copy.js';

/** Gives a fresh ID to each new row whose ID the partner has since met in another copy. */
function avoidClashes(copy) {
  const { partner, world } = copy;
  for (const row of copy.list) {
    if (row.known || world.isHeld(row.insertion) || partner.had.get(keyOf(row)).size === 1) continue;
    copy.renumber(row, `${partner.name}${world.tick()}`);
  }
}

/**
 * `style` is `whole` (all rows, and deletes by omission), `marked` (the changes, with marks) or `unmarked` (the changed
 * rows). `keep` chooses among the rows. `unique` makes sure that no other file has the same bytes.
 */
export function writeFile(copy, { style, keep = () => true, unique = false }) {
  const { partner, world } = copy;
  const { agreement, habits } = partner;
  avoidClashes(copy);
  copy.repairLinks();
  const marked = style === 'marked';
  const rows = copy.list.filter((row) => (style === 'whole' || isDirty(row)) && keep(row));
  const deletions = style === 'unmarked' ? [] : copy.deletions.filter((row) => style === 'whole' || keep(row));
  const stamped = habits.stamps === 'keeps' || (habits.stamps === 'sometimes loses' && world.random.chance(0.5));
  const partial = marked && agreement.format === 'gas' && world.random.chance(0.5);
  const file = { partner, copy, style, rows, deletions, number: world.tick(), states: new Map(), edits: [], cells: [] };
  const recordOf = (row, cells, mark) => ({
    kind: row.kind,
    id: row.id,
    related: row.related,
    mark,
    stamp: stamped ? row.stamp : undefined,
    fields: mapValues(cells, ({ value }) => value),
    before: mapValues(cells, ({ base }) => base),
  });

  file.records = rows.map((row) => {
    const cells = Object.entries(row.cells).filter(([, cell]) => !partial || !row.known || isChanged(cell));

    file.states.set(row.tag, mapValues(row.cells, meaningOf));
    if (row.insertion) file.edits.push({ edit: row.insertion, row, due: !row.known });
    for (const [, cell] of cells) {
      file.cells.push({ cell, value: cell.value, target: cell.target });
      if (cell.edit) file.edits.push({ edit: cell.edit, row, cell, due: isChanged(cell) });
    }
    return recordOf(row, Object.fromEntries(cells), marked ? (row.known ? 'update' : 'insert') : undefined);
  });
  for (const row of deletions) {
    file.edits.push({ edit: row.deletion, row, due: true });
    if (marked) file.records.push(recordOf(row, row.cells, 'delete'));
  }
  // A whole file also lacks what was deleted earlier, though the hub owes no second answer to that.
  for (const row of style === 'whole' ? copy.removed : [])
    if (!deletions.includes(row)) file.edits.push({ edit: row.deletion, row, due: false });
  file.renamed = rows.filter((row) => row.renamed);
  file.comment = habits.keepsComment ? copy.comment : undefined;
  const keyName = (kind) => (partner.usesKey(kind) ? 'N' : world.names.keyName);
  const records = file.records.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  file.text = partner.format.write(records, file.comment, { ...world.names, keyName });
  if (unique || !habits.repeatsBytes) file.text += '\n'.repeat(file.number);
  return file;
}

/** The partner learns from the receipt that the hub has dealt with its file. */
export function noteAccepted({ partner, number, rows, cells, edits, deletions, renamed }) {
  for (const { cell, value, target } of cells)
    if (!(cell.accepted > number)) Object.assign(cell, { base: value, baseTarget: target, accepted: number });
  for (const row of rows) {
    row.known = true;
    partner.delivered.add(row.tag);
  }
  const inserted = edits.filter(({ edit }) => edit.field === EXISTS && edit.value && edit.state === 'applied');
  for (const row of [...inserted.filter(({ due }) => due).map(({ row }) => row), ...renamed]) {
    if (partner.world.truth.features.has(row.tag)) partner.ownIds.set(row.tag, row.id);
    row.renamed = undefined;
  }
  for (const row of deletions) row.deletionAccepted = true;
}

/** A wrong file counts only for those of its edits that reached the hub. The partner delivers the others again. */
export function noteApplied(file, changes) {
  const applied = new Set(changes.flatMap(({ edit }) => edit ?? []));
  const rows = file.rows.filter((row) => applied.has(row.insertion));
  const edits = file.edits.filter(({ edit, row }) => applied.has(edit) || rows.includes(row));
  for (const { edit } of edits) edit.state = 'applied';
  const cells = file.cells.filter(({ cell }) => edits.some((entry) => entry.cell === cell));
  const deletions = file.deletions.filter((row) => applied.has(row.deletion));
  noteAccepted({ ...file, rows, edits, cells, deletions, renamed: [] });
}
