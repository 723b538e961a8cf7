import { sameRef } from '../../model/feature.js';
import { type Position, samePlace } from '../../model/geometry.js';
import { error } from '../../model/problem.js';
import type { Contact, Rulebook } from '../config/rules.js';
import type { Fault } from './fault.js';
import { distanceTo, type Figure, isWithinTolerance, segmentsOf } from './figure.js';
import type { Neighbours } from './neighbours.js';
import { ofKind, type Subject, type Survey } from './survey.js';

/*
 * `ends-on` and `lies-on`. Both say that certain positions of a feature, its anchors, must each touch another feature
 * of the listed kinds. For `ends-on` the anchors are the ends of its lines, and for `lies-on` all its vertices.
 */

interface Anchor {
  readonly figure: Figure;
  readonly contact: Contact;
  readonly tolerance: number;
  readonly at: Position;
}

/** A ring has no ends, and neither has a line where it meets another part of the same feature. */
function endsOf(figure: Figure, tolerance: number): Position[] {
  const { lines } = figure.outlines[0];
  return lines.flatMap((line) => {
    const ends = [line[0], line.at(-1)] as [Position, Position];
    if (line.length > 3 && samePlace(...ends)) return [];
    const others = segmentsOf(lines.filter((other) => other !== line));
    return ends.filter(
      (at) => !others.some((segment) => isWithinTolerance(distanceTo(segment, at, figure.scaleAt(at.y)), tolerance)),
    );
  });
}

export function anchorsOf(figure: Figure, contact: Contact, tolerance: number): Anchor[] {
  const { points, lines, polygons } = figure.outlines[0];
  const positions = contact.rule === 'ends-on' ? endsOf(figure, tolerance) : [points, lines, polygons].flat(3);
  return positions.map((at) => ({ figure, contact, tolerance, at }));
}

/** The anchors that touch nothing in this state of the store. */
async function looseIn(state: Neighbours, anchors: readonly Anchor[]): Promise<Set<Anchor>> {
  const loose = new Set(anchors);
  const probes = anchors.map((anchor) => ({
    anchor,
    box: anchor.figure.around(anchor.at, anchor.tolerance),
    wants: (kind: string) => anchor.contact.kinds.includes(kind),
  }));
  for await (const matches of state.search(probes)) {
    for (const [{ anchor }, other] of matches) {
      if (!loose.has(anchor) || sameRef(other.feature, anchor.figure.feature)) continue;
      if (other.touches(anchor.at, anchor.tolerance)) loose.delete(anchor);
    }
  }
  return loose;
}

/** An anchor, and those of the state before that it may continue. If one of those was loose, its fault is old. */
interface Suspect {
  readonly subject: Subject;
  readonly anchor: Anchor;
  readonly forerunners: Anchor[];
}

/** The old ends in the order of the new ones, also if the line was reversed. None if they cannot be paired. */
function pairedEnds(ends: readonly Anchor[], old: readonly Anchor[]): readonly Anchor[] {
  if (old.length !== ends.length) return [];
  const misfit = (order: readonly Anchor[]): number =>
    order.reduce((sum, { at }, i) => {
      const { x, y } = (ends[i] as Anchor).at;
      return sum + (at.x - x) ** 2 + (at.y - y) ** 2;
    }, 0);
  return misfit(old.toReversed()) < misfit(old) ? old.toReversed() : old;
}

function suspectsOf(subject: Subject, rulebook: Rulebook): Suspect[][] {
  const { figure, old } = subject;
  const { contacts, tolerance } = rulebook.of(figure.feature.kind);
  return contacts.map((contact) => {
    const anchors = anchorsOf(figure, contact, tolerance);
    const earlier = old ? anchorsOf(old, contact, tolerance) : [];
    const paired = contact.rule === 'ends-on' ? pairedEnds(anchors, earlier) : undefined;
    return anchors.map((anchor, i) => ({ subject, anchor, forerunners: paired ? paired.slice(i, i + 1) : earlier }));
  });
}

/** A loose end is also old if it has only passed to another feature, as when a pipe is split or two are joined. */
async function inheritedAnchors(survey: Survey, before: Neighbours, suspects: readonly Suspect[]): Promise<Anchor[][]> {
  const inherited = suspects.map((): Anchor[] => []);
  const probes = suspects.map(({ anchor }, i) => ({
    anchor,
    found: inherited[i] as Anchor[],
    box: anchor.figure.around(anchor.at, anchor.tolerance),
    wants: ofKind(anchor.figure.feature),
  }));
  for await (const matches of before.search(probes)) {
    for (const [{ anchor, found }, old] of matches) {
      if (!survey.isSubject(old.feature)) continue;
      const { contact, tolerance, at } = anchor;
      const isHere = (one: Anchor): boolean =>
        isWithinTolerance(distanceTo([at, at], one.at, old.scaleAt(at.y)), tolerance);
      found.push(...anchorsOf(old, contact, tolerance).filter(isHere));
    }
  }
  return inherited;
}

async function withoutOld(survey: Survey, suspects: readonly Suspect[]): Promise<readonly Suspect[]> {
  const { before } = survey;
  if (!before) return suspects;
  const inherited = await inheritedAnchors(survey, before, suspects);
  const lists = [...new Set(suspects.map(({ forerunners }) => forerunners)), ...inherited];
  const wasLoose = await looseIn(before, lists.flat());
  const excusing = new Set(lists.filter((list) => list.some((anchor) => wasLoose.has(anchor))));
  return suspects.filter(({ forerunners }, i) => !excusing.has(forerunners) && !excusing.has(inherited[i] as Anchor[]));
}

function faultOf({ subject: { cause }, anchor }: Suspect, rulebook: Rulebook): Fault {
  const { figure, contact, tolerance, at } = anchor;
  const { feature } = figure;
  const code = contact.rule === 'ends-on' ? 'loose-end' : 'not-lying-on';
  return {
    feature,
    cause,
    at,
    breach: rulebook.of(feature.kind).breach,
    describe(words) {
      const reach = { kinds: words.kinds(contact.kinds), tolerance };
      const culprit = words.nameOf(cause);
      return culprit ? error(`${code}.stranded`, { ...reach, ...culprit }) : error(`${code}.own`, reach);
    },
  };
}

/** One fault for each loose end, and one for each feature that does not lie on what it should. */
export async function contactFaults(survey: Survey, subjects: readonly Subject[]): Promise<Fault[]> {
  const groups = subjects.flatMap((subject) => suspectsOf(subject, survey.rulebook));
  const all = groups.flat();
  const loose = await looseIn(
    survey.now,
    all.map(({ anchor }) => anchor),
  );
  const fresh = new Set(
    await withoutOld(
      survey,
      all.filter(({ anchor }) => loose.has(anchor)),
    ),
  );
  return groups
    .map((group) => group.filter((suspect) => fresh.has(suspect)))
    .flatMap((group) => (group[0]?.anchor.contact.rule === 'lies-on' ? group.slice(0, 1) : group))
    .map((suspect) => faultOf(suspect, survey.rulebook));
}
