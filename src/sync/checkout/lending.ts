import { outlineOf } from '../../diff/predicates.js';
import type { Entries, Role } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import { type Feature, keyOf } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import { type Problem, warning } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { sampleOf } from '../delivery/merge/kind-names.js';
import { outputOf } from '../io/output.js';
import { stage } from '../mailbox/outbox.js';
import type { HubContext } from '../records/context.js';
import { envelopeAt } from '../records/headers.js';
import { loans, locks, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { remember } from '../replica/identities.js';
import { lent, loansOf } from '../replica/loans.js';
import type { PartnerSession } from '../replica/session.js';
import { isStamped, stamped, stampFor } from '../replica/stamps.js';
import { encode } from '../view/encode.js';
import { noteKeyedCopy, withLinksAsKeys } from '../view/keys.js';
import type { PartnerView } from '../view/partner-view.js';
import type { LoanSelection } from './selection.js';

export interface Checkout {
  readonly transaction: string;
  /** How many features are lent for writing. */
  readonly features: number;
  /** How many come along read-only. */
  readonly context: number;
  readonly writable: string;
  readonly readOnly: string;
  readonly revision: number;
  readonly deadline: string | null;
  readonly problems: readonly Problem[];
}

/** Locks what a check-out lends, records its loans, and writes its two files. */
export class Lending {
  private readonly session: PartnerSession;
  private readonly partnerView: PartnerView;
  private readonly record: TransactionRecord;

  constructor(
    private readonly writer: StoreWriter,
    private readonly scratch: Scratch,
    private readonly selection: LoanSelection,
  ) {
    ({ session: this.session, partnerView: this.partnerView, record: this.record } = selection);
  }

  private async recordLoans(role: Role): Promise<void> {
    const { id: transaction, issues: file } = this.record;
    const terms = this.session.termsVersion || undefined;
    for await (const versions of this.selection.versions(role)) {
      if (role === 'writable')
        await locks.setMany(
          this.writer,
          versions.map((version) => [keyOf(version), transaction]),
        );
      const earlier = await loansOf(this.writer, transaction, versions);
      await loans.setMany(
        this.writer,
        versions.map((version, i) => [
          within(transaction, keyOf(version)),
          lent(earlier[i], { file, state: version.revision, terms }, role === 'writable' || undefined),
        ]),
      );
    }
  }

  /** The records of one of the two files. */
  private async *entries(role: Role): Entries {
    const { writer, session, partnerView } = this;
    const { id: transaction, issues: file } = this.record;
    const { format } = partnerView;
    const terms = session.termsVersion || undefined;
    for await (const versions of this.selection.versions(role)) {
      const views = versions.flatMap(({ kind, id, revision, feature }) => {
        const view = feature && partnerView.of(feature);
        return view ? [{ kind, id, revision, view, stored: feature }] : [];
      });
      if (format.codec.abilities.losesIds) await remember(writer, session.name, views);
      const written = await withLinksAsKeys(
        writer,
        partnerView,
        views.map(({ view }) => view),
        views.map(({ stored }) => stored),
      );
      yield views.map(({ view, stored: _, revision, ...ref }, i) => {
        const feature = written[i] ?? view;
        if (!isStamped(format, session.agreement)) return { feature };
        const stamp = stampFor(session.name, ref, { transaction, file, revision, terms });
        return stamped({ feature }, stamp, format, session.agreement);
      });
    }
  }

  /** Some features of each kind that the partner may draw, but of which it is lent none. */
  private async *examples(): Entries {
    const { writer, session, partnerView, record, selection } = this;
    // A loan of listed features is for correcting those.
    if (!record.region && selection.counts.writable > 0) return;
    for (const kind of await writer.kinds()) {
      const isAgreed = [record.kinds, partnerView.selection.kinds].every((kinds) => kinds?.includes(kind) ?? true);
      if (!isAgreed || selection.kinds.has(kind) || session.agreement.readOnly.kinds.includes(kind)) continue;
      yield (await sampleOf(writer, kind))
        .flatMap((stored) => partnerView.of(stored) ?? [])
        .map((feature) => ({ feature }));
    }
  }

  /** The check-out's area in the partner's coordinates. */
  private area(): Geometry | undefined {
    const { region } = this.record;
    if (!region) return undefined;
    const outline: Feature = { kind: '', id: '', properties: [], geometries: [['', outlineOf(region)]] };
    return shapesOf(this.partnerView.frame.map(outline, 'show'));
  }

  /** Records the locks and loans, and stages both files. */
  async issue(context: HubContext): Promise<Checkout> {
    const { writer, record, scratch, session } = this;
    const { problems, counts } = this.selection;
    const { format } = this.partnerView;
    if (counts.writable === 0) problems.report(warning('nothing-lent', { id: record.id }));
    if (this.partnerView.isKeyed) await noteKeyedCopy(writer, session.name, record.id, record.issues);
    await this.recordLoans('writable');
    await this.recordLoans('context');
    const envelope = await envelopeAt(writer, format);
    const transaction = record.issues > 1 ? `${record.id}.${record.issues}` : record.id;
    const write = async (role: Role, label: string): Promise<string> => {
      const shown = session.agreement.swapRoles === (role === 'writable') ? 'context' : 'writable';
      const bytes = encode(this.entries(role), {
        partnerView: this.partnerView,
        problems,
        scratch,
        ...envelope,
        transaction,
        role: shown,
        rules: session.agreement.rules,
        examples: role === 'writable' ? this.examples() : undefined,
        ...(role === 'writable' &&
          format.codec.abilities.embedsContext && {
            area: this.area(),
            context: this.entries('context'),
          }),
      });
      const { extension, chunks } = await outputOf(format, bytes);
      const name = `checkout-${transaction}-${label}${extension}`;
      return stage(context, writer, { partner: session.name, name }, chunks);
    };
    return {
      transaction: record.id,
      features: counts.writable,
      context: counts.context,
      writable: await write('writable', 'writable'),
      readOnly: await write('context', 'read-only'),
      revision: writer.head,
      deadline: record.deadline ?? null,
      problems: problems.list(),
    };
  }
}
