import { sameState } from '../../diff/compare.js';
import { EXACT } from '../../diff/equal.js';
import { count, noCounts } from '../../model/change.js';
import { type Feature, keyOf, type Ref, refOf } from '../../model/feature.js';
import { error, warning } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { Draft } from '../../store/store.js';
import { asDelivered, heldBy } from '../held-by.js';
import { keepPast } from '../history/past.js';
import { confirmUpTo, type Holding, type Loan, NOTHING } from '../holdings.js';
import { OPERATOR } from '../partners.js';
import { LIST_LIMIT } from '../problems.js';
import { editions, holdings, loans, locks, owed, within } from '../tables.js';
import { usesOf } from '../view/links.js';
import { refuseReassigned } from './checks.js';
import { confirm, type Outcome } from './confirm.js';
import type { Reason } from './conflict.js';
import type { Context, Item } from './context.js';
import { HeldEdits } from './held-edits.js';
import type { Identified } from './identify.js';
import { admit, judge, type Verdict } from './judge.js';
import type { Memo } from './memo.js';
import type { LeftAlone } from './receipt.js';
import { References } from './references.js';
import { Topology } from './topology.js';

type Claim = Pick<Item, 'ref' | 'as' | 'line' | 'mark' | 'delivered' | 'oldStates' | 'doubt' | 'digest' | 'partial'>;

interface Writes {
  readonly editions: [string, number][];
  readonly drafts: Draft[];
  readonly holdings: [string, Holding][];
  readonly loans: [string, Loan][];
  readonly locks: [string, string][];
  readonly owed: [string, true][];
}

/** One pass over a delivery: judges its features batch by batch, and writes the results. */
export class Pass {
  readonly counts = noCounts();
  readonly leftAlone: LeftAlone[] = [];
  leftAloneCount = 0;
  /** How many of the records are of features that the sender had delivered before. */
  redelivered = 0;
  marked = false;
  /** Some record is marked as an update or a delete, which a whole file has no need of. Old states are history. */
  marksChanges = false;
  /** The kinds of which the file is a newer edition. */
  readonly kinds = new Set<string>();
  /** The hub's features whose IDs the sender has used for new ones. */
  readonly collisions: Ref[] = [];
  /** The bases of each record that differs from the hub, in case the delivery is held. */
  readonly pins: ScratchTable;
  readonly references: References;
  readonly heldEdits: HeldEdits;
  /** How many of the records are of features lent for writing. */
  returned = 0;
  /** The features of the records that were parsed, where others were passed over. */
  readonly parsed: ScratchTable;
  /** How many records only repeat an insert that the sender was sent. */
  echoes = 0;
  private readonly topology: Topology;
  /** The store knows nothing of any record. A file that was turned down leaves holdings, though no revision. */
  private readonly blank: boolean;

  constructor(
    readonly context: Context,
    scratch: Scratch,
    readonly memo: Memo | undefined,
  ) {
    this.blank = context.writer.head === 0 && context.party.record.lastAccepted === undefined;
    this.parsed = scratch.table();
    this.pins = scratch.table();
    this.heldEdits = new HeldEdits(context, scratch);
    this.references = new References(context, scratch, this.counts);
    this.topology = new Topology(context.writer, scratch, context.site.config.links);
  }

  takeEntries(entries: readonly Identified[]): Promise<void> {
    const { lens, party } = this.context;
    return this.take(
      entries
        .filter(({ auxiliary }) => !auxiliary || party.agreement.auxiliary === 'keep')
        .map(({ feature, mark, earlier, line, ref, digest, partial }) => {
          if (mark) this.marked = true;
          if (mark && mark !== 'insert' && !earlier) this.marksChanges = true;
          const delivered = mark === 'delete' ? undefined : lens.accept(feature);
          if (!lens.visibility.total && lens.hasHidden(feature)) {
            this.context.report(
              warning(
                'hidden-ignored',
                'it has fields that the agreement hides from the sender, and those are ignored',
                { ...refOf(feature), line },
              ),
            );
          }
          const oldStates = earlier?.map((state) => lens.accept(state));
          return { ref, as: refOf(feature), line, mark, delivered, oldStates, digest, partial: partial ?? false };
        }),
    );
  }

  takeOmissions(refs: readonly Ref[], doubt: Reason | undefined): Promise<void> {
    const { lens } = this.context;
    return this.take(
      refs.map((ref) => ({
        ref,
        as: lens.toPartner(ref),
        mark: 'omitted',
        delivered: undefined,
        doubt,
        partial: false,
      })),
    );
  }

