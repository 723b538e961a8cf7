import { sameState } from '../../../diff/compare.js';
import type { Match, Matcher } from '../../../diff/match/matcher.js';
import type { Entry } from '../../../model/codec.js';
import { type Feature, isAnonymous, keyOf, type Ref, refOfKey } from '../../../model/feature.js';
import type { Scratch, ScratchTable } from '../../../model/scratch.js';
import { LIST_LIMIT } from '../../base/problems.js';
import { systemOf } from '../../crs/systems.js';
import type { Input } from '../../io/input.js';
import type { Reason } from '../../records/conflict.js';
import type { Recognition } from '../../records/receipt.js';
import { ordinal } from '../../records/tables.js';
import { recall, remember } from '../../replica/identities.js';
import { readStamp } from '../../replica/stamps.js';
import { linksToAnonymous, noMatches, recognisable, renamed } from '../../view/matching.js';
import type { IdentifyContext } from '../types.js';
import { ByKey } from './by-key.js';
import type { EditedEntry } from './edited/set-aside.js';
import { KeyLinks } from './key-links.js';
import { Lookalikes } from './lookalikes.js';
import { matchByPlace } from './same-place.js';
import { StrippedRecords } from './stripped-records.js';

/** A record, with the hub's feature that it was matched to. */
export interface Identified extends Entry {
  readonly ref: Ref;
  readonly doubt?: Reason;
  readonly leftAlone?: readonly string[];
}

/** Lists the members one by one for speed: an object spread takes longer than parsing a small record. */
function identifiedAs(
  { feature, mark, earlier, auxiliary, line, digest, stamp }: Entry,
  ref: Ref,
  partial = false,
): Identified {
  return { feature, mark, earlier, auxiliary, line, digest, stamp, partial, ref };
}

/** Tells which of the hub's features each record of a file means: by its ID, by a key, or by matching. */
export class Identifier {
  readonly matches = noMatches();
  /** The first records that were matched by similarity. */
  readonly recognitions: Recognition[] = [];
  readonly byKey: ByKey;
  readonly keyLinks: KeyLinks;
  /** The hub's features that records have claimed by anything but their IDs, each with the record's line. */
  private readonly claimed: ScratchTable;
  /** By a record's own key, the key of the hub's feature that it has claimed. */
  private readonly settled: ScratchTable;
  /** Records that cannot be handed on before the whole file has been seen. */
  private readonly waiting: ScratchTable;
  private waits = 0;
  private matcher: Matcher | undefined;
  private hubKinds: ReadonlySet<string> | undefined;

  constructor(
    private readonly context: IdentifyContext,
    private readonly scratch: Scratch,
    private readonly input: Input,
  ) {
    this.byKey = new ByKey(context, scratch, {
      lineOf: (ref) => this.claimed.get(keyOf(ref)),
      unusedRef: (kind, wish) => this.unusedRef(kind, wish),
      claim: (entry, ref, isMatch) => {
        this.claim(entry, ref);
        if (isMatch && isAnonymous(entry.feature)) this.matches.key++;
      },
    });
    this.keyLinks = new KeyLinks(context, scratch, this.byKey);
    [this.claimed, this.settled, this.waiting] = [scratch.table(), scratch.table(), scratch.table()];
  }

  /** Whether any record read so far was matched to this feature of the hub. */
  readonly has = (ref: Ref): boolean => {
    const { partnerView } = this.context;
    if (this.claimed.get(keyOf(ref)) !== undefined) return true;
    const own = keyOf(partnerView.toPartner(ref));
    return (
      this.input.seen.get(own) !== undefined &&
      this.settled.get(own) === undefined &&
      !(isAnonymous(refOfKey(own)) && this.hubKinds?.has(ref.kind))
    );
  };

  /**
   * Whether a record without an ID may be a feature that the hub sent, whose kind and ID the partner's program has
   * dropped.
   */
  private get mayBeStripped(): boolean {
    const { partnerView, session } = this.context;
    return session.hasReceived && partnerView.format.codec.bareKind !== undefined;
  }

  private claim(entry: Entry, ref: Ref): void {
    this.claimed.set(keyOf(ref), String(entry.line ?? ''));
    this.settled.set(keyOf(entry.feature), keyOf(ref));
  }

  private async unusedRef(kind: string, wish: string): Promise<Ref> {
    for (let n = 1; ; n++) {
      const ref = {
        kind,
        id: n === 1 ? wish : `${isAnonymous({ kind, id: wish }) ? wish.replace(/-\d+$/, '') : wish}-${n}`,
      };
      if (this.claimed.get(keyOf(ref)) === undefined && !(await this.context.writer.newest([ref]))[0]) return ref;
    }
  }

  private isOpen({ feature }: Entry): boolean {
    const open = isAnonymous(feature) && this.settled.get(keyOf(feature)) === undefined;
    return open && (this.mayBeStripped || this.hubKinds?.has(this.context.partnerView.toHub(feature).kind) === true);
  }

