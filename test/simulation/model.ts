import { isDeepStrictEqual } from 'node:util';
import { differing, mergeEdit, nameOf, same, undo } from './merge.js';

const inBox = ({ shape }, [west, , east]) =>
  shape.split(' ').some((vertex) => Number.parseFloat(vertex) >= west && Number.parseFloat(vertex) <= east);

/** What the hub should hold and answer, by the docs. It knows each partner's true base, which the hub must work out. */
export class Model {
  /** By tag: kind, source, the ID that the source gave it, its first revision, its state and its last living state. */
  features = new Map();
  locks = new Map();
  loans = [];
  /** The changes of each revision. */
  revisions = [];
  /** Every edit of an accepted file, in order. One without a field is a delete. */
  accepted = [];
  day = 0;

  stateOf = (tag) => this.features.get(tag)?.state;
  living = () => [...this.features.keys()].filter(this.stateOf);
  loansIn = (...states) => this.loans.filter((loan) => states.includes(loan.state));

  /** `edits` are what the source meant, and `results` what becomes of each feature. */
  commit(source, edits, results) {
    const changes = [];
    edits.forEach(({ tag, kind, id, base, mine, settled }, i) => {
      if (settled) return;
      if (!mine) this.accepted.push({ tag, source });
      else for (const field of differing(base, mine)) this.accepted.push({ tag, source, field, value: mine[field] });
      const [before, after] = [this.stateOf(tag), results[i]];
      if (same(before, after)) return;
      const feature = this.features.get(tag) ?? { kind, id, source, born: this.revisions.length + 1 };
      this.features.set(tag, { ...feature, state: after, last: after ?? before });
      changes.push({ tag, before, after });
    });
    if (changes.length > 0) this.revisions.push(changes);
    return {
      outcome: changes.length > 0 ? 'applied' : 'unchanged',
      inserted: changes.filter(({ before }) => !before).length,
      updated: changes.filter(({ before, after }) => before && after).length,
      deleted: changes.filter(({ after }) => !after).length,
      conflicts: [],
    };
  }

  operate(edits) {
    const results = edits.map(({ mine }) => mine);
    return this.commit(null, edits, results);
  }

  /** Undefined where it must be refused. */
  revert(revision) {
    const edits = this.revisions[revision - 1].map((change) => {
      const base = this.stateOf(change.tag);
      return { tag: change.tag, base, mine: undo(change, base) };
    });
    if (edits.some(({ mine }) => mine === false)) return undefined;
    for (const loan of this.loans) loan.hasRevert ||= edits.some(({ tag }) => loan.lent.has(tag));
    return this.operate(edits.filter(({ base, mine }) => !same(base, mine)));
  }

  checkout(partner, choice, days, isVetted) {
    const loan = {
      partner,
      choice,
      isVetted,
      state: 'open',
      opened: this.revisions.length,
      lent: new Set(),
      issues: [],
    };
    Object.assign(loan, { deadline: this.day + days, shown: [], delivered: [] });
    this.loans.push(loan);
    this.issue(loan);
    return loan;
  }

  /** Lends what is chosen and free, and keeps lending what was lent. */
  issue(loan) {
    const { tags, kind, box } = loan.choice;
    const chosen = (tag) =>
      tags
        ? loan.issues.length === 0 && tags.includes(tag)
        : box
          ? inBox(this.stateOf(tag), box)
          : this.features.get(tag).kind === kind;
    const lent = this.living().filter((tag) => (loan.lent.has(tag) || chosen(tag)) && !this.lentElsewhere(loan, tag));
    for (const tag of lent) this.lend(loan, tag);
    loan.issues.push(new Map(lent.map((tag) => [tag, this.stateOf(tag)])));
  }

  /** The hub cannot rule out that a partner has copied from its read-only file. */
  addContext(loan, tags) {
    loan.shown.push(new Map(tags.map((tag) => [tag, this.stateOf(tag)])));
  }

  lentElsewhere = (loan, tag) => (this.locks.get(tag) ?? loan) !== loan;

  lend(loan, tag) {
    loan.lent.add(tag);
    this.locks.set(tag, loan);
  }

  release(loan, state) {
    loan.state = state;
    for (const [tag, holder] of this.locks) if (holder === loan) this.locks.delete(tag);
  }

  wait(days) {
    this.day += days;
    for (const loan of this.loansIn('open')) if (loan.deadline <= this.day) this.release(loan, 'expired');
  }

  /** False where it must be refused. */
  extend(loan, days) {
    if ([...loan.lent].some((tag) => this.lentElsewhere(loan, tag))) return false;
    for (const tag of loan.lent) this.lend(loan, tag);
    Object.assign(loan, { state: 'open', deadline: Math.max(loan.deadline, this.day) + days });
    return true;
  }