  followPoints(): Promise<void> {
    const { lens, report } = this.context;
    return this.topology.follow((ref, point, line) => {
      const { kind, id } = lens.toPartner(point);
      const message = `it is drawn through ${kind} ${id}, but there is no such point. Deliver the point with it`;
      report(error('dangling-reference', message, { ...lens.toPartner(ref), line }));
    });
  }

  private async load(claims: readonly Claim[]): Promise<Item[]> {
    const { writer, party, checkout, issue, site, edition, lens, snapshot } = this.context;
    const { partialRecords } = lens.dialect.codec.abilities;
    const refs = claims.map(({ ref }) => ref);
    // No record comes twice, so what this pass has written need not be looked up.
    const newest = this.blank ? [] : writer.newest(refs);
    const strict = [site.config.operator, ...site.config.partners.values()].some(
      (agreement) => agreement.locks === 'strict',
    );
    const [versions, held, lent, owners, highest] = await Promise.all([
      newest,
      this.blank ? [] : heldBy(writer, party, refs, newest),
      checkout &&
        loans.getMany(
          writer,
          refs.map((ref) => within(checkout.id, keyOf(ref))),
        ),
      strict || this.context.keepOpen ? locks.getMany(writer, refs.map(keyOf)) : undefined,
      edition === undefined ? undefined : editions.getMany(writer, refs.map(keyOf)),
    ]);
    return claims.map(({ ref, as, line, mark, delivered, oldStates, doubt, digest, partial }, i) => {
      const holding = held[i] && confirmUpTo(held[i], party.record.confirmed);
      const loan = lent?.[i] && confirmUpTo(lent[i], issue);
      return {
        ref,
        as,
        line,
        mark,
        delivered,
        oldStates,
        doubt,
        digest,
        partial: partial || (partialRecords && !snapshot),
        newest: versions[i],
        holding,
        loan,
        edition: highest?.[i],
        lockedBy: owners?.[i],
      };
    });
  }

  private async take(claims: readonly Claim[]): Promise<void> {
    const { writer, lens, edition, turnedDown, checkout } = this.context;
    const writes: Writes = { editions: [], drafts: [], holdings: [], loans: [], locks: [], owed: [] };
    for (const item of await this.load(claims)) {
      if (item.holding?.delivered && item.mark !== 'omitted') this.redelivered++;
      const stored = item.newest?.feature;
      // The sender's own feature is deleted, so no gate would stop a record that means the lent one.
      if (checkout && item.newest && !stored && (await refuseReassigned(this.context, item))) continue;
      const hub = stored && (lens.view(stored) ?? { ...item.as, properties: [], geometries: [] });
      const agrees = item.newest !== undefined && sameState(hub, item.delivered, lens.rules);
      let verdict: Verdict = agrees
        ? { next: stored, edited: false, bases: [] }
        : (admit(this.context, item) ?? (await judge(this.context, item, hub)));
      if (agrees && item.mark === 'insert' && item.holding && !item.holding.delivered) this.echoes++;
      if (verdict.collision) {
        this.collisions.push(item.ref);
        continue;
      }
      if (!agrees && item.newest)
        this.pins.set(keyOf(item.ref), JSON.stringify(verdict.bases.flatMap(({ held }) => held ?? [])));
      if (turnedDown.size > 0 && verdict.next !== stored && (await this.references.isOverruled(item)))
        verdict = { ...verdict, next: stored };
      if (item.oldStates) await keepPast(writer, lens, item.ref, item.newest, item.oldStates);
      if (edition !== undefined && edition > (item.edition ?? -Infinity)) {
        writes.editions.push([keyOf(item.ref), edition]);
        this.kinds.add(item.ref.kind);
      }
      this.noteLag(item, verdict);
      const outcome = this.change(item, verdict.next, hub, writes);
      this.heldEdits.note(item, hub, outcome.view);
      if (item.loan?.writable) this.returned++;
      if (!this.bookPlainInsert(item, outcome, writes)) await this.book(item, verdict, outcome, writes);
      if (this.memo) this.memorise(this.memo, item, outcome);
    }
    await writer.put(writes.drafts, writer.head === 0);
    await holdings.setMany(writer, writes.holdings, this.blank);
    await this.memo?.flush();
    await loans.setMany(writer, writes.loans);
    await locks.setMany(writer, writes.locks);
    await editions.setMany(writer, writes.editions);
    await owed.setMany(writer, writes.owed);
  }