  /** Claims the features that have had a record's content. `current`: only those that still have it. */
  private async settleByContent(entries: readonly Entry[], current: boolean): Promise<void> {
    const { writer, partnerView, session } = this.context;
    const settle = async (open: readonly Entry[], ids: readonly (readonly string[])[]): Promise<void> => {
      const refs = open.map(({ feature }, i) =>
        (ids[i] ?? []).map((id) => ({ kind: partnerView.toHub(feature).kind, id })),
      );
      const versions = await writer.newest(refs.flat());
      let next = 0;
      for (const [i, entry] of open.entries()) {
        const own = versions.slice(next, next + (refs[i]?.length ?? 0));
        next += own.length;
        const found = own.find((version) => {
          if (!version || this.claimed.get(keyOf(version)) !== undefined) return false;
          if (!current) return entry.mark !== 'insert';
          const unedited = !version.previous && version.id === entry.feature.id && !entry.earlier;
          return (
            unedited ||
            sameState(
              version.feature && partnerView.of(version.feature),
              partnerView.accept(recognisable(entry)),
              partnerView.rules,
            )
          );
        });
        if (!found) continue;
        this.claim(entry, found);
        this.matches.content++;
      }
    };
    await settle(
      entries,
      entries.map(({ feature }) => [partnerView.toHub(feature).id]),
    );
    const open = entries.filter((entry) => this.isOpen(entry));
    await settle(
      open,
      await recall(
        writer,
        session.name,
        open.map((entry) => partnerView.accept(recognisable(entry))),
      ),
    );
  }

  /** A feature that came without an ID is sent out under its placeholder, and a stamp shows that a record has kept that. */
  private settleByOwnId(entries: readonly EditedEntry[]): void {
    const { partnerView, session } = this.context;
    for (const entry of entries) {
      const ref = partnerView.toHub(entry.feature);
      const isOwn = entry.isIdentified || readStamp(entry.stamp, session.name, ref) !== undefined;
      if (isOwn && this.isOpen(entry) && this.claimed.get(keyOf(ref)) === undefined) this.claim(entry, ref);
    }
  }

  private async makeMatcher(): Promise<Matcher> {
    const { partnerView, snapshot, checkout } = this.context;
    const { labels, contentIsIdentity: contentOnly } = partnerView.format.codec.abilities;
    const degrees = systemOf(partnerView.frame.crs ?? '')?.degrees ?? false;
    const { Matcher } = await import('../../../diff/match/matcher.js');
    return new Matcher({ degrees, labels, contentOnly, whole: snapshot || checkout !== undefined });
  }

  private refOf({ feature }: Entry): Ref {
    const settled = this.settled.get(keyOf(feature));
    return settled === undefined ? this.context.partnerView.toHub(feature) : refOfKey(settled);
  }

  private identified(read: Entry, entry: Entry): Identified {
    const ref = this.refOf(read);
    // A program that has dropped the ID that we wrote has dropped the other fields that travelled with it.
    const stripped =
      this.context.partnerView.format.codec.abilities.losesIds && isAnonymous(read.feature) && !isAnonymous(ref);
    const identified = identifiedAs(entry, ref, entry.partial || stripped);
    const doubt = this.byKey.meaningOf(read.feature)?.doubt;
    return doubt ? { ...identified, doubt } : identified;
  }

  /** Returns the records that can be identified at once, and sets the others aside until the end of the file. */
  private async sort(batch: readonly Entry[]): Promise<Identified[]> {
    const { partnerView, session } = this.context;
    const keyed = !partnerView.translation.empty || session.agreement.keys.length > 0;
    const unmatchable = !keyed && this.hubKinds?.size === 0;
    const plain =
      !partnerView.isKeyed &&
      (unmatchable || !batch.some((entry) => isAnonymous(entry.feature) || linksToAnonymous(entry)));
    if (plain) return batch.map((entry) => identifiedAs(entry, partnerView.toHub(entry.feature), entry.partial));

    const entries = keyed ? await this.byKey.settle(batch) : batch;
    const open = entries.filter((entry) => this.isOpen(entry));
    if (open.length > 0) {
      this.matcher ??= await this.makeMatcher();
      for (const entry of open) this.matcher.observe(partnerView.accept(recognisable(entry)));
      await this.settleByContent(open, true);
      this.settleByOwnId(open);
    }
    const told = entries.map((entry) => this.identified(entry, entry));
    const areLinking = await this.keyLinks.areLinking(told);
    return entries.flatMap((entry, i) => {
      const mayBeRenamed = (keyed || (this.hubKinds?.size ?? 0) > 0) && linksToAnonymous(entry);
      const waits = mayBeRenamed || areLinking[i] || this.isOpen(entry) || this.byKey.isUndecided(entry);
      if (!waits) return [told[i] as Identified];
      // Drop the digest, so that the record is not skipped in the next snapshot. The same text may mean another feature
      // then.
      this.waiting.set(ordinal(this.waits++), JSON.stringify({ ...entry, digest: undefined }));
      return [];
    });
  }

