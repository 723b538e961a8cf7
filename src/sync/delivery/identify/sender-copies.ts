import type { Feature, Ref } from '../../../model/feature.js';
import { keyOf, refOf } from '../../../model/feature.js';
import type { Version } from '../../../store/store.js';
import { activeTransactions } from '../../lifecycle/transactions.js';
import { OPERATOR } from '../../records/partner.js';
import type { BaseVersion, ReplicaState } from '../../records/replica.js';
import { earlierLoans } from '../../records/tables.js';
import type { TransactionRecord } from '../../records/transaction.js';
import { versionsUpTo } from '../../records/versions.js';
import { loansOf } from '../../replica/loans.js';
import { basesOf, builtOn } from '../../replica/protocol.js';
import type { RecordOrigin } from '../../replica/stamps.js';
import { replicaKey, replicasOf } from '../../replica/table.js';
import { featuresOf } from '../../replica/versions.js';
import type { PartnerView } from '../../view/partner-view.js';
import type { IdentifyContext } from '../types.js';

/** A state that one of the sender's copies may hold. */
export interface CopyState {
  readonly version: BaseVersion;
  readonly stored: Feature;
  /** The sender's view under the terms of that time. */
  readonly partnerView: PartnerView;
  /** The check-out whose file has this state. Absent: the copy that the feed keeps up to date. */
  readonly transaction?: string;
  readonly isClosedLoan?: boolean;
}

/** One of the hub's features, with what the sender may hold of it, the likeliest state first. */
export interface KnownFeature {
  readonly ref: Ref;
  readonly newest: Version | undefined;
  readonly replica: ReplicaState | undefined;
  readonly states: readonly CopyState[];
  /** What the fed copy had before the last feed file that the sender confirmed, and still has if it failed to load that. */
  readonly replaced: readonly CopyState[];
}

/** A state that is still to be looked up, of the `i`th feature. */
interface Wanted extends Omit<CopyState, 'stored' | 'partnerView'> {
  readonly i: number;
  readonly list?: 'replaced';
}

/** Looks up what the sender's fed copy, its open loans and its last closed loan may hold. */
export class SenderCopies {
  private active: TransactionRecord[] | undefined;

  constructor(private readonly context: IdentifyContext) {}

  /** The sender's transactions that are not finished. */
  async transactions(): Promise<TransactionRecord[]> {
    const { writer, session } = this.context;
    this.active ??= (await activeTransactions(writer)).filter(({ partner }) => partner === session.name);
    return this.active;
  }

  /** `origins` are the files that the features' records descend from, where that is known. */
  async load(refs: readonly Ref[], origins: readonly (RecordOrigin | undefined)[] = []): Promise<KnownFeature[]> {
    const { writer, session, partnerView, snapshot, checkout } = this.context;
    const newest = await writer.newest(refs);
    if (session.name === OPERATOR)
      return refs.map((ref, i) => ({ ref, newest: newest[i], replica: undefined, states: [], replaced: [] }));
    const fed = await replicasOf(writer, session, refs, newest);
    const open = (await this.transactions()).filter(({ type }) => type === 'checkout');
    const lent = await Promise.all(open.map(({ id }) => loansOf(writer, id, refs)));
    // A snapshot comes from its sender's main copy, and never from the file of a closed loan.
    const closed = await earlierLoans.getMany(writer, snapshot ? [] : refs.map((ref) => replicaKey(session, ref)));

    const wanted: Wanted[] = [];
    for (const i of refs.keys()) {
      const copies = [
        { copy: fed[i], transaction: undefined as string | undefined },
        ...open.map(({ id }, k) => ({ copy: lent[k]?.[i], transaction: id })),
      ].sort((a, b) => Number(b.transaction === checkout?.id) - Number(a.transaction === checkout?.id));
      for (const { copy, transaction } of copies) {
        if (!copy) continue;
        const origin = origins[i];
        const narrowed = origin && origin.transaction === transaction ? builtOn(copy, origin.file) : copy;
        const revisions = narrowed.older ? (await versionsUpTo(writer, newest[i])).map(({ revision }) => revision) : [];
        for (const version of basesOf(narrowed, revisions, session.termsVersion))
          wanted.push({ i, version, transaction });
      }
      const version = closed[i];
      if (version) wanted.push({ i, version, transaction: version.transaction, isClosedLoan: true });
      for (const version of fed[i]?.was ?? []) wanted.push({ i, version, list: 'replaced' });
    }
    const features = await featuresOf(
      writer,
      wanted.map(({ i, version }) => ({ ref: refs[i] as Ref, version, newest: newest[i] })),
    );
    const known = refs.map((ref, i) => ({
      ref: refOf(ref),
      newest: newest[i],
      replica: fed[i],
      states: [] as CopyState[],
      replaced: [] as CopyState[],
    }));
    for (const [k, { i, list = 'states', ...state }] of wanted.entries()) {
      const [stored, terms] = [features[k], state.version.terms ?? 0];
      const then = terms === session.termsVersion ? partnerView : session.partnerView(partnerView.format, terms);
      if (stored) known[i]?.[list].push({ ...state, stored, partnerView: then });
    }
    return known;
  }

  /** The same for lists of features, in one look-up. */
  async loadLists(lists: readonly (readonly Ref[])[]): Promise<KnownFeature[][]> {
    const refs = [...new Map(lists.flat().map((ref) => [keyOf(ref), ref])).values()];
    const known = new Map((await this.load(refs)).map((one) => [keyOf(one.ref), one]));
    return lists.map((list) => list.map((ref) => known.get(keyOf(ref)) as KnownFeature));
  }
}
