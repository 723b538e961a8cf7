// A partner's copy of the data: its fed replica, or one issue of a loan.
//
// Every feature has the property `Tag`, which nobody edits. It tells the simulation which feature a row really is,
// whatever its ID. A row has a cell for each field, with the `value`, the `base` (the value as it was received, or last
// accepted by the hub) and the `edit` that put the value there. An edit is one object however many files carry it, so
// the checks know whether it has been settled before. A link's cell also has `target`, the tag that its ID stands for.

/** The field of an edit that inserts (true) or deletes (undefined) a feature. */
export const EXISTS = 'exists';

export const keyOf = ({ kind, id }) => `${kind} ${id}`;
export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));

/** A cell's value as the checks compare it: a link is its target, and a blank is no value. */
export const meaningOf = (cell, field) => (field === 'L' ? cell?.target : cell?.value) || undefined;
export const isChanged = ({ value, base }) => (value || undefined) !== (base || undefined);
export const isDirty = (row) => !row.known || Object.values(row.cells).some(isChanged);

export class Copy {
  rows = new Map();
  /** Rows that the partner has deleted, until a feed file speaks of them. */
  removed = [];
  /** The rows of a loan's read-only file. */
  context = [];

  constructor(partner, name) {
    Object.assign(this, { partner, name, world: partner.world });
  }

  get list() {
    return [...this.rows.values()];
  }

  /** The deletes that the hub has yet to accept. */
  get deletions() {
    return this.removed.filter((row) => row.known && !row.deletionAccepted);
  }

  get hasChanges() {
    return this.deletions.length > 0 || this.list.some((row) => isDirty(row) || row.renamed);
  }

  get isRenaming() {
    return this.list.some((row) => row.renamed);
  }

  get valves() {
    return [...this.list, ...this.context].filter(({ kind }) => kind === 'valve');
  }

  /** Applies a file that the hub wrote at the time `sent`. */
  load({ records, full, sent }) {
    if (full) {
      this.rows.clear();
      this.removed = [];
    }
    const deletes = records.filter(({ mark }) => mark === 'delete');
    for (const record of deletes) this.rows.delete(keyOf(record));
    for (const record of records) {
      const isReplaced = (row) => keyOf(row) === keyOf(record) || (!deletes.includes(record) && row.tag === record.tag);
      this.removed = this.removed.filter((row) => !isReplaced(row));
      if (!deletes.includes(record)) this.rows.set(keyOf(record), this.rowFrom(record, sent));
    }
  }

  rowFrom({ kind, id, tag, fields, stamp, target, related }, received) {
    const cells = mapValues(fields, (value) => ({ value, base: value, received }));
    if (cells.L) Object.assign(cells.L, { target, baseTarget: target });
    const old = this.partner.agreement.format === 'gas' ? this.rows.get(keyOf({ kind, id })) : undefined;
    for (const [field, cell] of Object.entries(old?.cells ?? {})) {
      if (field in cells) continue;
      // A gas record leaves the other fields alone. If the row is now another feature, they are no edits of that one.
      if (old.tag === tag) cells[field] = cell;
      else if (cell.base) cells[field] = { value: cell.base, base: cell.base, target: cell.baseTarget, received };
    }
    const row = { kind, id, tag, cells, related, stamp: stamp ?? old?.stamp, known: true, received };
    this.partner.see(row);
    return row;
  }

  newEdit({ tag }, field, value) {
    return { tag, field, value, copy: this, made: this.world.tick(), state: 'open' };
  }

  set(row, field, value, target) {
    row.cells[field] ??= { received: row.received };
    const cell = Object.assign(row.cells[field], { value, target });
    cell.edit = this.newEdit(row, field, meaningOf(cell, field));
    cell.edit.setsBack = this.partner.hasHad(row.tag, field, cell.edit.value);
    this.partner.see(row);
  }

  insert({ kind, id, fields, target }) {
    const row = { kind, id, tag: fields.Tag, cells: {}, related: true, known: false, received: 0 };
    row.insertion = this.newEdit(row, EXISTS, true);
    for (const [field, value] of Object.entries(fields)) this.set(row, field, value, field === 'L' && target);
    this.rows.set(keyOf(row), row);
    return row;
  }

  delete(row) {
    this.rows.delete(keyOf(row));
    row.deletion = this.newEdit(row, EXISTS, undefined);
    this.removed.push(row);
  }

  /** Gives a row another ID. The links to it follow, which is no edit of them. */
  renumber(row, id) {
    for (const { L } of [...this.list, ...this.removed].map(({ cells }) => cells)) {
      if (row.kind !== 'valve' || !L) continue;
      if (L.value === row.id) L.value = id;
      if (L.base === row.id) L.base = id;
    }
    this.rows.delete(keyOf(row));
    row.id = id;
    this.rows.set(keyOf(row), row);
    if (this.partner.usesKey(row.kind)) this.set(row, 'N', id);
    this.partner.see(row);
  }

  /** Takes back each new link whose ID no longer stands for the valve that was meant. */
  repairLinks() {
    for (const row of this.list) {
      const { L } = row.cells;
      if (!L || !isChanged(L) || this.valves.some(({ id, tag }) => id === L.value && tag === L.target)) continue;
      this.set(row, 'L', L.base, L.baseTarget);
    }
  }

  /** Takes back all changes but those that wait in a held file. */
  undo() {
    const isHeld = (edit) => this.world.isHeld(edit);
    for (const row of this.deletions) {
      if (isHeld(row.deletion) || this.rows.has(keyOf(row))) continue;
      this.removed = this.removed.filter((other) => other !== row);
      this.rows.set(keyOf(row), row);
    }
    for (const row of this.list) {
      if (!row.known && !isHeld(row.insertion)) this.delete(row);
      if (!row.known) continue;
      if (row.renamed && !this.world.held.some((file) => file.renamed.includes(row))) {
        this.renumber(row, row.renamed.from);
        row.renamed = undefined;
      }
      for (const [field, cell] of Object.entries(row.cells))
        if (isChanged(cell) && !isHeld(cell.edit)) this.set(row, field, cell.base, cell.baseTarget);
    }
  }
}
