import { readFileSync } from 'node:fs';
import { DISTRICTS, KINDS, NEW_IDS, PROPERTIES, set } from './edits.js';
import { FORMATS } from './formats.js';
import { same } from './merge.js';

const keyOf = ({ kind, id }) => `${kind} ${id}`;
export const byTag = (records) => new Map(records.map((record) => [record.fields.Tag, record]));

/** A subcontractor. It keeps a working copy of each file that it is lent, edits that, and writes its returns. */
export class Partner {
  /** The IDs that it has read or given. */
  seen = new Set();
  given = new Set();
  /** By loan: its copies, and the one that it works in. */
  desks = new Map();

  constructor(name, agreement, world) {
    Object.assign(this, { name, agreement, world, format: FORMATS[agreement.format] });
  }

  /** Returns the lent records, and the context. */
  receive(loan, { writable, readOnly }) {
    const [file, context] = [writable, readOnly].map((path) => this.format.read(readFileSync(path, 'latin1')));
    for (const record of [...file.records, ...context.records]) this.seen.add(keyOf(record));
    if (!this.desks.has(loan))
      this.desks.set(loan, { copies: [], issue: 0, keepsComment: this.world.random.chance(0.5) });
    const [lent, base, work] = [1, 2, 3].map(() => byTag(file.records));
    this.desks.get(loan).copies.push({ comment: file.comment, lent, base, work });
    return [file.records, context.records];
  }

  /** An ID that it has never met. Others may have used it, where the docs promise that both features are kept. */
  freeId(loan, kind) {
    const { model, random } = this.world;
    const usable = NEW_IDS.filter((id) => {
      const key = keyOf({ kind, id });
      const first = [...model.features.values()].find((feature) => keyOf(feature) === key);
      const unknowable = !first || first.born > loan.opened;
      return unknowable && !this.seen.has(key) && !this.given.has(key);
    });
    const id = (random.chance(0.7) ? usable[0] : random.pick(usable)) ?? `${this.name}${this.given.size}`;
    this.given.add(keyOf({ kind, id }));
    return id;
  }

  /** An empty value and an absent one are equal in gas but not in SWING, so a history has only one of the two. */
  mayClear(field) {
    return this.world.clearing === this.agreement.format && (field === 'A' || field === 'B');
  }

  edit(loan, { copies, keepsComment }, { lent, base, work }) {
    const { random, edits, model, count } = this.world;
    const record = random.pick([...work.values()]);
    if (!record || random.chance(0.25)) {
      const kind = loan.choice.kind ?? random.pick(KINDS);
      const made = edits.create(kind, this.freeId(loan, kind), random.pick(loan.choice.districts ?? DISTRICTS));
      return work.set(made.fields.Tag, made);
    }
    const tag = record.fields.Tag;
    // With no comment, what a refresh has added passes for the partner's own insert once place and values both differ.
    const added = !keepsComment && lent.has(tag) && !copies[0].lent.has(tag);
    const field = added ? random.pick(PROPERTIES) : edits.field();
    // Where several copies may come back, the docs take any value that one of them has, or lacks, for no edit.
    const only = copies.length === 1;
    if (random.chance(0.15) && copies.every((copy) => only || copy.base.has(tag))) return work.delete(tag);
    if (only && base.has(tag) && random.chance(0.25)) {
      const [name, state] = random.pick([
        ['edits that copy the hub', model.stateOf(tag)],
        ['edits that restore the lent value', lent.get(tag)?.fields],
        ['edits that clear a value', { A: this.format.empty, B: this.format.empty }],
      ]);
      if (state && state[field] !== record.fields[field] && (state[field] || this.mayClear(field))) {
        count(name);
        return work.set(tag, set(record, field, state[field]));
      }
    }
    return work.set(tag, edits.change(record, field, !base.has(tag)));
  }

  /** Does some work, and gives the file with what it means. */
  deliver(loan) {
    const { random } = this.world;
    const desk = this.desks.get(loan);
    if (random.chance(0.6)) desk.issue = desk.copies.length - 1;
    const copy = desk.copies[desk.issue];
    const { base, work } = copy;
    for (const [tag, record] of work) {
      const clashes = !base.has(tag) && this.seen.has(keyOf(record));
      if (clashes) work.set(tag, { ...record, id: this.freeId(loan, record.kind) });
    }
    for (let edits = random.pick([0, 1, 2, 2, 3, 3, 4, 5]); edits > 0; edits--) this.edit(loan, desk, copy);

    const entries = [...new Set([...base.keys(), ...work.keys()])].map((tag) => ({
      before: base.get(tag),
      after: work.get(tag),
    }));
    const changed = entries.filter(({ before, after }) => !same(before?.fields, after?.fields));
    const partial = this.agreement.returns === 'partial';
    const markable = changed.some(({ before }) => before || this.format.marksInserts);
    // A file that lacks a whole kind is held by a guard, so such deletes are marked.
    const emptiesKind = changed.some(
      ({ before, after }) => !after && !entries.some((other) => other.after?.kind === before.kind),
    );
    const marked = markable && (random.chance(0.5) || emptiesKind || (partial && changed.some(({ after }) => !after)));
    const written = marked || (partial && random.chance(0.5)) ? changed : entries.filter(({ after }) => after);
    const comment = desk.keepsComment ? copy.comment : undefined;
    return {
      text: this.format.write(
        random.shuffled(written).map((entry) => ({ ...entry, marked })),
        comment,
      ),
      marked,
      issue: desk.issue,
      records: new Map(work),
      omits: !marked && !this.agreement.returns,
      identified: Boolean(comment),
      whole: !marked || this.agreement.format === 'swing',
      oldStates: marked && this.agreement.format === 'swing',
    };
  }

  accepted(loan) {
    const { copies, issue } = this.desks.get(loan);
    copies[issue].base = new Map(copies[issue].work);
  }
}
