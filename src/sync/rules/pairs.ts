import { keyOf, sameRef } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import { error, type Problem } from '../../model/problem.js';
import type { Ruleset } from '../config/rules.js';
import type { Fault, Words } from './fault.js';
import { Figure } from './figure.js';
import type { Neighbours } from './neighbours.js';
import { type Overlap, overlapOf, stackOf } from './overlap.js';
import { stripsOf } from './strips.js';
import { ofKind, type Subject, type Survey } from './survey.js';

// `overlap: false` and `stacked: false`, which forbid two features of one kind to share their place.

interface PairRule {
  applies(ruleset: Ruleset): boolean;
  /** Boxes that meet the extent of every feature with which the figure could break the rule. */
  searchBoxes(figure: Figure, tolerance: number): Box[];
  measure(a: Figure, b: Figure, tolerance: number): Overlap | undefined;
  /** A heap of a hundred copies is a hundred faults, and not five thousand. */
  readonly oncePerFeature: boolean;
}

const PAIR_RULES: readonly PairRule[] = [
  { applies: ({ noOverlap }) => noOverlap, searchBoxes: stripsOf, measure: overlapOf, oncePerFeature: false },
  {
    applies: ({ noStacking }) => noStacking,
    searchBoxes: (figure, tolerance) => figure.segments.all.slice(0, 1).map(([at]) => figure.around(at, tolerance)),
    measure: stackOf,
    oncePerFeature: true,
  },
];

interface Pair {
  readonly subject: Subject;
  readonly other: Figure;
  readonly overlap: Overlap;
  readonly tolerance: number;
}

/** An old overlap may seem to grow by this share, when it is computed from other vertices. */
const GROWTH = 1e-3;

/**
 * Leaves out the pairs that overlapped at least as much before. Either feature may have been another one then: a
 * parcel that is divided passes its old overlap on to a piece.
 */
async function withoutOld(survey: Survey, before: Neighbours, rule: PairRule, pairs: readonly Pair[]): Promise<Pair[]> {
  const olds = await before.reader.newest(pairs.map(({ other }) => other.feature));
  const probes = pairs.map((pair, i) => ({
    pair,
    box: pair.other.around(pair.overlap.at, pair.tolerance),
    wants: ofKind(pair.other.feature),
    oldOther: Figure.of(olds[i]?.feature, before.scaleAt),
    /** The old states of changed features that were at this place. */
    replaced: [] as Figure[],
  }));
  for await (const matches of before.search(probes)) {
    for (const [{ pair, replaced }, old] of matches)
      if (survey.isSubject(old.feature) && old.touches(pair.overlap.at, pair.tolerance)) replaced.push(old);
  }
  const fresh = probes.filter(({ pair: { subject, other, overlap, tolerance }, oldOther, replaced }) => {
    const wasAsBad = (a: Figure | undefined, b: Figure | undefined): boolean => {
      const old = a && b && !sameRef(a.feature, b.feature) && rule.measure(a, b, tolerance);
      return !!old && overlap.size <= old.size * (1 + GROWTH);
    };
    const others = survey.isSubject(other.feature) ? [oldOther, ...replaced] : [oldOther];
    return ![subject.old, ...replaced].some((a) => others.some((b) => wasAsBad(a, b)));
  });
  return fresh.map(({ pair }) => pair);
}

function describe({ other, overlap: { type, size } }: Pair, words: Words): Problem {
  const name = words.nameOf(other.feature);
  if (type === 'stack') return name ? error('stacked.named', name) : error('stacked.unseen', {});
  const rounded = Number(size < 1 ? size.toPrecision(2) : size.toFixed(2));
  return name ? error(`overlap.${type}`, { ...name, size: rounded }) : error('overlap.unseen', {});
}

async function* pairsUnder(survey: Survey, rule: PairRule, subjects: readonly Subject[]): AsyncIterable<Pair> {
  const { rulebook, before } = survey;
  const probes = subjects.flatMap((subject) => {
    const { feature } = subject.figure;
    const ruleset = rulebook.of(feature.kind);
    const boxes = rule.applies(ruleset) ? rule.searchBoxes(subject.figure, ruleset.tolerance) : [];
    // Several boxes of one subject may find the same feature.
    const met = boxes.length > 1 ? new Set<string>() : undefined;
    return boxes.map((box) => ({ subject, box, met, tolerance: ruleset.tolerance, wants: ofKind(feature) }));
  });
  const reported = new Set<Subject>();
  const isDone = (subject: Subject): boolean => rule.oncePerFeature && reported.has(subject);
  for await (const matches of survey.now.search(probes)) {
    const pairs: Pair[] = [];
    for (const [{ subject, met, tolerance }, other] of matches) {
      const [own, key] = [keyOf(subject.figure.feature), keyOf(other.feature)];
      // Where both are checked, the pair is found from the one that sorts last.
      if (key === own || isDone(subject) || met?.has(key) || (key > own && survey.isSubject(other.feature))) continue;
      met?.add(key);
      const overlap = rule.measure(subject.figure, other, tolerance);
      if (overlap) pairs.push({ subject, other, overlap, tolerance });
    }
    for (const pair of before && pairs.length > 0 ? await withoutOld(survey, before, rule, pairs) : pairs) {
      if (!isDone(pair.subject)) yield pair;
      reported.add(pair.subject);
    }
  }
}

export async function* pairFaults(survey: Survey, subjects: readonly Subject[]): AsyncIterable<Fault> {
  for (const rule of PAIR_RULES) {
    for await (const pair of pairsUnder(survey, rule, subjects)) {
      const { figure, cause } = pair.subject;
      yield {
        feature: figure.feature,
        other: pair.other.feature,
        cause,
        at: pair.overlap.at,
        breach: survey.rulebook.of(figure.feature.kind).breach,
        describe: (words) => describe(pair, words),
      };
    }
  }
}
