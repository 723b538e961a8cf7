const laterEdit = (cause: string, revision: number, newest: number): string =>
  `${cause} since revision ${revision}, most lately in ${newest}. Revert that first, or deliver a correction`;

/** Check-outs, held deliveries, history and reverts. */
export const transactions = {
  'bad-call.feature': ({ text }: { text: string }) =>
    `name a feature as KIND:ID, or as "KIND:ID=remark", and not as "${text}"`,
  'bad-call.needs-dry-run': '--html, --limit and --offset show what a file would change, so they need --dry-run',
  'bad-call.no-reason': 'give a reason. The partner gets it with its receipt',
  'bad-call.state': ({ id }: { id: string }) => `that is no state token. "geodelta tx show ${id}" gives one`,
  'bad-call.take': 'take hub, partner or merged, or none to undo a decision',
  'bad-call.take-or-file': 'decide either with --take or with --file',
  'bad-call.two-areas': 'give the area either as a box or as a polygon',
  'decisions-refused': ({ id }: { id: string }) =>
    `with these decisions the file cannot be applied, so ${id} stays held. Change them, or cancel it`,
  'later-edit.deleted': ({ revision, newest }: { revision: number; newest: number }) =>
    laterEdit('it has been deleted', revision, newest),
  'later-edit.edited': ({ revision, newest }: { revision: number; newest: number }) =>
    laterEdit('it has been edited', revision, newest),
  'later-edit.field': ({ name, revision, newest }: { name: string; revision: number; newest: number }) =>
    laterEdit(`${name} has been changed again`, revision, newest),
  'later-edit.inserted': ({ revision, newest }: { revision: number; newest: number }) =>
    laterEdit('it has been inserted again', revision, newest),
  'later-edit.link': ({ kind, id }: { kind: string; id: string }) =>
    `it links to ${kind} ${id}, which would not exist after the revert`,
  'later-edit.point': ({ kind, id }: { kind: string; id: string }) =>
    `it is drawn through ${kind} ${id}, which would be no point`,
  'lent-elsewhere.expired': ({ id, owner }: { id: string; owner: string | undefined }) =>
    `since ${id} expired, this has been lent in ${owner}. ${id} can still be returned as it is`,
  'lent-elsewhere.read-only': ({ owner }: { owner: string }) => `it is lent in ${owner}, so it comes along read-only`,
  'lent-elsewhere.returned': ({ id, owner }: { id: string; owner: string | undefined }) =>
    `since ${id} was returned, this has been lent in ${owner}. Wait until that is back, or make a new check-out`,
  'lent-elsewhere.strict': ({ lender }: { lender: string }) => `it is lent in ${lender}, under a strict lock`,
  'no-such-conflict.held-whole': ({ transaction }: { transaction: string }) =>
    `${transaction} is held as a whole, and has no conflict. Apply it with "geodelta tx approve ${transaction}", or send it back with "geodelta tx reject ${transaction}"`,
  'no-such-conflict': ({ transaction }: { transaction: string }) =>
    `that decides no conflict of ${transaction}. See "geodelta tx show ${transaction}"`,
  'no-transaction.closed': ({ id, state }: { id: string; state: string }) => `${id} is already ${state}`,
  'no-transaction.file-closed': ({ id, state }: { id: string; state: string }) =>
    `the file returns ${id}, which is already ${state}. Ask for ${state === 'committed' ? 'it to be reopened, or for ' : ''}a new check-out`,
  'no-transaction.file-foreign': ({ id, partner }: { id: string; partner: string }) =>
    `the file returns ${id}, which was not lent to ${partner}. Ask for a new check-out`,
  'no-transaction.foreign': ({ id, partner }: { id: string; partner: string }) =>
    `${id} is not a check-out of ${partner}`,
  'no-transaction.none-open': ({ partner }: { partner: string }) =>
    `${partner} has no check-out to return. Use import for any other file`,
  'not-in-delivery.follows': ({ transaction }: { transaction: string }) =>
    `${transaction} changes it only because it follows another feature, such as a moved point or a split pipe. Name that one instead`,
  'not-in-delivery.unchanged': ({ transaction }: { transaction: string }) =>
    `${transaction} does not change this feature. Name it as "geodelta tx show ${transaction}" does`,
  'nothing-lent': ({ id }: { id: string }) =>
    `no feature is lent, so ${id} serves only for new ones. If that was not meant, cancel it`,
  'stale-decision.hub': ({ id }: { id: string }) =>
    `since ${id} was shown, the hub has changed a feature of its file. Nothing was decided. Look at it again`,
  'stale-decision.transaction': ({ id }: { id: string }) =>
    `since ${id} was shown, it has had another file or decision. Nothing was decided. Look at it again`,
  'unknown-delivery': ({ number }: { number: number }) => `there is no delivery ${number}`,
  'unknown-id.at-revision': ({ revision }: { revision: number }) =>
    `it does not exist at revision ${revision}. See "geodelta show", or use --at`,
  'unknown-id.never': 'there has never been such a feature',
  'unknown-id.scope': ({ partner }: { partner: string }) => `there is no such feature in the scope of ${partner}`,
  'unknown-partner.checkout': 'name the partner that the features are lent to',
  'unknown-revision.below-one': 'revisions are numbered from 1',
  'unknown-transaction': ({ id }: { id: string }) => `there is no transaction ${id}. See "geodelta tx list --all"`,
  'which-transaction': ({ choices }: { choices: readonly string[] }) =>
    `the file may return ${choices.join(' or ')}. Say which with "checkin --tx"`,
  'wrong-state.event': ({ id, state, event }: { id: string; state: string; event: string }) =>
    `${id} is ${state}, and does not take "${event}"`,
  'wrong-state.no-loan': ({ id }: { id: string }) =>
    `${id} is a delivery and no check-out, so there is no loan to reopen`,
  'wrong-state.not-kept': ({ id }: { id: string }) =>
    `${id} was returned under release 0.1, which did not keep what it had lent. Make a new check-out`,
  'wrong-state.nothing-held': ({ id, state }: { id: string; state: string }) =>
    `${id} is ${state}, and has nothing to decide`,
};
