import { digestOf, madeId, versionOf } from '../../model/digest.js';
import { ANONYMOUS, type Feature, keyOf, type Ref } from '../../model/feature.js';
import type { Json } from '../../model/json.js';
import { refused } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { Card, Catalogue } from './catalogue.js';
import { occurrenceIn } from './comments.js';
import { fieldsOf } from './fields.js';
import { readRecord, type Targets } from './read-record.js';
import { identityOf, type RawRecord } from './records.js';
import { BY_IDR } from './vocabulary.js';

/** How far a digest follows references between records without an ID. A bound makes cycles harmless. */
const DIGEST_DEPTH = 3;
/** Stands, with a line number, for an ID that is not made yet. No name that is read holds NUL. */
const UNNAMED = `${ANONYMOUS}\0`;

function targetsIn(catalogue: Catalogue, idOf: (line: number) => string, version: (card: Card) => Json): Targets {
  const refTo = ({ kind, id, line }: Card): Ref => ({ kind, id: id || idOf(line) });
  const noteOn = (card: Card): Json => ({ [BY_IDR]: card.old ? version(card) : true });
  return {
    link(idr) {
      const card = catalogue.card(idr);
      return { ...refTo(card), note: noteOn(card) };
    },
    vertex(spot, old) {
      if (spot.at) return spot.at;
      const nowhere = { x: 0, y: 0, unplaced: true } as const;
      if ('ref' in spot) return { ...(catalogue.place(catalogue.point(spot.ref, old)) ?? nowhere), ref: spot.ref };
      const card = catalogue.card(spot.idr);
      const at = catalogue.place(card);
      // A reference follows the current version of its point, and this position is not meant to.
      const fixed = card.old && !old;
      if (!card.spot || (fixed && !at)) {
        throw refused('not-a-point', { line: card.line });
      }
      return at && fixed ? at : { ...(at ?? nowhere), ref: refTo(card), note: noteOn(card) };
    },
  };
}

/** Makes the IDs of the records that have none, and resolves references with them. */
export class Identities {
  readonly targets: Targets;
  private readonly drafts: Targets;
  private readonly ids: ScratchTable;
  private readonly digests: ScratchTable;
  /** For each ID given, a higher occurrence to try next. */
  private readonly taken: ScratchTable;

  constructor(
    private readonly catalogue: Catalogue,
    scratch: Scratch,
  ) {
    this.ids = scratch.table();
    this.digests = scratch.table();
    this.taken = scratch.table();
    this.drafts = targetsIn(
      catalogue,
      (line) => UNNAMED + line,
      () => true,
    );
    this.targets = targetsIn(
      catalogue,
      (line) => this.idAt(line),
      ({ line }) => this.remembered(line, 'version', versionOf),
    );
  }

  async nameAnonymous(): Promise<void> {
    for await (const batch of this.catalogue.records('anonymous')) for (const raw of batch) this.name(raw);
  }

  idAt(line: number): string {
    return this.ids.get(String(line)) as string;
  }

  private name(raw: RawRecord): void {
    const { kind, old } = identityOf(fieldsOf(raw.lines[0] as string));
    const digest = this.digest(raw.line, DIGEST_DEPTH);
    const slot = (occurrence: number): string => `${keyOf({ kind, id: digest })} ${old} ${occurrence}`;
    const wanted = occurrenceIn(raw) ?? 1;
    let occurrence = wanted;
    for (let next = this.taken.get(slot(occurrence)); next !== undefined; next = this.taken.get(slot(occurrence))) {
      occurrence = Number(next);
    }
    for (const used of [wanted, occurrence]) this.taken.set(slot(used), String(occurrence + 1));
    this.ids.set(String(raw.line), madeId(digest, occurrence));
  }

  private digest(line: number, depth: number): string {
    return this.remembered(line, depth, (draft) =>
      digestOf(draft, ({ id }) => {
        if (!id.startsWith(UNNAMED)) return id;
        return depth > 0 ? this.digest(Number(id.slice(UNNAMED.length)), depth - 1) : '';
      }),
    );
  }

  /** A spoilt record has an empty digest. Its fault is reported when it is read in earnest. */
  private remembered(line: number, purpose: number | string, make: (draft: Feature) => string): string {
    const key = `${line} ${purpose}`;
    const known = this.digests.get(key);
    if (known !== undefined) return known;
    const draft = readRecord(this.catalogue.recordAt(line), this.drafts, '', () => {});
    const digest = draft ? make(draft.feature) : '';
    if (purpose !== DIGEST_DEPTH) this.digests.set(key, digest);
    return digest;
  }
}
