import { readFileSync } from 'node:fs';

/*
 * The faults of release 0.1.0 that lost edits, each as a few replacements in today's source. `plant-faults.mjs` puts
 * them back one at a time, to show that the simulation finds them. A replacement is [file, text, text with the fault].
 */

const MERGE = 'src/diff/merge.ts';
const DELIVERED = 'src/sync/replica/delivered.ts';
const UPDATES = 'src/sync/delivery/merge/replica-updates.ts';
const DECIDE = 'src/sync/delivery/decide.ts';
const RECOGNISE = 'src/sync/delivery/recognise.ts';
const OMISSIONS = 'src/sync/delivery/checks/omissions.ts';

export const FAULTS = {
  // A decided file counts as what its sender has now, whatever that has confirmed since.
  'late-decision': [[UPDATES, "if (!redelivery) return 'current';", "return 'current';"]],

  // A record that equals a sent state is taken as proof that the file was applied.
  'equal-value': [
    [
      DELIVERED,
      'const sent = sentAfter(replica, delivery);',
      `const whole = wholeState(replica, delivery, views);
      const shown = (replica.sent ?? []).findLastIndex((one) => whole && sameState(views.of(one), whole, views.rules));
      const rest = sentAfter(replica, delivery)?.slice(shown + 1);
      const sent = rest?.length ? rest : undefined;`,
    ],
  ],

  // A waiting full copy is forgotten for each feature that the partner delivers.
  'full-copy': [
    [
      DELIVERED,
      'isWiped ? [...(replica.sent ?? []), { file: fullCopy, state: null }] : replica.sent;',
      'replica.sent?.filter(({ file }) => file !== fullCopy);',
    ],
  ],

  // A sent value that the partner had replaced counts as its edit when a late file brings it back.
  'unconfirmed-feed': [
    [
      MERGE,
      'const sources = bases.filter(({ state }) =>',
      'const sources = bases.filter(({ state, passed }) => !(Array.isArray(passed) && passed.includes(fieldKey(field))) &&',
    ],
  ],

  // A cut snapshot whose deletes are turned down still counts as what its sender has.
  'cut-snapshot': [
    [DECIDE, 'return cut || ', 'return '],
    [UPDATES, "record.doubt === 'mass-delete' || ", ''],
    [
      UPDATES,
      'this.evidenceForMainCopy(merged)',
      "record.doubt === 'mass-delete' ? 'current' : this.evidenceForMainCopy(merged)",
    ],
  ],

  // A closed loan is forgotten, so its file returns the open one.
  'earlier-loan': [
    ['src/sync/replica/loans.ts', 'batch.filter(([, loan]) => loan.writable)', '[]'],
    [
      RECOGNISE,
      'if (!isLoanOf(record, session.name)) return',
      'if (!isLoanOf(record, session.name) || isFinished(record)) return',
    ],
    [RECOGNISE, ' || (from !== undefined && from !== checkout.id)', ''],
  ],

  // The lent file is taken as an edit of the interim return.
  'interim-return': [['src/sync/delivery/checks/copy-signs.ts', 'this.noteStance(INTERIM_RETURNS, stance);', ';']],

  // A record of a lent feature is compared with the loan alone.
  'fed-and-lent': [['src/sync/delivery/merge/bases.ts', 'if (loan && replica) {', 'if (false) {']],

  // The bytes of the last snapshot are a duplicate, though a feed file has come between.
  'same-bytes': [['src/sync/delivery/admit.ts', 'session.record.sent > (known.confirmed ?? 0) ?', 'false ?']],

  // A snapshot cannot delete a feature that its sender was only fed.
  'fed-then-deleted': [[OMISSIONS, 'if (isWholeCopy && sent > 0)', 'if (false)']],

  // The omission of a feature that has left the sender's scope is passed over.
  'delete-out-of-scope': [[OMISSIONS, 'unseen.filter((_, i) => !partnerView.seen(sendersStates[i]))', 'unseen']],

  // An old file that changes nothing counts as what its sender has now.
  'old-file': [[DECIDE, '(plan.stale || plan.repeats !== undefined) &&', 'false &&']],

  // A feature to which the master has given its own ID is a second feature.
  'own-ids': [['src/sync/delivery/checks/new-ids.ts', 'this.isActive = plan.snapshot &&', 'this.isActive = false &&']],

  // A new feature overwrites the operator's under its ID, or one that waits in the sender's feed.
  'colliding-id': [
    [
      'src/sync/delivery/merge/own-insert.ts',
      'const sent = bases',
      "if (isUnsent || !(plan.snapshot || plan.checkout)) return 'same'; const sent = bases",
    ],
  ],

  // A new feature under another's key is tried again without end. The limit on attempts stands in for the hang.
  'colliding-key': [
    ['src/sync/delivery/retry.ts', '...plan.newKeys, ...retry.keys', ''],
    ['src/sync/delivery/pipeline.ts', "throw refused('no-end',", "throw new Error('the import never ends',"],
  ],

  // A key means the feature that has it in the hub now.
  'renumbered-key': [
    [
      'src/sync/delivery/identify/by-key.ts',
      'const atSender = candidates.atSender(origin);',
      'const atSender = candidates.byHub().slice(0, 1);',
    ],
  ],

  // A new feature keeps the default names of its key and its geometry.
  'kind-names': [['src/sync/delivery/merge/kind-names.ts', 'if (!names || ', 'if (true || ']],
};

/** By path from the package's root, the files that a fault changes. Throws unless each text is there exactly once. */
export function sourcesWith(name) {
  if (!FAULTS[name]) throw new Error(`there is no fault "${name}". Choose from ${Object.keys(FAULTS).join(', ')}`);
  const sources = new Map();
  for (const [file, text, faulty] of FAULTS[name]) {
    const parts = (sources.get(file) ?? readFileSync(file, 'utf8')).split(text);
    if (parts.length !== 2)
      throw new Error(`${file} has "${text}" ${parts.length - 1} times, not once. Update "${name}" in faults.mjs`);
    sources.set(file, parts.join(faulty));
  }
  return sources;
}