  /** False where it must be refused. */
  reopen(loan, days) {
    if ([...loan.lent].some((tag) => this.lentElsewhere(loan, tag))) return false;
    for (const tag of loan.lent) this.lend(loan, tag);
    Object.assign(loan, { state: 'open', deadline: this.day + days });
    return true;
  }

  reject(loan) {
    loan.state = 'open';
    this.wait(0);
  }

  /** `raised` names the conflicts that the hub has raised, and settles only the doubtful ones. */
  checkin(loan, { issue, records, omits, identified, oldStates, whole, keepOpen }, raised) {
    const bases = loan.issues[issue];
    const candidates = identified ? loan.issues.slice(issue) : [...loan.issues, ...loan.shown];
    const earlier = identified ? [] : loan.delivered.filter((edit) => edit.issue < issue);
    const edits = [...new Set([...bases.keys(), ...records.keys()])]
      .map((tag) => ({
        tag,
        kind: records.get(tag)?.kind,
        id: records.get(tag)?.id,
        base: bases.get(tag),
        mine: records.get(tag)?.fields,
        omitted: omits,
        delivered: earlier.filter((edit) => edit.tag === tag).map(({ mine }) => mine),
        others: loan.issues.length > 1 && !oldStates ? candidates.map((states) => states.get(tag)).filter(Boolean) : [],
      }))
      .filter(({ base, mine }) => !same(base, mine));
    loan.file = { issue, edits, keepOpen, conflicts: [] };
    const receipt = this.judge(loan, raised, loan.isVetted ? 'if it changes something' : 'no');
    // A held record that agrees with the hub has had its effect, so whatever the hub does next replaces it.
    for (const edit of edits) edit.settled = same(edit.mine, this.stateOf(edit.tag)) && (whole || !edit.mine);
    return receipt;
  }

  decide(loan, take, { tag, field }) {
    for (const conflict of loan.file.conflicts) {
      if (tag ? conflict.tag === tag && (!field || conflict.field === field) : !conflict.take) conflict.take = take;
    }
  }

  resolve(loan, raised) {
    // While a conflict is undecided, the file is judged again only to show it.
    return this.judge(loan, raised, loan.file.conflicts.every(({ take }) => take) ? 'no' : 'yes');
  }

  approve(loan, raised) {
    return this.judge(loan, raised, 'no');
  }

  held(loan) {
    loan.state = 'held';
    const conflicts = loan.file.conflicts.filter(({ take }) => !take).map(nameOf);
    return { outcome: 'held', inserted: 0, updated: 0, deleted: 0, conflicts: conflicts.sort() };
  }

  /** `waits`: whether the file stays held although it has no undecided conflict. */
  judge(loan, raised, waits) {
    const { file } = loan;
    const earlier = new Map(file.conflicts.map((conflict) => [nameOf(conflict), conflict]));
    file.conflicts = [];
    const ask = (conflict) => {
      const old = earlier.get(nameOf(conflict));
      if (conflict.doubtful && !old && !raised.includes(nameOf(conflict))) return true;
      // Overruling the hub holds only for the value that the operator saw.
      const take = old && (old.take === 'hub' || isDeepStrictEqual(old.hub, conflict.hub)) ? old.take : undefined;
      file.conflicts.push({ ...conflict, take });
      return take === 'partner';
    };
    const results = file.edits.map((edit) =>
      edit.settled
        ? this.stateOf(edit.tag)
        : mergeEdit(edit, this.stateOf(edit.tag), this.features.get(edit.tag)?.last, ask),
    );
    const changes = results.some((result, i) => !same(result, this.stateOf(file.edits[i].tag)));
    if (file.conflicts.some(({ take }) => !take) || waits === 'yes' || (waits !== 'no' && changes))
      return this.held(loan);

    const receipt = this.commit(loan.partner, file.edits, results);
    this.carryOn(loan);
    if (file.keepOpen) this.wait(0);
    else this.release(loan, 'committed');
    return receipt;
  }

  /** After a return, the base is what the partner has delivered. */
  carryOn(loan) {
    const bases = loan.issues[loan.file.issue];
    loan.shown.push(new Map(bases));
    for (const { tag, base, mine } of loan.file.edits) {
      if (mine) bases.set(tag, mine);
      else bases.delete(tag);
      if (!base) this.lend(loan, tag);
      if (mine) loan.delivered.push({ tag, mine, issue: loan.file.issue });
    }
    loan.state = 'open';
  }
}
