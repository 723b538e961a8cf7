import { shapesOf } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import { type Position, samePlace } from '../../../model/geometry.js';
import { warning } from '../../../model/problem.js';
import type { Ground } from '../../view/ground.js';
import { statedCrs } from '../../view/partner-view.js';
import type { Attempt, Evaluation, MergedRecord } from '../types.js';
import type { Finding, Guard } from './guard.js';
import { entryFor, leastAlike } from './guard.js';
import { editsGeometry, inWords, offsetsIn, POSITIONS, positionsOf } from './moves.js';
import { hasSkippedRecord } from './skipped-records.js';

/** Smaller shifts, in metres, come from rounding. */
const LEAST_SHIFT = 0.05;
/** Datum shifts that differ by this many metres are not two fits of the same quality: one of them is the wrong one. */
const WRONG_DATUM_SHIFT = 2;
/** Nothing stays in place under a datum shift, so two features are enough to show one. */
const LEAST_CONVERTED = 2;
/** How far two offsets may differ and still be the same shift. A datum shift varies a little from place to place. */
const TOLERANCE = { metres: 0.02, share: 0.2 };
/** How many offsets of each kind are kept. */
const SAMPLE = 200;
/** Where along a feature its positions are measured. */
const SPREAD = [0, 0.25, 0.5, 0.75, 1];
/** The share of a file's features that may stay in place while the others shift. */
const MOST_STAYING = 0.2;

/** What has happened to the features of one kind, as far as the hub had them and they have a place of their own. */
interface Moves {
  /** The sender's name for the kind. */
  readonly name: string;
  stayed: number;
  reshaped: number;
  /** How many were moved as a whole, and the offsets of the first of them in metres. */
  moved: number;
  readonly offsets: Position[];
}

function hasPlace(feature: Feature): boolean {
  const shape = shapesOf(feature)[0];
  if (shape?.type === 'point') return true;
  const curve = shape?.type === 'area' ? shape.rings[0] : shape;
  return curve !== undefined && !(curve.type === 'line' && curve.vertices[0]?.ref);
}

const lengthOf = ({ x, y }: Position): number => Math.hypot(x, y);

const isNear = (offset: Position, shift: Position): boolean =>
  Math.hypot(offset.x - shift.x, offset.y - shift.y) <= Math.max(TOLERANCE.metres, TOLERANCE.share * lengthOf(shift));

function medianOf(offsets: readonly Position[]): Position {
  const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? 0;
  return { x: median(offsets.map(({ x }) => x)), y: median(offsets.map(({ y }) => y)) };
}

/** The offset by which most of a feature's vertices have moved. Undefined if it has been reshaped instead. */
function offsetOf(before: Position[], after: Position[], offset: Ground['offset']): Position | undefined {
  if (before.length !== after.length || before.length === 0) return undefined;
  // Converting positions is slow, so only a few that are spread along the feature are measured.
  const last = before.length - 1;
  const spread = SPREAD.map((share) => Math.round(share * last)).filter((i, n, all) => n === 0 || i !== all[n - 1]);
  // The usual edit leaves most of them where they were.
  if (spread.filter((i) => samePlace(before[i] as Position, after[i] as Position)).length > spread.length / 2)
    return undefined;
  const offsets = spread.map((i) => offset(before[i] as Position, after[i] as Position));
  const median = medianOf(offsets);
  const alike = offsets.filter((one) => isNear(one, median)).length;
  return alike > offsets.length / 2 && lengthOf(median) >= LEAST_SHIFT ? median : undefined;
}

interface CommonShift {
  readonly offset: Position;
  readonly count: number;
  readonly of: number;
}

/** The shift that most of these features share, if hardly any has stayed in place. */
function commonShift(kinds: readonly Moves[], least: number): CommonShift | undefined {
  const sum = (of: (moves: Moves) => number): number => kinds.reduce((total, moves) => total + of(moves), 0);
  const offset = medianOf(kinds.flatMap(({ offsets }) => offsets));
  const count = sum(({ moved, offsets }) =>
    moved === 0 ? 0 : Math.round((moved * offsets.filter((one) => isNear(one, offset)).length) / offsets.length),
  );
  const of = sum(({ stayed, reshaped, moved }) => stayed + reshaped + moved);
  const isCommon = count >= least && count >= of / 2 && sum(({ stayed }) => stayed) <= MOST_STAYING * of;
  return isCommon ? { offset, count, of } : undefined;
}

