import { keyOf, type Ref } from '../../model/feature.js';
import type { Position } from '../../model/geometry.js';
import { GeodeltaError, refused } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { fieldsOf, quoted, tagOf } from './fields.js';
import type { SwingText } from './lines.js';
import { type Spot, spotOf } from './positions.js';
import { identityOf, type RawRecord, recordsOf } from './records.js';
import type { Needs } from './scan.js';

/** What a reference needs to know of a record. The ID is empty where the record has none. */
export interface Card extends Ref {
  readonly line: number;
  readonly old: boolean;
  /** Null where the record is no point, or its position cannot be read. */
  readonly spot: Spot | null;
  /** The line of another record with the same IDR. */
  readonly rival?: number;
}

const lineKey = (line: number): string => String(line).padStart(12, '0');

function parsed<T>(text: string | undefined): T | undefined {
  return text === undefined ? undefined : (JSON.parse(text) as T);
}

function spotIn({ lines }: RawRecord): Spot | null {
  const line = lines.find((text) => tagOf(text) === 'P');
  try {
    return line === undefined ? null : spotOf(fieldsOf(line));
  } catch (cause) {
    // The fault is reported when the record itself is read.
    if (cause instanceof GeodeltaError) return null;
    throw cause;
  }
}

/** The records that others may need, in scratch tables: a reference may point anywhere in the file (§49). */
export class Catalogue {
  private readonly byIdr: ScratchTable;
  private readonly points: ScratchTable;
  /** The last old state of each point. */
  private readonly oldPoints: ScratchTable;
  private readonly places: ScratchTable;
  /** Whole records by line: those without an ID, and the other old states. */
  private readonly anonymous: ScratchTable;
  private readonly old: ScratchTable;

  constructor(private readonly scratch: Scratch) {
    this.byIdr = scratch.table();
    this.points = scratch.table();
    this.oldPoints = scratch.table();
    this.places = scratch.table();
    this.anonymous = scratch.table();
    this.old = scratch.table();
  }

  async fill(file: SwingText, needs: Needs): Promise<void> {
    for await (const batch of recordsOf(file)) {
      for (const raw of batch) this.add(raw, needs);
      await this.scratch.settle();
    }
  }

  recordAt(line: number): RawRecord {
    return parsed(this.old.get(lineKey(line)) ?? this.anonymous.get(lineKey(line))) as RawRecord;
  }

  /** In file order. */
  async *records(which: 'anonymous' | 'old'): AsyncIterable<readonly RawRecord[]> {
    for await (const batch of this[which].entries()) {
      yield batch.map(([, text]) => JSON.parse(text) as RawRecord);
      await this.scratch.settle();
    }
  }

  card(idr: string): Card {
    const card = parsed<Card>(this.byIdr.get(idr));
    if (!card) {
      throw refused('unknown-idr', { idr: quoted(idr) });
    }
    if (card.rival === undefined) return card;
    throw refused('ambiguous-idr', { first: card.line, second: card.rival, idr: quoted(idr) });
  }

  /** A deleted point is there only for the old states that used it. */
  point(ref: Ref, forOldState: boolean): Card | undefined {
    const key = keyOf(ref);
    return parsed(this.points.get(key) ?? (forOldState ? this.oldPoints.get(key) : undefined));
  }

  /** Follows a chain of points. Undefined where it leaves the file. */
  place(start: Card | undefined): Position | undefined {
    if (!start?.spot || start.spot.at) return start?.spot?.at;
    const chain = new Set<number>();
    let card: Card | undefined = start;
    let place: Position | null | undefined;
    while (place === undefined) {
      const spot: Spot | null | undefined = card?.spot;
      if (!card || !spot || spot.at) place = spot?.at ?? null;
      else if (chain.has(card.line)) {
        throw refused('reference-loop', { line: card.line });
      } else {
        chain.add(card.line);
        place = parsed(this.places.get(String(card.line)));
        card = 'idr' in spot ? this.card(spot.idr) : this.point(spot.ref, card.old);
      }
    }
    for (const line of chain) this.places.set(String(line), JSON.stringify(place));
    return place ?? undefined;
  }

  private add(raw: RawRecord, needs: Needs): void {
    const opener = fieldsOf(raw.lines[0] as string);
    const { kind, id, idr, old } = identityOf(opener);
    if (id === '' || old) this[id === '' ? 'anonymous' : 'old'].set(lineKey(raw.line), JSON.stringify(raw));
    const isPoint = needs.points && opener.tag === 'RP';
    if (!isPoint && !needs.idrs) return;
    const text = JSON.stringify({ kind, id, line: raw.line, old, spot: isPoint ? spotIn(raw) : null } satisfies Card);
    if (isPoint && id !== '') (old ? this.oldPoints : this.points).set(keyOf({ kind, id }), text);
    if (!needs.idrs || idr === '') return;
    const first = parsed<Card>(this.byIdr.get(idr));
    this.byIdr.set(idr, first ? JSON.stringify({ rival: raw.line, ...first }) : text);
  }
}
