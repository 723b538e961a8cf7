// A hub of one feature, made of the product's pure parts: the replica protocol and `propose`. It adds only what the
// store does in the product. Every function returns a new hub, so that a search can branch at any point.
//
// A state is an array of three values, or null where the feature does not exist.

import { EXACT } from '../../../../src/diff/equal.js';
import { asksFor, propose } from '../../../../src/diff/propose.js';
import { delivered, evidenceOfHeld, wholeState } from '../../../../src/sync/replica/delivered.js';
import {
  basesOfDroppedIssues,
  lent,
  loanBuiltOn,
  mayHaveLaterIssue,
  returned,
} from '../../../../src/sync/replica/loans.js';
import { stanceOnNews } from '../../../../src/sync/replica/news.js';
import * as protocol from '../../../../src/sync/replica/protocol.js';

export const FIELDS = ['A', 'B', 'C'];

export const same = (a, b) => (a && b ? a.every((value, i) => value === b[i]) : !a && !b);

const featureOf = (state) =>
  state
    ? {
        kind: 'k',
        id: '1',
        geometries: [],
        properties: state.flatMap((value, i) => (value ? [[FIELDS[i], value]] : [])),
      }
    : undefined;
const stateOf = (feature) =>
  feature ? FIELDS.map((name) => feature.properties.find(([its]) => its === name)?.[1]) : null;

function viewsOf({ versions }) {
  return {
    rules: EXACT,
    of: ({ state }) => (typeof state === 'number' ? featureOf(versions[state - 1]) : (state ?? undefined)),
    versionFor(view) {
      const revision = view ? versions.findLastIndex((state) => same(state, stateOf(view))) + 1 : 0;
      return revision === versions.length ? { state: revision } : { state: view ?? null, at: view && versions.length };
    },
  };
}

export const newest = ({ versions }) => versions.at(-1);
const withBook = (hub, p, changes) => ({ ...hub, books: hub.books.with(p, { ...hub.books[p], ...changes }) });

/** Both partners have the first version: a fed one has confirmed it in file 1, and a borrower was lent it. */
export function newHub(first, kinds) {
  const book = ({ borrows }) => ({
    replica: borrows
      ? lent(undefined, { file: 1, state: 1 }, true)
      : protocol.confirmed(protocol.fileSent(protocol.NOTHING, { file: 1, state: 1 }), 1),
    sent: 1,
    confirmed: 1,
  });
  return { versions: [first], books: kinds.map(book) };
}

export const commit = (hub, state) => (same(state, newest(hub)) ? hub : { ...hub, versions: [...hub.versions, state] });

/** The partner's next file, if it is due one. */
export function send(hub, p, full = false) {
  const { replica, sent } = hub.books[p];
  const [due, file] = [newest(hub), sent + 1];
  const isBehind = protocol.finalVersions(replica).some((version) => !same(stateOf(viewsOf(hub).of(version)), due));
  if (!isBehind && !full) return { hub };
  // A full copy has no record of a feature that neither side has.
  const next = isBehind || due ? protocol.fileSent(replica, { file, state: due && hub.versions.length }) : replica;
  return {
    hub: withBook(hub, p, { replica: next, sent: file, ...(full && { lastFull: file }) }),
    file: { file, state: due },
  };
}

export function refresh(hub, p) {
  const { replica, sent } = hub.books[p];
  const [state, file] = [newest(hub), sent + 1];
  const next = lent(replica, { file, state: state && hub.versions.length }, true);
  return { hub: withBook(hub, p, { replica: next, sent: file }), file: { file, state } };
}

export function confirm(hub, p, file) {
  return withBook(hub, p, { replica: protocol.confirmed(hub.books[p].replica, file), confirmed: file });
}