async function isInAnotherCrs({ attempt: { writer, session }, input }: Evaluation): Promise<boolean> {
  const { terms } = session.agreement;
  const sent = statedCrs(await session.format(writer), terms) ?? session.crs;
  return sent !== (statedCrs(input.format, terms, input.crs) ?? session.crs);
}

/**
 * Finds that all features of a file, or all of one kind, have moved by the same distance in the same direction. In a
 * file that has come back in another CRS, that is a `datum-shift`. Otherwise it is a `uniform-shift`, and may be meant.
 */
export class Shift implements Guard {
  private readonly kinds = new Map<string, Moves>();
  private readonly offset: Ground['offset'];
  private marksUpdates = false;
  private inserted = 0;

  constructor(private readonly attempt: Attempt) {
    this.offset = offsetsIn(attempt);
  }

  note(merged: MergedRecord): void {
    const { before, record, verdict } = merged;
    const { delivered, ref, as, mark } = record;
    if (!before && delivered && verdict.edited && hasPlace(delivered)) this.inserted++;
    if (!before || !delivered || !hasPlace(before)) return;
    if (mark === 'update') this.marksUpdates = true;
    const moves = entryFor(this.kinds, ref.kind, () => ({
      name: as.kind,
      stayed: 0,
      reshaped: 0,
      moved: 0,
      offsets: [],
    }));
    if (!editsGeometry(merged)) moves.stayed++;
    else if (moves.offsets.length === SAMPLE) moves.moved++;
    else {
      const offset = offsetOf(positionsOf(shapesOf(before)), positionsOf(shapesOf(delivered)), this.offset);
      if (offset) moves.moved = moves.offsets.push(offset);
      else moves.reshaped++;
    }
  }

  async findings(evaluation: Evaluation): Promise<Finding[]> {
    return [...this.undoneShift(), ...(await this.appliedShift(evaluation))];
  }

  /**
   * The merge knows the usual other datum shifts, and puts the vertices that only they have moved back in place. But a
   * new vertex may have been drawn before the conversion or after it, and the hub cannot tell which. And where the shift
   * is metres, even values are in doubt: the sender may have seen each feature in the place of its neighbour.
   */
  private undoneShift(): Finding[] {
    const shift = this.attempt.partnerView.roundTrip?.otherShift;
    const offset = shift && this.offset(shift.from, shift.to);
    const all = [...this.kinds.values()];
    const edited = all.reduce((sum, { reshaped, moved }) => sum + reshaped + moved, 0);
    const drawn = edited + this.inserted;
    if (!offset || lengthOf(offset) < LEAST_SHIFT) return [];
    const count = all.reduce((sum, { stayed }) => sum + stayed, edited);
    const moved = { count, kind: all.length === 1 ? all[0]?.name : undefined, ...inWords(offset) };
    if (drawn > 0) return [{ problem: warning('datum-shift.drawn', { ...moved, drawn }), subjects: [POSITIONS] }];
    const isWrong = count >= LEAST_CONVERTED && lengthOf(offset) >= WRONG_DATUM_SHIFT;
    return isWrong ? [{ problem: warning('datum-shift', moved), subjects: [POSITIONS] }] : [];
  }

  private async appliedShift(evaluation: Evaluation): Promise<Finding[]> {
    const all = [...this.kinds.values()];
    if (all.every(({ moved }) => moved === 0)) return [];
    const isConverted = await isInAnotherCrs(evaluation);
    const finding = (
      key: 'datum-shift' | 'uniform-shift',
      { offset, ...counts }: CommonShift,
      kind?: string,
    ): Finding => ({
      problem: warning(key, { ...counts, kind, ...inWords(offset) }),
      subjects: [POSITIONS],
    });

    const whole = commonShift(all, isConverted ? LEAST_CONVERTED : leastAlike(this.marksUpdates));
    if (whole && !(await hasSkippedRecord(evaluation, this.kinds.keys(), hasPlace)))
      return [
        finding(isConverted ? 'datum-shift' : 'uniform-shift', whole, all.length === 1 ? all[0]?.name : undefined),
      ];
    // One layer may have been dragged, while the others stayed. A few features of a rare kind may well move together.
    for (const [kind, moves] of this.kinds) {
      const shift = commonShift([moves], leastAlike(true));
      if (shift && !(await hasSkippedRecord(evaluation, [kind], hasPlace)))
        return [finding('uniform-shift', shift, moves.name)];
    }
    return [];
  }
}
