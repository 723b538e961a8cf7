/** For a partner that gives new features its own IDs, and tells them in an answer. */
export const assignedIds = {
  'awaits-answer': ({ partner, number }: { partner: string; number: number }) =>
    `its change waits until ${partner} has answered feed file ${number} with its ID for the feature.`,
  'duplicate-key.answer-other': ({ id, earlier }: { id: string; earlier: string }) =>
    `the answer gives it the ID ${id}, but an earlier one gave it ${earlier}. Ask whether it was inserted twice.`,
  'duplicate-key.answer-taken': ({ id, other }: { id: string; other: string }) =>
    `the answer gives it the ID ${id}, which ${other} already has. Ask for a corrected answer.`,
  'partner-finding.error': ({ cause }: { cause: string }) => `the partner reports an error: ${cause}`,
  'partner-finding.warning': ({ cause }: { cause: string }) => `the partner warns: ${cause}`,
  'unknown-id.answer': ({ id }: { id: string }) =>
    `no feature was sent to this partner under that name, so the ID ${id} is not noted. Check who the answer is from.`,
};