  private change(item: Item, wanted: Feature | undefined, hub: Feature | undefined, writes: Writes): Outcome {
    const { writer, lens, site } = this.context;
    const stored = item.newest?.feature;
    const next = wanted && wanted.id !== item.ref.id ? { ...wanted, id: item.ref.id } : wanted;
    // An edit in a view may come to nothing in the store's terms.
    if (sameState(next, stored, EXACT)) return { stored, view: hub, revision: item.newest?.revision ?? 0 };
    const draft = {
      kind: item.ref.kind,
      id: item.ref.id,
      feature: next,
      uses: next && usesOf(next, site.config.links),
    };
    writes.drafts.push(draft);
    this.references.note(item, draft);
    this.topology.note(item.newest, draft, item.line, !lens.dialect.codec.abilities.references);
    count(this.counts, !stored ? 'insert' : next ? 'update' : 'delete');
    return {
      stored: next,
      view: next && (next === item.delivered ? next : lens.view(next)),
      revision: writer.head + 1,
    };
  }

  private noteLag({ as, line }: Item, { lagging }: Verdict): void {
    if (!lagging || lagging.length === 0) return;
    const fields = lagging === 'existence' ? [] : lagging.map(({ name }) => name);
    if (this.leftAloneCount++ < LIST_LIMIT) this.leftAlone.push({ ...as, line: line ?? null, fields });
  }

  private memorise(memo: Memo, { ref, delivered, digest, holding }: Item, { view }: Outcome): void {
    const key = keyOf(ref);
    if (memo.used) this.parsed.set(key, '');
    // While files are on their way to the sender, each of its records is evidence of how far it has got.
    if (delivered)
      memo.note(key, !holding?.sent && sameState(view, delivered, this.context.lens.rules) ? digest : undefined);
  }

  /** The commonest case of `book`, made short: a new feature, stored just as it came. */
  private bookPlainInsert(
    { ref, newest, holding, delivered }: Item,
    { view, revision }: Outcome,
    writes: Writes,
  ): boolean {
    const { party, checkout } = this.context;
    if (newest || holding || checkout || !view || view !== delivered || this.context.lens.isSelective) return false;
    party.record.delivered++;
    if (revision > 1) writes.holdings.push([within(party.name, keyOf(ref)), asDelivered(party, revision)]);
    return true;
  }

  /** Records what the sender now holds. */
  private async book(item: Item, verdict: Verdict, outcome: Outcome, writes: Writes): Promise<void> {
    const { context } = this;
    const { party, checkout, keepOpen, again } = context;
    const { holding, loan, delivered } = item;
    const key = keyOf(item.ref);
    if (!item.newest && !outcome.stored && !verdict.edited) return;
    const inserted = !item.newest?.feature && outcome.stored !== undefined;

    if (checkout && keepOpen && (inserted || (loan && (verdict.edited || delivered)))) {
      const lent = (await confirm(context, item, loan, outcome, verdict.bases)).holding;
      // A later issue that is already out lacks the new feature, and does not delete it by that.
      const lacking = !loan && context.issue < checkout.issues && { sent: [{ file: checkout.issues, state: null }] };
      writes.loans.push([within(checkout.id, key), inserted ? { ...lent, ...lacking, writable: true } : lent]);
      if (inserted && item.lockedBy === undefined) writes.locks.push([key, checkout.id]);
    }
    // A lent copy that comes back untouched says nothing of what the partner keeps. Nor does an overtaken file.
    const overtaken = again && (party.record.lastAccepted ?? 0) > again.held.delivery;
    if (!verdict.edited && (checkout || overtaken)) return;

    const own = (delivered !== undefined && (!checkout || inserted || holding?.delivered)) || undefined;
    party.record.delivered += (own ? 1 : 0) - (holding?.delivered ? 1 : 0);
    const place = within(party.name, key);
    if (party.name === OPERATOR) {
      if (own !== holding?.delivered) writes.holdings.push([place, { ...NOTHING, delivered: own }]);
      return;
    }
    const settled = holding && !holding.sent && own === holding.delivered && (holding.terms ?? 0) === party.edition;
    if (settled && holding.state === outcome.revision && !verdict.edited && !verdict.lagging?.length) return;

    const confirmed = await confirm(context, item, holding, outcome, verdict.bases);
    const next = { ...confirmed.holding, delivered: own };
    if (!holding || JSON.stringify(next) !== JSON.stringify(holding)) writes.holdings.push([place, next]);
    if (!confirmed.inStep && party.record.cursor) writes.owed.push([place, true]);
  }
}