  private async *waitingEntries(): AsyncIterable<Entry[]> {
    for await (const batch of this.waiting.entries()) {
      yield batch.map(([, text]) => JSON.parse(text) as Entry);
      await this.scratch.settle();
    }
  }

  /**
   * A record as it is compared for similarity. Values that a device made up are dropped, unless the hub has the
   * record's kind: its stored features may then have such values too.
   */
  private comparable(state: Feature): Feature {
    const isStripped = this.mayBeStripped && !this.hubKinds?.has(state.kind);
    return isStripped ? this.context.partnerView.reconcile(state, undefined) : state;
  }

  private async match(matcher: Matcher): Promise<Map<string, Match>> {
    const { partnerView } = this.context;
    const lookalikes = new Lookalikes(this.context, this.mayBeStripped);
    const stripped = this.mayBeStripped ? new StrippedRecords(partnerView, this.scratch) : undefined;
    const openOf = (entries: readonly Entry[]): Entry[] =>
      entries.filter((entry) => this.isOpen(entry) && entry.mark !== 'insert');
    let waits = false;
    for await (const entries of this.waitingEntries()) {
      await this.settleByContent(openOf(entries), false);
      for (const entry of openOf(entries)) {
        const state = partnerView.accept(recognisable(entry));
        stripped?.add(state);
        lookalikes.wantedFor(partnerView.create(state));
        waits = true;
      }
    }
    if (!waits) return new Map();

    const copies = new Map<string, Match>();
    const offer = (view: Feature, old: string, known: boolean): void => {
      const kind = (stripped && partnerView.format.codec.bareKind?.(view)) ?? view.kind;
      const copy = stripped?.takeCopyOf(view, kind);
      if (copy === undefined) matcher.addOld(this.comparable({ ...view, kind }), old, !known);
      else copies.set(copy, { old, by: 'content' });
    };
    await lookalikes.offerTo(offer, this.scratch, this.has);
    for await (const entries of this.waitingEntries()) {
      for (const entry of openOf(entries).filter(({ feature }) => !copies.has(keyOf(feature))))
        matcher.addNew(this.comparable(partnerView.accept(recognisable(entry))), keyOf(entry.feature));
    }
    const matches = matcher.run((key) => this.settled.get(key));
    for (const [key, copy] of copies) matches.set(key, copy);
    return matches;
  }

  private async settleWaiting(): Promise<void> {
    const { writer, partnerView, session } = this.context;
    const matches = this.matcher ? await this.match(this.matcher) : new Map<string, Match>();
    for (const { old } of matches.values()) this.claimed.set(old, '');
    const inPlace = new Map(this.matcher?.leftInSamePlace().map((pair) => [pair.fresh, pair]));
    for await (const entries of this.waitingEntries()) {
      const open = entries.filter((entry) => this.isOpen(entry));
      for (const entry of open) {
        const pair = inPlace.get(keyOf(entry.feature));
        const match = pair ? await matchByPlace(this.context, entry, pair) : matches.get(keyOf(entry.feature));
        const own = partnerView.toHub(entry.feature);
        const ref = match ? refOfKey(match.old) : await this.unusedRef(own.kind, own.id);
        this.claim(entry, ref);
        if (match) this.matches[match.by]++;
        if (match?.by === 'similarity' && this.recognitions.length < LIST_LIMIT) {
          this.recognitions.push({ ...partnerView.toPartner(ref), line: entry.line ?? null, score: match.score ?? 0 });
        }
      }
      const moved = open.filter((entry) => entry.mark !== 'delete' && this.refOf(entry).id !== entry.feature.id);
      await remember(
        writer,
        session.name,
        moved.map((entry) => ({ id: this.refOf(entry).id, view: partnerView.accept(entry.feature) })),
      );
    }
  }

  async *entries(): AsyncIterable<Identified[]> {
    const { writer, partnerView } = this.context;
    for await (const batch of this.input.entries) {
      // List the hub's kinds before this file adds any. A record of another kind has nothing to match.
      if (
        !this.hubKinds &&
        (writer.head === 0 || batch.some((entry) => isAnonymous(entry.feature) || linksToAnonymous(entry)))
      ) {
        this.hubKinds = new Set(writer.head === 0 ? [] : await writer.kinds());
      }
      yield await this.sort(batch);
    }
    if (this.waits === 0) return;
    await this.byKey.settleUndecided();
    await this.settleWaiting();
    const idOf = (key: string): string | undefined => {
      const settled = this.settled.get(key);
      return settled && partnerView.toPartner(refOfKey(settled)).id;
    };
    for await (const entries of this.waitingEntries())
      yield await this.keyLinks.resolve(entries.map((entry) => this.identified(entry, renamed(entry, idOf))));
  }
}
