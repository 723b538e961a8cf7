import type { Feature, Ref } from '../../../../model/feature.js';
import { keyOf } from '../../../../model/feature.js';
import type { KnownPiece } from '../../../records/lineage.js';
import { knownPieces, within } from '../../../records/tables.js';
import { NOTHING, strayed } from '../../../replica/protocol.js';
import { replicasOf, updateReplicas } from '../../../replica/table.js';
import { isKeyedKind } from '../../../view/keys.js';
import type { Attempt } from '../../types.js';
import { KeyCandidates } from '../key-candidates.js';
import { KeyIndexes } from '../key-index.js';
import type { KnownFeature } from '../sender-copies.js';
import { SenderCopies } from '../sender-copies.js';

/** A feature that a record may be: the one with its ID, or a piece that the sender has delivered under that ID. */
export interface Member {
  /** The feature under the sender's names, and under the hub's. */
  readonly own: Ref;
  readonly ref: Ref;
  /** What the sender's copy has of it, as stored and as the sender sees it. Undefined: that copy lacks it. */
  readonly stored: Feature | undefined;
  readonly view: Feature | undefined;
  /** What the hub has of it now. */
  readonly current: Feature | undefined;
  /** The hub has had a feature with this ID. */
  readonly isKnown: boolean;
}

/** Looks up, and keeps, which features a sender's copy has under one ID. All IDs here are the sender's. */
export class Families {
  private readonly copies: SenderCopies;
  private readonly indexes: KeyIndexes;
  private hasAny: boolean | undefined;

  constructor(private readonly attempt: Attempt) {
    this.copies = new SenderCopies({ ...attempt, snapshot: attempt.plan.snapshot, checkout: attempt.plan.checkout });
    this.indexes = new KeyIndexes(attempt.writer);
  }

  private rowKey(own: Ref): string {
    return within(this.attempt.session.name, keyOf(own));
  }

  /** Most senders have never split anything, and for those this costs one look-up a file. */
  async piecesOf(owns: readonly Ref[]): Promise<(readonly KnownPiece[] | undefined)[]> {
    const { writer, session } = this.attempt;
    this.hasAny ??= (await knownPieces.list(writer, { prefix: within(session.name, ''), limit: 1 })).length > 0;
    return this.hasAny ? knownPieces.getMany(writer, owns.map(this.rowKey, this)) : [];
  }

  save(own: Ref, pieces: readonly KnownPiece[]): Promise<void> {
    return knownPieces.set(this.attempt.writer, this.rowKey(own), pieces);
  }

  private async featureCalled(own: Ref, transaction: string | undefined): Promise<KnownFeature> {
    const { partnerView } = this.attempt;
    const ref = partnerView.toHub(own);
    if (isKeyedKind(partnerView, ref.kind)) {
      const property = partnerView.translation.of(ref.kind).key as string;
      const key = { kind: ref.kind, property, value: own.id, isId: true };
      const [candidates] = await KeyCandidates.load(partnerView, this.indexes, this.copies, [key]);
      const found = candidates?.atSender({ transaction })[0] ?? candidates?.byHub()[0];
      if (found) return found;
    }
    return (await this.copies.load([ref]))[0] as KnownFeature;
  }

  /** `transaction` names the sender's copy: a check-out's file, or else the fed one. */
  async member(own: Ref, transaction: string | undefined): Promise<Member> {
    const { ref, states, newest, replica } = await this.featureCalled(own, transaction);
    const stored = states.find((state) => state.transaction === transaction)?.stored;
    const view = stored && this.attempt.partnerView.of(stored);
    return { own, ref, stored, view, current: newest?.feature, isKnown: newest !== undefined || replica !== undefined };
  }

  /**
   * Has the next feed send an original and its pieces, each under its own ID, although the sender has just delivered
   * them. Its copy then stops having one ID several times.
   */
  async resend(owns: readonly Ref[]): Promise<void> {
    const { writer, session } = this.attempt;
    const members: Member[] = [];
    for (const own of owns) members.push(await this.member(own, undefined));
    const replicas = await replicasOf(
      writer,
      session,
      members.map(({ ref }) => ref),
    );
    const piece = members.slice(1).find(({ current }) => current)?.current;
    const rows = members.map(({ ref }, i) => {
      const stray = i === 0 && piece ? { state: { ...piece, id: ref.id, geometries: [] } } : NOTHING;
      return [ref, strayed(replicas[i] ?? NOTHING, stray)] as const;
    });
    await updateReplicas(writer, session, rows);
  }

  /**
   * Counts up from `103-2` to an ID that neither the hub, the sender nor the file has.
   * @param first The number to start from.
   */
  async unusedId(stem: Ref, first: number, isInFile: (own: Ref) => boolean): Promise<[id: string, number: number]> {
    for (let number = first; ; number++) {
      const own = { kind: stem.kind, id: `${stem.id}-${number}` };
      if (isInFile(own)) continue;
      const { ref, isKnown } = await this.member(own, undefined);
      if (!isKnown && !this.attempt.session.aliases.involves(ref)) return [own.id, number];
    }
  }
}