/** Notes what the hub knows when a record comes. `origin` is the file that its stamp or its comment names. */
export function arrive(hub, p, { state, partial, origin, borrows }) {
  const { sent, confirmed } = hub.books[p];
  const replica = origin
    ? (borrows ? loanBuiltOn : protocol.builtOn)(hub.books[p].replica, origin.file)
    : hub.books[p].replica;
  const revisions = hub.versions.map((_, i) => i + 1);
  const isOutdated = origin !== undefined && protocol.isOutdated(replica, origin.file);
  const bases = isOutdated
    ? protocol.versionsFrom(revisions, { state: origin.revision }, 0)
    : protocol.basesOf(replica, revisions, 0);
  if (borrows && !origin) bases.push(...basesOfDroppedIssues(replica, revisions, { state: 1 }));
  const record = featureOf(state);
  if (borrows && !isOutdated && stanceOnNews(replica, replica, { record, partial }, viewsOf(hub)) === 'takes-back')
    bases.push({ ...replica.was[0], doubtful: true });
  const views = bases.map((base) => ({ ...base, view: viewsOf(hub).of(base) }));
  const agrees = same(state, newest(hub));
  return { record, partial, origin, borrows, agrees, sent, confirmed, bases: views };
}

/** What an arrival does to the newest version. `disputed` and `leftAlone` have the numbers of fields, or 'exists'. */
export function judge(hub, { record, partial, bases, agrees }, take) {
  const now = newest(hub);
  const result = { next: now, disputed: [], leftAlone: [] };
  if (agrees) return result;
  const mark = record ? undefined : partial ? 'delete' : 'omitted';
  const proposal = propose({ bases, hub: featureOf(now), delivered: record, mark, known: true, partial, rules: EXACT });
  const indexOf = ({ name }) => FIELDS.indexOf(name);
  const edited = (state, edits) =>
    edits.reduce((all, edit) => all.with(indexOf(edit), edit.value ?? edit.partner), state);
  const asked = (wanted, isDisputed) => ({
    ...result,
    next: isDisputed && take !== 'partner' ? now : wanted,
    disputed: isDisputed ? ['exists'] : [],
    setsBack: proposal.setBack,
  });
  switch (proposal.type) {
    case 'lagging':
      return { ...result, leftAlone: ['exists'] };
    case 'insert':
      return asked(stateOf(record), proposal.setBack);
    case 'delete':
      return asked(null, proposal.contested || proposal.setBack);
    case 'revive':
      return asked(
        edited(hub.versions.findLast(Boolean), [...proposal.merge.edits, ...proposal.merge.conflicts]),
        true,
      );
    case 'update': {
      const { edits, conflicts, lagging } = proposal.merge;
      return {
        next: asksFor(proposal.merge) ? edited(now, take === 'partner' ? [...edits, ...conflicts] : edits) : now,
        disputed: conflicts.map(indexOf),
        leftAlone: lagging.map(indexOf),
        setsBack: conflicts.some(({ setBack }) => setBack),
      };
    }
    default:
      return result;
  }
}

/** Applies a judged arrival, and tells the protocol. `held` is set where that happens late, after a decision. */
export function accept(before, p, arrival, { next, setsBack }, held) {
  const hub = commit(before, next);
  const book = hub.books[p];
  const { record, partial, origin, borrows } = arrival;
  const replica = origin ? (borrows ? loanBuiltOn : protocol.builtOn)(book.replica, origin.file) : book.replica;
  const mayBeOtherCopy = borrows
    ? book.sent > 1 && (!origin || mayHaveLaterIssue(replica, origin.file, book.sent))
    : origin && protocol.hasLaterCopy(replica, origin.file);
  const late = held ? evidenceOfHeld(replica, arrival.confirmed, held.isOvertaken) : 'current';
  const event = {
    record,
    partial,
    evidence: mayBeOtherCopy ? 'possible' : borrows ? (setsBack ? 'decided' : 'current') : late,
    stamp: origin?.file,
    before: featureOf(newest(before)),
    after: featureOf(next),
    revision: hub.versions.length,
    lastSent: arrival.sent,
    fullCopy: book.lastFull > arrival.confirmed ? book.lastFull : undefined,
  };
  const updated = borrows
    ? returned(replica, event, viewsOf(hub))
    : protocol.confirmed(delivered(replica, event, viewsOf(hub)), book.confirmed);
  return withBook(hub, p, { replica: updated });
}

export function cancel(hub, p, { record, partial }) {
  const { replica } = hub.books[p];
  const state = wholeState(replica, { record, partial, after: featureOf(newest(hub)) }, viewsOf(hub));
  return withBook(hub, p, { replica: protocol.strayed(replica, viewsOf(hub).versionFor(state)) });
}
